"""The precision of floats, and a bound on a linear program that allows for it.

For any y ≥ 0, the least of c·z + y·(Az − b) over a box is a bound on min {c·z : Az ≤ b, z in the box}. A solver only
suggests y, so it need not be trusted (A. Neumaier and O. Shcherbina, Mathematical Programming 99, 2004).
"""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector

EPSILON = 2.0**-52  # from 1 to the next float: twice the relative error of one operation


def lagrangian_bound(
    costs: Vector, rows: Matrix, limits: Vector, y: Vector, low: Vector, high: Vector, offset: float = 0.0
) -> float:
    """A number below costs·z + offset + y·(rows @ z − limits) wherever low ≤ z ≤ high. It may be −∞.

    It holds even if each number given is off by a few roundings of its own size.
    """
    slope, doubt = costs + y @ rows, error_of_sum(y) * (abs(costs) + abs(y) @ abs(rows))
    parts = least_terms(np.array([slope - doubt, slope + doubt]), low, high).min(axis=0)
    terms = np.concatenate([parts, -y * limits, [offset]])
    size = float(abs(terms).sum())
    return math.fsum(terms.tolist()) - 6 * EPSILON * size if size < math.inf else -math.inf


def error_of_sum(y: Vector) -> float:
    """The relative error of a sum over the rows that y uses, with that of the rows' own numbers."""
    return (int(np.count_nonzero(y)) / 2 + 5) * EPSILON


def least_terms(slope: Vector, low: Vector, high: Vector) -> Vector:
    """The least of each term of slope·z in the box. A slope of 0 gives 0, even on an endless side."""
    return slope * np.where(slope > 0, low, np.where(slope < 0, high, 0.0))
