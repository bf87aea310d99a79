"""Vectors and matrices in formulas. Their operations are `nodes` of their own, and are computed on whole arrays."""
