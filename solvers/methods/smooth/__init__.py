"""Descent on smooth functions: a rule for the direction, and a line search along it."""
