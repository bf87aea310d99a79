"""What a method of descent works on: a function that it can ask for values, a start, and perhaps a box to keep to."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON


@dataclass(frozen=True)
class BoxProblem:
    value: Callable[[Vector], float]  # +∞ where there is none, so that a line search backs away
    start: Vector
    box: Box | None = None
    length: float = 1.0  # a typical one

    @property
    def unit(self) -> float:
        """The length that a tolerance on lengths is a part of."""
        return min(1.0, self.length)

    def last_radius(self, tolerance: float) -> float:
        """The radius at which a method may stop looking closer."""
        return max(tolerance * self.unit, 16 * EPSILON * max(float(abs(self.start).max()), self.unit))

    def resolution(self, x: Vector) -> float:
        """A move from x that is shorter than this is lost in rounding."""
        return EPSILON * max(float(abs(x).max()), 1e-6 * self.length)

    def project(self, x: Vector) -> Vector:
        return x if self.box is None else self.box.project(x)

    def normals(self, x: Vector, within: float = 0.0) -> Matrix:
        """The outward normals of the box's sides that are this near to x. They span the normal cone."""
        if self.box is None:
            return np.empty((0, len(x)))
        axes, near = np.eye(len(x)), within + 1e-12 * self.box.widths
        return np.vstack([axes[self.box.high - x <= near], -axes[x - self.box.low <= near]])
