"""Sets on which a projection, and the least value of a plane, have a formula."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector


class Simplex(NamedTuple):
    """The x ≥ 0 whose entries add up to `total`."""

    total: float

    def project(self, v: Vector) -> Vector:
        """Lower every entry by one amount, and stop each at 0 (Held, Wolfe and Crowder, 1974)."""
        v = v - v.max()  # which changes nothing, but keeps the digits of the entries that matter
        levels = (np.cumsum(np.sort(v)[::-1]) - self.total) / np.arange(1, len(v) + 1)
        return np.maximum(v - levels.max(), 0)

    def lowest(self, slope: Vector) -> Vector:
        return self.total * (np.arange(len(slope)) == slope.argmin())


class Ball(NamedTuple):
    centre: Vector
    radius: float
    order: int  # of the norm: 1 or 2

    def project(self, v: Vector) -> Vector:
        offset = v - self.centre
        if (distance := float(np.linalg.norm(offset, self.order))) <= self.radius:
            return v
        if self.order == 2:
            return self.centre + offset * (self.radius / distance)
        return self.centre + np.sign(offset) * Simplex(self.radius).project(abs(offset))

    def lowest(self, slope: Vector) -> Vector:
        if self.order == 2:
            return self.centre - self.radius * slope / (math.hypot(*slope) or 1)
        return self.centre - np.sign(slope) * Simplex(self.radius).lowest(-abs(slope))
