"""What this family's methods are built from, and the records of their steps."""
