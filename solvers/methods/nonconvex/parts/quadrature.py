"""Quadrature on a cube and on its faces."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.core.method import Task
from solvers.formula import Function
from solvers.problems import Optimization

Values = Callable[[Matrix], Vector]  # of the rows
MOST_POINTS = 4096  # in the cube


class Rule(NamedTuple):
    """Points of the cube [−1, 1]ⁿ, all of equal weight."""

    level: int
    inside: Matrix
    face: Matrix  # in the n − 1 coordinates that are free on a face

    @property
    def finer(self) -> "Rule":
        return rule(self.inside.shape[1], self.level + 1)

    @property
    def is_finest(self) -> bool:
        return len(self.inside) >= MOST_POINTS

    def on_faces(self, i: int) -> Matrix:
        return np.vstack([np.insert(self.face, i, side, axis=1) for side in (1, -1)])


@lru_cache(maxsize=64)
def rule(size: int, level: int) -> Rule:
    """Each level is twice as fine as the one before: the midpoint rule, or an even scatter in many unknowns."""
    if size <= 2:
        count = (16 if size == 1 else 2) * 2**level
        return Rule(level, _midpoints(size, count), _midpoints(size - 1, count))
    return Rule(level, _scatter(size, 2 ** (level + 3)), _scatter(size - 1, 2 ** (level + 2)))


def f_and_psi(task: Task[Optimization]) -> list[Values]:
    """f, and the largest constraint. Beyond the box, they have their values at the nearest point inside."""
    problem, asked = task.problem, set[int]()

    def new_points(rows: Matrix) -> int:
        """Both functions at one point count once."""
        is_new = (key := hash(rows.tobytes())) not in asked
        asked.add(key)
        return len(rows) * is_new

    def largest(functions: list[Function], rows: Matrix) -> Vector:
        inside = problem.box.project(rows) if problem.box else rows
        return np.max([function.values(*inside.T) for function in functions], axis=0)

    both = [problem.objective], [each.function for each in problem.constraints]
    return [task.oracle.counted(partial(largest, each), "value", points=new_points) for each in both]


def _midpoints(size: int, count: int) -> Matrix:
    if not size:
        return np.empty((1, 0))
    ticks = (2 * np.arange(count) + 1) / count - 1
    return np.stack(np.meshgrid(*[ticks] * size), axis=-1).reshape(-1, size)


def _scatter(size: int, count: int) -> Matrix:
    """With each point its opposite, which makes the rule exact for a plane."""
    half = Box(-np.ones(size), np.ones(size)).sample(count // 2 + 1)[1:]
    return np.vstack([half, -half])
