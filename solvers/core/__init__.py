"""What a method is, what it is handed, and what a run gives back."""
