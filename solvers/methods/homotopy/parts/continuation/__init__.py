"""Predictor-corrector continuation: following a curve H(u) = 0, and what is met on the way."""
