"""Quadrature on a cube and on its faces."""

from collections.abc import Callable
from functools import lru_cache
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


def values_of(task: Task[Optimization], functions: list[Function]) -> Values:
    """Of their maximum. Beyond the box, a function is given its value at the nearest point inside."""

    def values(rows: Matrix) -> Vector:
        inside = task.problem.box.project(rows) if task.problem.box else rows
        return np.max([function.values(*inside.T) for function in functions], axis=0)

    return task.oracle.counted(values, "value", points=lambda rows: len(rows))


def _midpoints(size: int, count: int) -> Matrix:
    if not size:
        return np.empty((1, 0))
    ticks = (2 * np.arange(count) + 1) / count - 1
    return np.stack(np.meshgrid(*[ticks] * size), axis=-1).reshape(-1, size)


def _scatter(size: int, count: int) -> Matrix:
    """With each point its opposite, which makes the rule exact for a plane."""
    half = Box(-np.ones(size), np.ones(size)).sample(count // 2 + 1)[1:]
    return np.vstack([half, -half])
