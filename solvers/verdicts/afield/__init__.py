"""The checks of the problems further afield."""

from collections.abc import Callable
from typing import Any

from solvers.core.result import Result
from solvers.problems.afield.grid import Grid
from solvers.problems.afield.tasks import NETWORKS, REDUCTIONS, SEARCHES
from solvers.verdicts.afield.certificates import check_reduction
from solvers.verdicts.afield.plans import check_grid, check_network, check_search
from solvers.verdicts.objection import Objection

CHECKS: dict[type, Callable[[Result, Any], Objection | None]] = {
    **dict.fromkeys(NETWORKS, check_network),
    Grid: check_grid,
    **dict.fromkeys(SEARCHES, check_search),
    **dict.fromkeys(REDUCTIONS, check_reduction),
}
