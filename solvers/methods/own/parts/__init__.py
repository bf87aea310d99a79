"""Reading and working out a typed rule, and reading recorded points."""
