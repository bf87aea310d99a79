"""What interval arithmetic can prove about the roots of F in a box, for many boxes at once."""

from collections.abc import Callable
from copy import copy
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula.intervals import Interval

Flags = NDArray[np.bool_]
INFLATION = 0.1  # the test is made on a box this much wider on each side, so that a root on a face can be proved


class Enclosure(NamedTuple):
    value: Interval  # (boxes, n), at the points where F has a value
    jacobian: Interval  # (boxes, n, n)
    is_continuous: Flags
    is_void: Flags  # proved to hold no point of F's domain

    def part(self, boxes: slice) -> "Enclosure":
        return Enclosure(self.value[boxes], self.jacobian[boxes], self.is_continuous[boxes], self.is_void[boxes])


Encloser = Callable[[Matrix, Matrix], Enclosure]


class Boxes:
    """Boxes X with centres c, and enclosures of F and F′: on X, on a slightly wider box, and at c."""

    def __init__(self, enclose: Encloser, corners: Matrix) -> None:
        """`corners` is stacked as (box, low or high, unknown)."""
        low, high, count = corners[:, 0], corners[:, 1], len(corners)
        self.corners, self.X, self.c = corners, Interval(low, high), exactly((low + high) / 2)
        self.wider = Interval(low - INFLATION * (high - low), high + INFLATION * (high - low))
        everywhere = enclose(
            np.vstack([low, self.wider.low, self.c.low]), np.vstack([high, self.wider.high, self.c.low])
        )
        self.on_X, self.on_wider, self.at_c = (everywhere.part(slice(k * count, (k + 1) * count)) for k in range(3))
        self.Y = _inverses((self.at_c.jacobian.low + self.at_c.jacobian.high) / 2)  # F′(c)⁻¹

    def alone(self, k: int) -> "Boxes":
        one, kept = copy(self), slice(k, k + 1)
        for name, each in vars(self).items():
            setattr(one, name, each.part(kept) if isinstance(each, Enclosure) else each[kept])
        return one

    def exclude_zero(self) -> Flags:
        """Does F(X) leave out 0, or its mean value form F(c) + F′(X)·(X − c)?"""
        mean_value = self.at_c.value + times_vector(self.on_X.jacobian, self.X - self.c)
        by_mean_value = mean_value.excludes_zero().any(axis=1) & self.on_X.is_continuous
        return self.on_X.value.excludes_zero().any(axis=1) | self.on_X.is_void | by_mean_value

    def are_apart_from(self, K: Interval) -> Flags:
        return ((K.high < self.X.low) | (K.low > self.X.high)).any(axis=1) & self.on_X.is_continuous

    def widened_contain(self, K: Interval) -> Flags:
        return ((self.wider.low < K.low) & (K.high < self.wider.high)).all(axis=1) & self.on_wider.is_continuous

    def bisected(self, is_open: Flags, whole: Box, tolerance: float) -> tuple[Matrix, Matrix]:
        """The halves of the open boxes, cut across the side of greatest smear; and the boxes too small to cut."""
        smear = np.minimum(self.on_X.jacobian.magnitude * (self.X.high - self.X.low)[:, None, :], 1e300)
        influence = np.nan_to_num(smear / smear.sum(axis=2, keepdims=True)).sum(axis=1)
        influence[~self.on_X.is_continuous | (smear == 1e300).any(axis=(1, 2))] = 0
        boxes, influence = self.corners[is_open], influence[is_open]
        widths = boxes[:, 1] - boxes[:, 0]
        can_cut = widths > np.maximum(tolerance * np.minimum(whole.widths, 1.0), 1e-13 * abs(boxes).max(axis=1))
        fractions = widths / whole.widths
        sides = np.where(can_cut, influence + 1e-3 * fractions / fractions.max(axis=1, keepdims=True), -1).argmax(
            axis=1
        )
        is_too_small = ~can_cut.any(axis=1)
        halves = np.repeat(boxes[~is_too_small], 2, axis=0)
        rows, sides = np.arange(len(halves)), np.repeat(sides[~is_too_small], 2)
        halves[rows, rows % 2, sides] = halves[rows, :, sides].mean(axis=1)
        return halves, boxes[is_too_small]


def contracted(residual: Callable[[Vector], Vector], box: Interval, inverse: Matrix) -> Vector:
    """The root in a box that passed the test, on which x ↦ x − Y·F(x) is a contraction."""
    x, last_size = (box.low + box.high) / 2, np.inf
    for _ in range(2000):
        change = inverse @ residual(x)
        size = float(abs(change / (box.high - box.low)).max())
        if not 1e-30 < size < last_size:
            break
        x, last_size = x - change, size
    return x


def _inverses(matrices: Matrix) -> Matrix:
    """Any matrix keeps the test valid, so the identity stands in where there is no inverse."""
    identity = np.eye(matrices.shape[1])
    is_regular = np.isfinite(np.linalg.slogdet(np.nan_to_num(matrices, posinf=0, neginf=0))[1])
    is_regular &= np.isfinite(matrices).all(axis=(1, 2))
    inverses = np.linalg.inv(np.where(is_regular[:, None, None], matrices, identity))
    return np.where(np.isfinite(inverses).all(axis=(1, 2), keepdims=True), inverses, identity)


def exactly(numbers: Matrix) -> Interval:
    return Interval(numbers, numbers)


def interval_sum(terms: Interval, axis: int) -> Interval:
    return reduce(add, (terms[(slice(None),) * axis + (i,)] for i in range(terms.low.shape[axis])))


def times_vector(matrices: Interval, vectors: Interval) -> Interval:
    return interval_sum(matrices * vectors[:, None, :], axis=2)


def times_matrix(matrices: Matrix, intervals: Interval) -> Interval:
    return reduce(add, (intervals[:, None, k, :] * exactly(matrices[:, :, k, None]) for k in range(matrices.shape[2])))
