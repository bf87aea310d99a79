"""An estimate of J, with the greedy policy and what that policy truly costs."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.problems.afield.grid import Grid

BOOK = "D. P. Bertsekas and J. N. Tsitsiklis, Neuro-Dynamic Programming, Athena Scientific (1996)."


def recorder(problem: Grid) -> Callable[[Vector, Matrix], dict[str, Any]]:
    """Gives the fields of an `Estimate`, from J and the Q-factors. They are for the record, and are not counted."""

    @lru_cache(maxsize=64)
    def cost(policy: tuple[int, ...]) -> float:
        return problem.overall(problem.cost_of(np.array(policy)))

    def record(estimate: Vector, factors: Matrix) -> dict[str, Any]:
        policy = factors.argmin(axis=1)
        return {"x": estimate, "policy": policy, "value": cost(tuple(policy.tolist()))}

    return record


def greedy_said(value: float) -> str:
    if np.isfinite(value):
        return f"Following the arrows would cost {number(value)} on average."
    return "Following the arrows might never end."
