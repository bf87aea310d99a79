"""The exact minimiser of ½xᵀHx + q·x + Σ wᵢ|xᵢ|, as q and w change linearly with a number t.

While the same entries are 0 and the others keep their signs σ, the conditions of optimality are linear equations,
(Hx + q)ᵢ = −σᵢwᵢ. So x moves along a straight line, until an entry reaches 0, or the pull |Hx + q|ᵢ on an entry at 0
grows to its weight. M. R. Osborne, B. Presnell and B. A. Turlach, IMA Journal of Numerical Analysis 20 (2000).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq

MOST_KNOTS = 50  # for each unknown


class Knot(NamedTuple):
    t: float
    x: Vector
    signs: Vector  # from here on; 0 for an entry that is held at 0
    entry: int | None = None  # the one that joins or leaves here


class Lasso(NamedTuple):
    """H is positive semidefinite. `linear` and `weights` have two rows: their value at t = 0, and their rate."""

    hessian: Matrix
    linear: Matrix
    weights: Matrix

    def pulls(self, x: Vector, t: float) -> Vector:
        return -(self.hessian @ x + [1, t] @ self.linear)

    def solved_at(self, t: float) -> Knot:
        """By a path of its own: q grows from 0, where x = 0 is the answer."""
        nothing = np.zeros(len(self.hessian))
        growing = Lasso(
            self.hessian, np.array([nothing, [1, t] @ self.linear]), np.array([[1, t] @ self.weights, nothing])
        )
        *_, last = growing.path(Knot(0.0, nothing, nothing), 1.0)
        return Knot(t, last.x, np.sign(last.x))

    def path(self, start: Knot, end: float) -> Iterator[Knot]:
        """The knots after `start`; the last is at `end`, unless ties in the data make the path cycle."""
        t, signs, way = start.t, start.signs.copy(), np.sign(end - start.t)
        is_free = ~self.weights.any(axis=0)
        for _ in range(MOST_KNOTS * len(signs)):
            active = (signs != 0) | is_free
            x, rate = self._line(active, signs, t)
            rate, weights, growth = way * rate, [1, t] @ self.weights, way * self.weights[1]
            pull, pull_rate = self.pulls(x, t), -(self.hessian @ rate + way * self.linear[1])
            noise = 1e-11 * (abs(self.hessian) @ abs(rate) + abs(self.linear[1]) + abs(growth))
            # For each entry, the room before it reaches 0, or before its pull reaches w or −w; and the speed.
            rooms = np.array([signs * x, weights - pull, weights + pull])
            speeds = np.array([-signs * rate, pull_rate - growth, -pull_rate - growth])
            is_closing = np.array([~is_free & (speeds[0] > 0), *(~active & (speeds[1:] > noise))])
            distances = np.divide(np.maximum(rooms, 0), speeds, out=np.full(rooms.shape, np.inf), where=is_closing)
            kind, entry = map(int, np.unravel_index(distances.argmin(), distances.shape))
            if not (distance := distances[kind, entry]) < abs(end - t) * (1 - 1e-10):
                yield Knot(end, self._line(active, signs, end)[0], signs)
                return
            t, x, signs = t + way * distance, x + distance * rate, signs.copy()
            x[entry], signs[entry] = 0.0, (0, 1, -1)[kind]
            yield Knot(t, x, signs, entry)

    def _line(self, active: NDArray[np.bool_], signs: Vector, t: float) -> Matrix:
        """x at t, and its rate."""
        block, sides = self.hessian[np.ix_(active, active)], -(self.linear + signs * self.weights)[:, active]
        units, line = np.sqrt(np.where(block.diagonal() > 0, block.diagonal(), 1)), np.zeros((2, len(signs)))
        sides = np.array([[1, t] @ sides, sides[1]]) / units
        line[:, active] = lstsq(block / np.outer(units, units), sides.T, rcond=1e-15).T / units
        return line + 0.0

    def is_optimal(self, x: Vector, t: float) -> bool:
        """Whether the pull on each entry is what its weight can hold, as far as rounding can tell."""
        pull, weights = self.pulls(x, t), [1, t] @ self.weights
        excess = np.where(x == 0, abs(pull) - weights, abs(pull - np.sign(x) * weights))
        sizes = abs(self.hessian) @ abs(x) + [1, abs(t)] @ (abs(self.linear) + abs(self.weights))
        return bool((excess <= 1e-8 * sizes).all())


def lasso_minimiser(hessian: Matrix, linear: Vector, weights: Vector) -> Vector:
    return Lasso(hessian, np.array([linear, 0 * linear]), np.array([weights, 0 * weights])).solved_at(0.0).x
