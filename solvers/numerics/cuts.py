"""Cuts: planes that lie below a convex function."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box

ROUNDOFF = 1.01 * 2.0**-53  # the most relative error of an operation, and a little more, for the errors of errors


@dataclass(frozen=True, eq=False, slots=True)
class Cut:
    """The plane value + slope·(z − point), below f. A feasibility cut is that of a constraint instead: nothing is
    feasible where it is above 0."""

    point: Vector
    value: float
    slope: Vector
    constraint: int | None = None  # the index of the one that a feasibility cut comes from
    error: float = 0.0  # the most by which the value can exceed that of a true cut
    slope_error: Vector | float = 0.0  # and by which each slope can differ from that cut's

    @property
    def is_feasibility(self) -> bool:
        return self.constraint is not None

    def at(self, x: Vector | Matrix) -> Vector:
        return self.value + (x - self.point) @ self.slope

    def least_on(self, box: Box) -> float:
        """Rounded down, so that the true cut is nowhere lower."""
        moves = np.array([box.low, box.high]) - self.point
        doubt = 1.01 * self.slope_error + (len(self.point) + 4) * ROUNDOFF * abs(self.slope)
        change = float((self.slope * moves - doubt * abs(moves)).min(axis=0).sum()) - 1.01 * self.error
        return math.nextafter(self.value + change, -math.inf) if change else self.value


class Cuts:
    """Cuts in order, and as arrays with a row each. The model is the maximum of the cuts of f."""

    def __init__(self, size: int, cuts: Iterable[Cut] = ()) -> None:
        self._cuts = list(cuts)
        self.points = np.array([cut.point for cut in self]).reshape(-1, size)
        self.values = np.array([cut.value for cut in self], dtype=float)
        self.slopes = np.array([cut.slope for cut in self]).reshape(-1, size)
        self.are_feasibility = np.array([cut.is_feasibility for cut in self], dtype=bool)

    def __len__(self) -> int:
        return len(self._cuts)

    def __iter__(self) -> Iterator[Cut]:
        return iter(self._cuts)

    def __getitem__(self, index: int) -> Cut:
        return self._cuts[index]

    def add(self, cut: Cut) -> None:
        self._cuts.append(cut)
        self.points = np.concatenate([self.points, cut.point[None]])
        self.values = np.concatenate([self.values, [cut.value]])
        self.slopes = np.concatenate([self.slopes, cut.slope[None]])
        self.are_feasibility = np.concatenate([self.are_feasibility, [cut.is_feasibility]])

    def without(self, unwanted: Iterable[Cut]) -> "Cuts":
        gone = set(unwanted)
        return Cuts(self.points.shape[1], (cut for cut in self if cut not in gone))

    def heights(self, x: Vector) -> Vector:
        return self.values + np.einsum("ij,ij->i", self.slopes, x - self.points)

    def model(self, x: Vector) -> float:
        return float(self.heights(x)[~self.are_feasibility].max())

    def slacks(self, x: Vector, level: float) -> Vector:
        """How far each cut is below the level, and each feasibility cut below 0."""
        return np.where(self.are_feasibility, 0, level) - self.heights(x)

    def combined(self, weights: Vector, x: Vector) -> Cut:
        """An average of f's cuts, plus multiples of the feasibility cuts. Any such is below f where feasible.

        So rough weights from a solver still give a safe bound, once the rounding of this sum is allowed for
        (A. Neumaier and O. Shcherbina, Mathematical Programming 99, 2004).
        """
        used = np.flatnonzero(weights > 0)
        cuts, is_own = [self[i] for i in used.tolist()], ~self.are_feasibility[used]
        weights = weights[used] / (weights[used][is_own].sum() or 1.0)
        base = float(self.values[used][is_own][-1]) if is_own.any() else 0.0  # a constant in f must cost no digits
        values, slopes, moves = self.values[used] - base * is_own, self.slopes[used], x - self.points[used]
        value = base + float(weights @ (values + (slopes * moves).sum(axis=1)))
        growth = (2 * len(used) + len(x) + 4) * ROUNDOFF  # bounds that of any sum of products here
        slope_errors = growth * abs(slopes) + np.array([cut.slope_error + np.zeros(len(x)) for cut in cuts])
        errors = growth * abs(values) + [cut.error for cut in cuts] + (slope_errors * abs(moves)).sum(axis=1)
        error = float(weights @ errors) + ROUNDOFF * abs(value) * (value != base)
        return Cut(x, value, weights @ slopes, error=error, slope_error=weights @ slope_errors)
