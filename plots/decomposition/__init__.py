"""Pictures of decomposition: the prices on one side, and the plans on the other."""

from plots.decomposition.benders import draw_benders
from plots.decomposition.prices import draw_dantzig_wolfe

PICTURES = {"dantzig-wolfe": draw_dantzig_wolfe, "benders": draw_benders}
