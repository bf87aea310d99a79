"""Cutting a box into pieces for interval arithmetic. Pieces are the rows of two matrices, `low` and `high`."""

import math
from collections.abc import Container

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function


class Bisection:
    def __init__(self, function: Function, low: Vector, high: Vector) -> None:
        used: Container[int] = range(len(low))
        if function.can_be_written_out:
            used = {function.tape.result}.union(*(step.operands for step in function.tape.steps))
        self.is_live = np.array([i in used for i in range(len(low))], dtype=bool) & (low < high)
        self.sliver_width = 4 * np.spacing(np.maximum(np.abs(low), np.abs(high)))
        self._half_widths = high / 2 - low / 2

    def sizes(self, low: Matrix, high: Matrix) -> Vector:
        """0 for a sliver: a piece that is only a few floats wide in every unknown that f depends on."""
        return self._relative_widths(low, high).sum(axis=1)

    def cut(self, low: Matrix, high: Matrix, count: int) -> tuple[Matrix, Matrix]:
        """Halve each piece across its longest side, again and again until there are about `count` of them."""
        for _ in range(int(math.log2(count / len(low)))):
            widths = self._relative_widths(low, high)
            rows = np.flatnonzero(widths.any(axis=1))
            if not len(rows):
                break
            sides = widths[rows].argmax(axis=1)
            middles = low[rows, sides] / 2 + high[rows, sides] / 2
            low, high = np.vstack([low, low[rows]]), np.vstack([high, high[rows]])
            high[rows, sides] = low[np.arange(-len(rows), 0), sides] = middles
        return low, high

    def _relative_widths(self, low: Matrix, high: Matrix) -> Matrix:
        """As fractions of the whole box; 0 along a side that is not to be cut."""
        can_be_cut = self.is_live & (high - low > self.sliver_width)
        return np.where(can_be_cut, (high / 2 - low / 2) / self._half_widths, 0.0)


def roundest_points(low: Matrix, high: Matrix) -> Matrix:
    """The point of each box with the fewest decimals: holes and switches are at such points, more often than not."""
    middle = low / 2 + high / 2
    points = middle
    for decimals in range(12, -1, -1):
        rounded = np.round(middle, decimals) + 0.0
        points = np.where((low <= rounded) & (rounded <= high), rounded, points)
    return np.where((low <= 0) & (high >= 0), 0.0, points)
