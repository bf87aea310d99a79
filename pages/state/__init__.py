"""What a visitor has set up, and the changes that can be made to it."""
