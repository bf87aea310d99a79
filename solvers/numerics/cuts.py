"""Cuts: planes that lie below a convex function."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box


@dataclass(frozen=True, eq=False, slots=True)
class Cut:
    """The plane value + slope·(z − point), below f. A feasibility cut is that of a constraint instead: nothing is
    feasible where it is above 0."""

    point: Vector
    value: float
    slope: Vector
    constraint: int | None = None  # the index of the one that a feasibility cut comes from

    @property
    def is_feasibility(self) -> bool:
        return self.constraint is not None

    def at(self, x: Vector | Matrix) -> Vector:
        return self.value + (x - self.point) @ self.slope

    def least_on(self, box: Box) -> float:
        return float(self.at(box.lowest_corner(self.slope)))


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
        """An average of f's cuts, plus multiples of the feasibility cuts. Any such is below f where feasible."""
        weights = weights / weights[~self.are_feasibility].sum()
        return Cut(x, float(weights @ self.heights(x)), weights @ self.slopes)
