"""Pictures of the methods of descent that need no convexity."""

from plots.nonconvex.descent import draw_descent
from solvers.methods.nonconvex.family import NONCONVEX

PICTURES = {method.name: draw_descent for method in NONCONVEX.methods}
