"""The kept Hessian B = Σ φᵢaᵢaᵢᵀ, in which some φᵢ are old; and the criteria for which of them to refresh."""

from collections import deque

import numpy as np

from solvers.common.arrays import Mask, Matrix, Vector
from solvers.core.options import Number
from solvers.methods.unary.parts.costs import newton_cost, update_cost
from solvers.methods.unary.parts.points import Point
from solvers.problems.regression.basis import lengths

SINGULAR = 1e-15  # B's least curvature over its greatest
LEAST_PIVOT = 1e-6  # of an update; with a smaller one the inverse would lose too many digits
ETA = Number(
    "eta",
    "Threshold η",
    "A term is kept while its change Δ has Δ/(Δ + ‖∇f‖) below this. Near 0 the method is Newton's.",
    0.5,
    ("criterion", ("gradient",)),
    above=0,
    below=1,
)
MEMORY = Number(
    "memory",
    "Steps remembered p",
    "A term is kept while its change is within the largest that it made in one of the last p steps.",
    2,
    ("criterion", ("history",)),
    above=0,
    below=1000,
    whole=True,
)


class KeptHessian:
    """It is stored for unknowns in which the columns of A have length 1, with its inverse while that exists."""

    def __init__(self, here: Point) -> None:
        self.scale = lengths(here.A)
        self.A, self.phi = here.A / self.scale, here.phi
        self.refreshed, self.factorized, self.cost = np.ones(len(self.A), dtype=bool), True, 0.0  # in this step
        self.factorize(here.phi)

    def factorize(self, phi: Vector) -> None:
        """With every term refreshed."""
        self.phi, self.B = phi.copy(), self.A.T * phi @ self.A
        curvatures, axes = np.linalg.eigh(self.B)
        is_regular = curvatures[0] > SINGULAR * curvatures[-1] > 0
        self.inverse: Matrix | None = axes / curvatures @ axes.T if is_regular else None
        self.refreshed, self.factorized = np.ones(len(phi), dtype=bool), True
        self.cost += newton_cost(len(self.B))

    def update(self, phi: Vector, stale: Mask) -> None:
        """Refresh these terms, by a rank-one update for each: Sherman and Morrison's formula."""
        changes, self.phi = np.where(stale, phi - self.phi, 0), np.where(stale, phi, self.phi)
        self.B = self.B + self.A[stale].T * changes[stale] @ self.A[stale]
        self.refreshed, self.factorized = stale, False
        self.cost += (1 + int(stale.sum())) * update_cost(len(self.B))
        for i in np.flatnonzero(stale)[np.argsort(-changes[stale])]:  # gains first, so that B stays positive if it can
            if self.inverse is not None:
                u = self.inverse @ self.A[i]
                pivot = 1 + changes[i] * (self.A[i] @ u)
                is_safe = LEAST_PIVOT < pivot < 1 / LEAST_PIVOT
                self.inverse = self.inverse - changes[i] / pivot * np.outer(u, u) if is_safe else None

    def solve(self, v: Vector) -> Vector:
        """B⁻¹v. With no inverse it is not finite, and so no step."""
        return np.full(len(v), np.nan) if self.inverse is None else self.inverse @ (v / self.scale) / self.scale


class History:
    """The largest change that each φᵢ made in one of the last p steps."""

    def __init__(self, here: Point, p: int) -> None:
        self._recent = deque([here.phi], maxlen=p + 1)

    def add(self, here: Point) -> None:
        self._recent.append(here.phi)

    @property
    def is_full(self) -> bool:
        return len(self._recent) == self._recent.maxlen

    @property
    def largest(self) -> Vector:
        return abs(np.diff(np.array(self._recent), axis=0)).max(axis=0)
