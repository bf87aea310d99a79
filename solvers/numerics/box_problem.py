"""What a method of descent works on: a function that it can ask for values, a start, and perhaps a box to keep to."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Halt
from solvers.core.method import Task
from solvers.core.oracle import too_large_at
from solvers.problems import Optimization

ROUNDING = float(np.finfo(float).eps)


@dataclass(frozen=True)
class BoxProblem:
    value: Callable[[Vector], float]  # +∞ where there is none, so that a line search backs away
    start: Vector
    box: Box | None = None

    @classmethod
    def of(cls, task: Task[Optimization]) -> Self:
        def value(x: Vector) -> float:
            if (found := task.oracle.trial_value(x)) == -math.inf:
                raise Halt(too_large_at(x))
            return math.inf if math.isnan(found) else found

        return cls(value, task.problem.start, task.problem.box)

    @property
    def length(self) -> float:
        """A typical length of the problem."""
        if self.box is not None:
            return float(self.box.widths.min()) / 2
        return max(1.0, float(abs(self.start).max()))

    def last_radius(self, tolerance: float) -> float:
        """The radius at which a method may stop looking closer."""
        return tolerance * min(1.0, self.length)

    def resolution(self, x: Vector) -> float:
        """A move from x that is shorter than this is lost in rounding."""
        return ROUNDING * max(float(abs(x).max()), 1e-6 * self.length)

    def project(self, x: Vector) -> Vector:
        return x if self.box is None else self.box.project(x)

    def normals(self, x: Vector, within: float = 0.0) -> Matrix:
        """The outward normals of the box's sides that are this near to x. They span the normal cone."""
        if self.box is None:
            return np.empty((0, len(x)))
        axes, near = np.eye(len(x)), within + 1e-12 * self.box.widths
        return np.vstack([axes[self.box.high - x <= near], -axes[x - self.box.low <= near]])
