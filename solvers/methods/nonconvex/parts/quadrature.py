"""The mean f_ε of a function over a cube, and its gradient, from values alone."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box

Values = Callable[[Matrix], Vector]  # of the rows
MOST_POINTS = 4096  # in the cube


class Rule(NamedTuple):
    """Points of the cube [−1, 1]ⁿ, all of equal weight."""

    inside: Matrix
    face: Matrix  # in the n − 1 coordinates that are free on a face

    def mean(self, f: Values, x: Vector, radius: float) -> float:
        return float(f(x + radius * self.inside).mean())

    def gradient(self, f: Values, x: Vector, radius: float) -> Vector:
        """Each partial derivative is the mean over the upper face, less that over the lower, over 2ε."""
        slopes = []
        for i in range(len(x)):
            upper, lower = f(x + radius * self.on_faces(i)).reshape(2, -1)
            slopes.append((upper - lower).mean() / (2 * radius))
        return np.array(slopes)

    def on_faces(self, i: int) -> Matrix:
        return np.vstack([np.insert(self.face, i, side, axis=1) for side in (1, -1)])


@lru_cache(maxsize=64)
def rule(size: int, level: int) -> Rule:
    """Each level is twice as fine as the one before: the midpoint rule, or an even scatter in many unknowns."""
    if size <= 2:
        count = (16 if size == 1 else 2) * 2**level
        return Rule(_midpoints(size, count), _midpoints(size - 1, count))
    return Rule(_scatter(size, 2 ** (level + 3)), _scatter(size - 1, 2 ** (level + 2)))


def is_finest(size: int, level: int) -> bool:
    return len(rule(size, level).inside) >= MOST_POINTS


def _midpoints(size: int, count: int) -> Matrix:
    if not size:
        return np.empty((1, 0))
    ticks = (2 * np.arange(count) + 1) / count - 1
    return np.stack(np.meshgrid(*[ticks] * size), axis=-1).reshape(-1, size)


def _scatter(size: int, count: int) -> Matrix:
    """With each point its opposite, which makes the rule exact for a plane."""
    half = Box(-np.ones(size), np.ones(size)).sample(count // 2 + 1)[1:]
    return np.vstack([half, -half])
