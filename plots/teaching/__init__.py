"""What a class sees: lessons, the game, a student's checked steps, and grades."""
