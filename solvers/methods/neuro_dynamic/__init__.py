"""Dynamic programming, exact and by simulation."""
