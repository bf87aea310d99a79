"""The azeotrope homotopy's equations: xᵢ·(Kᵢ − 1) = 0 and Σxᵢ = 1, where Kᵢ = [(1 − t) + t·γᵢ]·Pᵢ(T)/P.

A point is y = (x, T, t). On any one branch the same factor of each equation is 0: xᵢ for a component that is absent,
and Kᵢ − 1 for one that is present. Keeping only that factor makes the branch regular, even where others cross it.
"""

from functools import lru_cache

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.curve import Curve
from solvers.methods.homotopy.parts.wilson import volatility
from solvers.problems.mixture import Mixture

DEGREES = 30.0  # a change of T that weighs as much as the whole range of a mole fraction


class Blend:
    def __init__(self, mixture: Mixture, oracle: Oracle) -> None:
        self.mixture, self.oracle = mixture, oracle
        self._state = lru_cache(maxsize=4)(self._compute)

    def brackets(self, y: Vector) -> Vector:
        """Kᵢ − 1."""
        return self._state(*y.tolist())[0]

    def bracket_slopes(self, y: Vector) -> Matrix:
        return self._state(*y.tolist())[1]

    def curve(self, present: frozenset[int]) -> Curve:
        n = len(self.mixture.names)
        is_present, adding = np.array([i in present for i in range(n)]), np.append(np.ones(n), [0, 0])

        def residual(y: Vector) -> Vector:
            self.oracle.charge("value")
            return np.append(np.where(is_present, self.brackets(y), y[:n]), y[:n].sum() - 1)

        def jacobian(y: Vector) -> Matrix:
            self.oracle.charge("gradient")
            return np.vstack([np.where(is_present[:, None], self.bracket_slopes(y), np.eye(n, n + 2)), adding])

        return Curve(residual, jacobian, np.append(np.ones(n), [DEGREES, 1.0]))

    def _compute(self, *y: float) -> tuple[Vector, Matrix]:
        *x, celsius, t = y
        state = volatility(self.mixture, np.array([x]), np.array([[celsius]]))
        gamma, ideal = np.exp(state.activity[0]), np.exp(state.pressure[0])
        k, real = (1 - t + t * gamma) * ideal, t * gamma * ideal
        by_heat = k * state.pressure_by_heat[0] + real * state.activity_by_heat[0]
        return k - 1, np.column_stack([real[:, None] * state.activity_by_x[0], by_heat, (gamma - 1) * ideal])
