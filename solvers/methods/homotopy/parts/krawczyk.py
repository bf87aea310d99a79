"""What interval arithmetic can prove about the roots of F in a box, for many boxes at once.

With c the centre of X and Y any matrix, every root in X lies in Krawczyk's box K = c − Y·F(c) + (I − Y·F′(X))(X − c).
If K lies strictly inside X, then X holds exactly one root.
"""

from collections.abc import Callable
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula.intervals import Interval

Flags = NDArray[np.bool_]
INFLATION = 0.1  # the test is made on a box this much wider on each side, so that a root on a face can be proved


class Bounds(NamedTuple):
    value: Interval  # (boxes, n), at the points where F has a value
    jacobian: Interval  # (boxes, n, n)
    is_continuous: Flags
    is_void: Flags  # proved to hold no point of F's domain


Encloser = Callable[[Matrix, Matrix], Bounds]


class Verdicts(NamedTuple):
    is_empty: Flags
    is_proved: Flags  # the wider box holds exactly one root
    wider: Interval
    inverses: Matrix  # Y, for each box
    influence: Matrix  # how much each side adds to the doubt


def judge(enclose: Encloser, low: Matrix, high: Matrix) -> Verdicts:
    count, centre = len(low), (low + high) / 2
    wider = Interval(low - INFLATION * (high - low), high + INFLATION * (high - low))
    bounds = enclose(np.vstack([low, wider.low, centre]), np.vstack([high, wider.high, centre]))
    own, around, at_centre = slice(count), slice(count, 2 * count), slice(2 * count, None)
    inverses = _inverses((bounds.jacobian.low[at_centre] + bounds.jacobian.high[at_centre]) / 2)
    newton = -_product(inverses, bounds.value[at_centre][:, :, None])[:, :, 0] + exactly(centre)

    def krawczyk(part: slice, box: Interval) -> Interval:
        contraction = -_product(inverses, bounds.jacobian[part]) + exactly(np.eye(low.shape[1]))
        return newton + interval_sum(contraction * (box - exactly(centre))[:, None, :], axis=2)

    box = Interval(low, high)
    narrow, wide = krawczyk(own, box), krawczyk(around, wider)
    mean_value = bounds.value[at_centre] + interval_sum(
        bounds.jacobian[own] * (box - exactly(centre))[:, None, :], axis=2
    )
    misses = (narrow.high < low) | (narrow.low > high) | mean_value.excludes_zero()
    is_empty = bounds.value[own].excludes_zero().any(axis=1) | bounds.is_void[own]
    is_empty |= misses.any(axis=1) & bounds.is_continuous[own]
    is_inside = ((wider.low < wide.low) & (wide.high < wider.high)).all(axis=1)
    smear = np.minimum(bounds.jacobian[own].magnitude * (high - low)[:, None, :], 1e300)
    influence = np.nan_to_num(smear / smear.sum(axis=2, keepdims=True)).sum(axis=1)
    influence[~bounds.is_continuous[own] | (smear == 1e300).any(axis=(1, 2))] = 0
    return Verdicts(is_empty, is_inside & bounds.is_continuous[around] & ~is_empty, wider, inverses, influence)


def pinned_down(residual: Callable[[Vector], Vector], box: Interval, inverse: Matrix) -> Vector:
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


def _product(matrices: Matrix, intervals: Interval) -> Interval:
    return reduce(add, (intervals[:, None, k, :] * exactly(matrices[:, :, k, None]) for k in range(matrices.shape[2])))
