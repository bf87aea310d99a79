"""The pictures of the problems further afield."""

from collections.abc import Callable

from plots.afield.grid import draw_grid
from plots.afield.hopfield import draw_hopfield
from plots.afield.partitions import draw_partitions
from plots.afield.reductions import draw_reduction
from plots.scene import Scene
from solvers.problems.afield.grid import Grid
from solvers.problems.afield.tasks import NETWORKS, REDUCTIONS, SEARCHES

PICTURES: dict[type | tuple[type, str], Callable[[Scene], None]] = {
    **dict.fromkeys(NETWORKS, draw_hopfield),
    Grid: draw_grid,
    **dict.fromkeys(SEARCHES, draw_partitions),
    **dict.fromkeys(REDUCTIONS, draw_reduction),
}
