"""What a branch with many unknowns is drawn by: one number for each of its points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from plots.ranges import padded
from plots.scene import Axis
from solvers.common.arrays import Matrix, Vector
from solvers.problems import Problem


class Quantity(NamedTuple):
    axis: Axis
    of: Callable[[Matrix], Vector]  # at points (x, t), along the last axis

    def against_t(self, y: Matrix) -> Matrix:
        return np.stack([y[..., -1], self.of(y)], axis=-1)


def quantities(problem: Problem, points: Matrix, few: int = 2) -> list[Quantity]:
    """The user's choice; and beyond a `few` unknowns, the norm and the largest entry. `points` set the range."""
    found: dict[str, Callable[[Matrix], Vector]] = {}
    if chosen := getattr(problem, "quantity", None):
        found[chosen.text] = lambda y: chosen.function.values(*np.moveaxis(y, -1, 0))
    if problem.size > few:
        name, places = next(iter(problem.vectors.items()), (_stem(problem), list(range(problem.size))))
        found[f"‖{name}‖"] = lambda y: np.linalg.norm(y[..., places], axis=-1)
        found[f"max |{name}|"] = lambda y: abs(y[..., places]).max(axis=-1)
    return [Quantity(Axis(title, *_range(of(points))), of) for title, of in found.items()]


def _stem(problem: Problem) -> str:
    stems = {name.rstrip("0123456789") for name in problem.variables}
    return stems.pop() if len(stems) == 1 else f"({problem.variables[0]}, …, {problem.variables[-1]})"


def _range(values: Vector) -> tuple[float, float]:
    finite = values[abs(values) < 1e100]
    return padded(finite.min(), finite.max(), 0.08, 0.1) if finite.size else (-1.0, 1.0)
