"""The equilibrium of a liquid mixture with its vapour."""
