"""What a method of descent walks on: a function that it can ask for values, and perhaps a box to keep to."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Halt
from solvers.core.method import Task
from solvers.core.oracle import no_value_at, too_large_at
from solvers.problems import Optimization

ROUNDING = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Terrain:
    value: Callable[[Vector], float]  # +∞ where there is none, so that a line search backs away
    start: Vector
    box: Box | None = None

    @classmethod
    def of(cls, task: Task[Optimization]) -> "Terrain":
        def value(x: Vector) -> float:
            task.oracle.charge("value")
            found = task.problem.objective.value(x)
            if found == -math.inf:
                raise Halt(too_large_at(x))
            return math.inf if math.isnan(found) else found

        if not math.isfinite(first := task.problem.objective.value(task.problem.start)):
            raise Halt((no_value_at if math.isnan(first) else too_large_at)(task.problem.start))
        return cls(value, task.problem.start, task.problem.box)

    @property
    def reach(self) -> float:
        """A typical length of the problem."""
        if self.box is not None:
            return float(self.box.widths.min()) / 2
        return max(1.0, float(abs(self.start).max()))

    def finest(self, tolerance: float) -> float:
        """The radius at which a method may stop looking closer."""
        return tolerance * min(1.0, self.reach)

    def project(self, x: Vector) -> Vector:
        return x if self.box is None else self.box.project(x)

    def walls(self, x: Vector, within: float = 0.0) -> Matrix:
        """The outward normals of the box's sides that are this near to x."""
        if self.box is None:
            return np.empty((0, len(x)))
        axes, near = np.eye(len(x)), within + 1e-12 * self.box.widths
        return np.vstack([axes[self.box.high - x <= near], -axes[x - self.box.low <= near]])
