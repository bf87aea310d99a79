"""A local search in a box, by SciPy: L-BFGS-B, and then Nelder–Mead if that stopped on a slope, as it does at a kink.

A point with no value counts as high ground, so the search steps back from it.
"""

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import Bounds, minimize

from solvers.common.arrays import Vector
from solvers.common.records import Halt
from solvers.core.method import Task
from solvers.methods.lipschitz.parts.records import Point
from solvers.problems import Optimization

FIRST_STEP = 0.03  # as a share of the region that was sampled
SLOW = 3e-3  # a search that gains less than this share of its way to the best value is given up


class _TooSlow(Exception):
    """The search has all but stopped gaining."""


def local_search(task: Task[Optimization], start: Point, widths: Vector, best: float) -> list[Point]:
    """The points at which the value fell, from the start to a local minimiser."""
    search = _Search(task, start, FIRST_STEP * widths, best)
    search.quasi_newton()
    if search.is_on_a_slope():
        search.nelder_mead()
    return search.path


class _Search:
    """SciPy sees u = (x − origin)/units, and values from which that of the origin is taken."""

    def __init__(self, task: Task[Optimization], start: Point, units: Vector, best: float) -> None:
        self.task, self.box, self.size, self.units, self.best = task, task.problem.bounds, len(units), units, best
        self.path, self.slope = [start], task.oracle.trial_gradient(start.x) * units
        self._lows: list[float] = []  # after each value

    def quasi_newton(self) -> None:
        origin, unit = self.path[-1], float(np.linalg.norm(self.slope))
        if not 0 < unit < math.inf:
            return

        def value_and_slope(u: Vector) -> tuple[float, Vector]:
            if not u.any():
                return 0.0, self.slope / unit
            x = self.box.project(origin.x + u * self.units)
            value = self._value(x, window=15 + 2 * self.size)
            slope = self.task.oracle.trial_gradient(x) * self.units if value < origin.value + 1e6 * unit else None
            if slope is None or not np.isfinite(slope).all():
                return 1 + float(u @ u), 2 * u
            if self.path[-1].x is x:
                self.slope = slope
            return (value - origin.value) / unit, slope / unit

        options = {"ftol": 1e-16, "gtol": 1e-14, "maxcor": 20, "maxfun": 200 + 100 * min(self.size, 8)}
        with suppress(_TooSlow, Halt):
            minimize(value_and_slope, 0 * origin.x, jac=True, method="L-BFGS-B", bounds=self._bounds(), options=options)

    def is_on_a_slope(self) -> bool:
        """Whether a short step should gain something, or f is level from the start and its slope says nothing."""
        x, value = self.path[-1]
        gain = self.slope @ ((x - self.box.project(x - 1e-2 * np.sign(self.slope) * self.units)) / self.units)
        return len(self.path) == 1 or not gain <= self._worthwhile(value)

    def nelder_mead(self) -> None:
        origin, self._lows = self.path[-1], []
        inwards = np.where(origin.x < self.box.centre, 0.3, -0.3)
        options = {
            "initial_simplex": np.vstack([0 * inwards, np.diag(inwards)]),
            "xatol": 1e-13,
            "fatol": math.inf,
            "adaptive": self.size > 2,
            "maxfev": 300 * min(self.size, 8),
        }

        def value(u: Vector) -> float:
            return self._value(self.box.project(origin.x + u * self.units), window=30 * self.size)

        with suppress(_TooSlow, Halt):
            minimize(value, 0 * origin.x, method="Nelder-Mead", bounds=self._bounds(), options=options)

    def _bounds(self) -> Bounds:
        return Bounds((self.box.low - self.path[-1].x) / self.units, (self.box.high - self.path[-1].x) / self.units)

    def _worthwhile(self, value: float) -> float:
        return max(SLOW * (value - self.best), self.task.tolerance / 100)

    def _value(self, x: Vector, window: int) -> float:
        lows = self._lows
        if not np.isfinite(x).all() or (len(lows) > window and lows[-window] - lows[-1] <= self._worthwhile(lows[-1])):
            raise _TooSlow
        self.task.oracle.check_clock()  # the search then ends where it is, and the run after this step
        value = self.task.oracle.trial_value(x)
        if -math.inf < value < self.path[-1].value:
            self.path.append(Point(x, value))
        lows.append(self.path[-1].value)
        return value if math.isfinite(value) else math.inf
