"""A lasso fit as a path: its penalty is multiplied by t, which falls from where every penalised parameter is held."""

from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.formula import Function
from solvers.numerics.lasso import Knot, Lasso
from solvers.numerics.split import split_of


class PenaltyPath(NamedTuple):
    lasso: Lasso  # in x − centres
    centres: Vector
    start: Knot

    @property
    def weights(self) -> Vector:
        return self.lasso.weights[1]

    @property
    def weight(self) -> float | None:
        """The one that all the penalised parameters share."""
        weights = self.weights[self.weights > 0]
        return None if np.ptp(weights) else float(weights[0])


def penalty_path(f: Function) -> PenaltyPath | None:
    """None, unless f is a convex quadratic plus sizes of single unknowns."""
    split = split_of(f)
    if split.obstacle or split.sizes is None or split.hessian is None or split.curvatures is None:
        return None
    (weights, centres), nothing = split.sizes, np.zeros(len(f.variables))
    if not (is_penalised := weights > 0).any() or split.curvatures[0] < -1e-12 * split.curvatures[-1]:
        return None
    lasso = Lasso(split.hessian, np.array([split.smooth.subgradient(centres), nothing]), np.array([nothing, weights]))
    held = Lasso(split.hessian, lasso.linear, np.array([1e150 * is_penalised, nothing])).solved_at(0)
    first = 1.1 * max(1.0, *(abs(lasso.pulls(held.x, 0))[is_penalised] / weights[is_penalised]))
    return PenaltyPath(lasso, centres, held._replace(t=first))
