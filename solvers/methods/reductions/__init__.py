"""Reductions between NP-complete problems."""
