"""Pictures of the methods of descent that need no convexity."""

from plots.nonconvex.descent import CHARTS, draw_descent

PICTURES = dict.fromkeys(CHARTS, draw_descent)
