"""Points with their values and gradients, and how the bounds of a box bear on them."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.box import Box
from solvers.core.method import Task
from solvers.problems import Optimization


class Point(NamedTuple):
    x: Vector
    value: float
    gradient: Vector
    box: Box | None

    @classmethod
    def at_start(cls, task: Task[Optimization]) -> "Point":
        x = task.problem.start
        return cls(x, task.oracle.value(x), task.oracle.subgradient(x), task.problem.box)

    def blocked(self, d: Vector) -> Mask:
        """The unknowns in which any step along d would leave the box."""
        if self.box is None:
            return np.zeros(len(d), dtype=bool)
        return ((self.x <= self.box.low) & (d < 0)) | ((self.x >= self.box.high) & (d > 0))

    def descends_along(self, d: Vector) -> bool:
        return bool(np.isfinite(d).all() and self.g / self.gradient_norm @ d < 0)

    @property
    def active(self) -> Mask:
        """The unknowns that −gradient presses against a bound."""
        return self.blocked(-self.gradient)

    @property
    def g(self) -> Vector:
        """The projected gradient: that in the unknowns that are free to move. It is 0 at a minimum, even on a bound."""
        return np.where(self.active, 0.0, self.gradient) if self.box else self.gradient

    @property
    def gradient_norm(self) -> float:
        return math.hypot(*self.g)


class Ray:
    """The half-line from x along d, measured by distance, as far as the first bound."""

    def __init__(self, x: Vector, d: Vector, box: Box | None) -> None:
        self.x, self.unit, self.box = x, d / math.hypot(*d), box
        self.corner = box.lowest_corner(-d) if box else x
        is_bounded = (self.unit != 0) & (box is not None)
        self.room = np.divide(self.corner - x, self.unit, out=np.full(len(x), np.inf), where=is_bounded)
        self.reach = float(self.room.min())

    def point(self, length: float) -> Vector:
        """A point that reaches a bound is put exactly on it, whatever the rounding."""
        x = self.x + length * self.unit
        return self.box.project(np.where(length >= self.room, self.corner, x)) if self.box else x
