"""The ranges that a page gives unknowns until the visitor chooses. They may be far from the problem's own units."""

import numpy as np

from solvers.common.wording import number
from solvers.core.result import Result
from solvers.problems.experiment import problem_key
from solvers.problems.optimization import Optimization
from solvers.registry import home_of

USUAL_SIDE = [-5.0, 5.0]
ON_THE_SIDE = 1e-4  # of its width
MOST_NAMED = 3


def side_notices(result: Result) -> list[str]:
    """Says so if the best point is at an end of such a range."""
    problem = result.problem
    if type(problem) is not Optimization or problem.box is None or not np.isfinite(result.best_values).any():
        return []
    x, unchosen = result.steps[int(np.argmin(result.best_values))].x, _unchosen_sides(result)
    held = [
        f"{name} = {number(end)}"
        for name, value, low, high in zip(problem.variables, x, problem.box.low, problem.box.high, strict=True)
        for end in (low, high)
        if [low, high] in unchosen and abs(value - end) <= ON_THE_SIDE * (high - low)
    ]
    where = ", ".join(held[:MOST_NAMED]) + ", …" * (len(held) > MOST_NAMED)
    notice = f"The best point is on the edge of the box, at {where}. A wider range may hold a better one."
    return [notice] if held else []


def _unchosen_sides(result: Result) -> list[list[float]]:
    """The usual one, and those that an example leaves behind when another formula is typed over it."""
    examples = [example.experiment for example in home_of(result.method, result.experiment).examples]
    kind = problem_key(result.experiment)
    if any(example.get(kind) == result.experiment.get(kind) for example in examples):
        return []
    return [USUAL_SIDE, *(list(side) for example in examples for side in example.get("box", ()))]
