"""Solutions and optima as a constant moves."""
