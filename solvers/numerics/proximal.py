"""Simple functions h, whose prox has a formula: prox(v, t) is the x that minimises h(x) + ‖x − v‖²/(2t).

N. Parikh and S. Boyd, Proximal Algorithms (2014), chapter 6.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.numerics.simple_sets import Ball

MOST_ROUNDS = 500


class Sizes(NamedTuple):
    """Σ wᵢⱼ·|xᵢ − cᵢⱼ|: a row for each unknown, with its kinks in rising order."""

    weights: Matrix
    centres: Matrix

    @classmethod
    def of(cls, size: int, kinks: Sequence[tuple[int, float, float]]) -> "Sizes":
        """From each kink's unknown, centre and weight."""
        rows: list[dict[float, float]] = [{} for _ in range(size)]
        for place, centre, weight in kinks:
            rows[place][centre] = rows[place].get(centre, 0.0) + weight
        most = max(1, *map(len, rows))
        table = np.array([sorted([*row.items(), *[(0.0, 0.0)] * (most - len(row))]) for row in rows])
        return cls(table[..., 1], table[..., 0])

    @property
    def places(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.weights.any(axis=1))

    def value(self, x: Vector | Matrix) -> Vector:
        """At a point, or at each row."""
        return (self.weights * abs(x[..., None] - self.centres)).sum(axis=(-2, -1))

    def prox(self, v: Vector, t: float) -> Vector:
        """Soft thresholding. It is the median of the kinks and of v − t·slope for each piece (Li and Osher, 2009)."""
        passed = np.column_stack([np.zeros(len(v)), self.weights.cumsum(axis=1)])
        candidates = np.hstack([self.centres, v[:, None] - t * (2 * passed - passed[:, -1:])])
        return np.sort(candidates, axis=1)[:, self.centres.shape[1]] + 0.0


class Length(NamedTuple):
    """w·‖x − c‖ over some of the unknowns, in the Euclidean or the maximum norm."""

    places: NDArray[np.intp]
    centre: Vector
    weight: float
    order: float

    def value(self, x: Vector | Matrix) -> Vector:
        return self.weight * np.linalg.norm(x[..., self.places] - self.centre, self.order, axis=-1)

    def prox(self, v: Vector, t: float) -> Vector:
        """What is left of v − c after its projection on the ball of the dual norm (Moreau's identity)."""
        x, offset = v.copy(), v[self.places] - self.centre
        dual = Ball(0 * offset, t * self.weight, 2 if self.order == 2 else 1)
        x[self.places] = self.centre + (offset - dual.project(offset))
        return x


Piece = Sizes | Length


def prox_of_sum(pieces: Sequence[Piece], project: Callable[[Vector], Vector], v: Vector, t: float) -> Vector:
    """The prox of the pieces' sum, within a convex set."""
    proxes = [lambda u, piece=piece: piece.prox(u, t) for piece in pieces]
    places = [place for piece in pieces for place in piece.places] if pieces[1:] else []
    if len(set(places)) == len(places):  # they share no unknown, so each acts by itself
        x = reduce(lambda u, piece: piece.prox(u, t), pieces, v)
        inside = project(x)
        if not pieces or np.array_equal(inside, x):
            return inside
    return _dykstra([*proxes, project], v)


def _dykstra(proxes: Sequence[Callable[[Vector], Vector]], v: Vector) -> Vector:
    """Apply each in turn, having first put back what it took the last time (Bauschke and Combettes, 2008)."""
    x, taken = v, np.zeros((len(proxes), len(v)))
    for _ in range(MOST_ROUNDS):
        before = taken.copy()
        for j, prox in enumerate(proxes):
            given = x + taken[j]
            x = prox(given)
            taken[j] = given - x
        if abs(taken - before).max() <= 1e-14 * max(abs(taken).max(), abs(x).max()):
            break
    return x
