"""Generalised derivatives at one point. Sets lie in the plane: with one unknown, their second entry is 0."""
