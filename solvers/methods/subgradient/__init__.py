"""Convex minimisation by steps against a subgradient."""
