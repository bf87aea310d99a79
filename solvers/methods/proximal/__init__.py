"""Proximal and accelerated methods, and the method of Frank and Wolfe."""
