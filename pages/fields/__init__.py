"""Fields that show the state, and change it."""
