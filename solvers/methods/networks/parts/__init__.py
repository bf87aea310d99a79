"""What only the methods for networks need."""
