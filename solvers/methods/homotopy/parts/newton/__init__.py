"""What the three Newton methods share."""
