"""Points with their values and gradients, and how the walls of a box bear on them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Vector
from solvers.common.box import Box

Mask = NDArray[np.bool_]


class Point(NamedTuple):
    x: Vector
    value: float
    gradient: Vector
    held: Mask  # the unknowns that −gradient presses against a wall

    @classmethod
    def at(cls, x: Vector, value: float, gradient: Vector, box: Box | None) -> "Point":
        return cls(x, value, gradient, leaving(box, x, -gradient))

    @property
    def g(self) -> Vector:
        """The gradient in the unknowns that are free to move. It is 0 at a minimum, even one on a wall."""
        return np.where(self.held, 0.0, self.gradient)

    @property
    def steepness(self) -> float:
        return math.hypot(*self.g)


def leaving(box: Box | None, x: Vector, d: Vector) -> Mask:
    """The unknowns in which any step along d would leave the box."""
    if box is None:
        return np.zeros(len(x), dtype=bool)
    return ((x <= box.low) & (d < 0)) | ((x >= box.high) & (d > 0))


class Ray:
    """The half-line from x along d, measured by distance, as far as the first wall."""

    def __init__(self, x: Vector, d: Vector, box: Box | None) -> None:
        self.x, self.unit, self.box = x, d / math.hypot(*d), box
        self.walls = box.lowest_corner(-d) if box else x
        is_bounded = (self.unit != 0) & (box is not None)
        self.room = np.divide(self.walls - x, self.unit, out=np.full(len(x), np.inf), where=is_bounded)
        self.reach = float(self.room.min())

    def point(self, length: float) -> Vector:
        """A point that reaches a wall is put exactly on it, whatever the rounding."""
        x = self.x + length * self.unit
        return self.box.project(np.where(length >= self.room, self.walls, x)) if self.box else x
