"""The ways along a filled graph: those that have been taken, and those that wait at a corner or a branch point."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.homotopy.parts.continuation.curve import PathPoint
from solvers.methods.homotopy.parts.laws.cells import Cell
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.parametric.branch_switching import SAME_PLACE


class Way(NamedTuple):
    """A point of a cell, facing along a path."""

    cell: Cell
    point: PathPoint
    first_step: float | None = None

    @property
    def place(self) -> Vector:
        return self.cell.u_of(self.point.u)

    def reversed(self) -> "Way":
        return Way(self.cell, self.point.reversed())


class Junctions:
    """Ways are compared in (x, a), since at a corner the same one can lie in several cells."""

    def __init__(self, units: Vector) -> None:
        self._units = units
        self._waiting: deque[Way] = deque()
        self._taken: list[Way] = []
        self._places = np.empty((0, len(units)))  # of those taken

    def take(self, way: Way) -> bool:
        """False if it had been taken before."""
        if is_new := self.is_new(way):
            self._taken.append(way)
            self._places = np.vstack([self._places, way.place])
        return is_new

    def is_new(self, way: Way) -> bool:
        return not any(self._are_alike(way, other) for other in self.taken_at(way.place))

    def taken_at(self, u: Vector) -> list[Way]:
        return [self._taken[k] for k in np.flatnonzero(abs((self._places - u) / self._units).max(axis=1) < SAME_PLACE)]

    def put_by(self, way: Way) -> bool:
        """For later. False if it is known."""
        is_new = self.is_new(way) and not any(self._are_alike(way, other) for other in self._waiting)
        self._waiting += [way] * is_new
        return is_new

    def __iter__(self) -> Iterator[Way]:
        """Take each that waits, unless a path has come in by it since."""
        while self._waiting:
            if self.take(way := self._waiting.popleft()):
                yield way

    def is_same_place(self, u: Vector, other: Vector) -> bool:
        return bool(abs((u - other) / self._units).max() < SAME_PLACE)

    def _are_alike(self, one: Way, other: Way) -> bool:
        if not self.is_same_place(one.place, other.place):
            return False
        first, second = (way.cell.u_of(way.point.tangent) / self._units for way in (one, other))
        if min(norm(first), norm(second)) < 1e-9:  # only the forces on two jumps change, and they cancel
            return one.cell.pieces == other.cell.pieces and bool(one.point.tangent @ other.point.tangent > 0)
        is_rough = not one.point.orientation * other.point.orientation  # as the tangents at a branch point are
        return bool(np.linalg.norm(first / norm(first) - second / norm(second)) < (0.05 if is_rough else 1e-4))
