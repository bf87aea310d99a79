"""The range that a page gives an unknown until the visitor chooses one. It may be far from the problem's own units."""

import numpy as np

from solvers.common.wording import number
from solvers.core.result import Result
from solvers.problems.optimization import Optimization

USUAL_SIDE = [-5.0, 5.0]
ON_THE_SIDE = 1e-3
MOST_NAMED = 3


def side_notices(result: Result) -> list[str]:
    """Says so if the best point is at an end of that range."""
    problem, has_usual_side = result.problem, USUAL_SIDE in result.experiment.get("box", ())
    if not has_usual_side or type(problem) is not Optimization or problem.box is None:
        return []
    if not np.isfinite(result.best_values).any():
        return []
    x = result.steps[int(np.argmin(result.best_values))].x
    held = [
        f"{name} = {number(end)}"
        for name, value, *side in zip(problem.variables, x, problem.box.low, problem.box.high, strict=True)
        for end in side
        if side == USUAL_SIDE and abs(value - end) <= ON_THE_SIDE
    ]
    where = ", ".join(held[:MOST_NAMED]) + ", …" * (len(held) > MOST_NAMED)
    notice = f"The best point is on the edge of the box, at {where}. A wider range may hold a better one."
    return [notice] if held else []
