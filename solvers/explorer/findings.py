"""What is found at a point, and the kinds of stationarity that follow from it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.quasidifferential import Pair
from solvers.numerics.hull import least_norm

TIE = 1e-10  # of the view's width: a kink this near counts as touched


class KinkTest(NamedTuple):
    """Bagirov's: successive differences with signs e, and with signs −e."""

    forwards: Vector
    backwards: Vector
    differ: bool


@dataclass(frozen=True)
class Findings:
    """Sets are given by their corners. Where f is not Lipschitz, they are None."""

    x: Vector
    value: float
    directions: Matrix  # unit vectors, once round
    slopes: Vector  # f′(x; d) for each: NaN if there is none
    pair: Pair | None
    clarke: Matrix | None
    frechet: Matrix | None  # no rows if it is empty
    is_exact: bool  # all but Clarke's set
    is_clarke_exact: bool
    slack: float  # slopes this small cannot be told from 0
    test: KinkTest | None
    limiting: list[Matrix] | None = None  # its convex pieces
    is_limiting_exact: bool = False

    @property
    def steepest(self) -> Matrix:
        """The directions in which f falls fastest; none if it falls in none."""
        least = float(np.nanmin(self.slopes, initial=0))
        if least >= -self.slack:
            return np.empty((0, 2))
        if math.isinf(least):  # a whole side is infinitely steep: take its middle
            side = self.directions[self.slopes == least]
            return (
                side[[(side @ side.mean(axis=0)).argmax()]]
                if side.mean(axis=0).round(9).any()
                else side[:: max(1, len(side) // 2)]
            )
        is_best = self.slopes <= least + 1e-9 * abs(least)
        return self.directions[is_best & (~np.roll(is_best, 1) | is_best.all())]

    @property
    def is_clarke_stationary(self) -> bool | None:
        return None if self.clarke is None else bool(least_norm(self.clarke).distance <= self.slack)

    @property
    def is_inf_stationary(self) -> bool | None:
        return self._always(self.slopes < -self.slack)

    @property
    def is_weakly_stationary(self) -> bool | None:
        """From below. In finitely many unknowns that holds just when 0 is in the limiting subdifferential."""
        if self.is_inf_stationary or self.limiting is None:
            return self.is_inf_stationary or None
        return any(least_norm(piece).distance <= self.slack for piece in self.limiting)

    @property
    def is_sup_stationary(self) -> bool | None:
        return self._always(self.slopes > self.slack)

    @property
    def is_sharp_minimum(self) -> bool | None:
        return self._always(self.slopes <= self.slack)

    def _always(self, exceptions: np.ndarray) -> bool | None:
        return False if exceptions.any() else None if np.isnan(self.slopes).any() else True
