"""Pictures of the smooth methods."""

from plots.smooth.constrained import draw_multistart, draw_sqp
from plots.smooth.descent import draw_descent
from plots.smooth.simplex import draw_simplex

PICTURES = dict.fromkeys(("gradient-descent", "conjugate-gradient", "bfgs"), draw_descent)
PICTURES |= {"sqp": draw_sqp, "multistart": draw_multistart}
PICTURES |= {"nelder-mead": draw_simplex}
