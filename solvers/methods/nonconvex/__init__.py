"""Descent without convexity: ways of looking around a kink before stepping."""
