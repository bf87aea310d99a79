"""Convex minimisation by cutting planes: each subgradient gives a plane below f."""
