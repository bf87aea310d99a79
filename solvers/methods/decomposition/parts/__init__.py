"""What only the methods of decomposition need."""
