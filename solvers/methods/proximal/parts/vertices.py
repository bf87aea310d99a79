"""The point of the feasible set at which a plane is lowest, and a bound from that plane which allows for rounding."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status
from solvers.common.region import Region, Solver
from solvers.methods.proximal.parts.balls import ball_of
from solvers.methods.proximal.parts.composite import Composite
from solvers.numerics.cuts import ROUNDOFF, Cut
from solvers.problems import Optimization


def a_simple_set(problem: Optimization) -> str | None:
    if not (problem.box or problem.constraints):
        return "needs a bounded feasible set: give a box, or constraints"
    if any(each.function.affine() is None for each in problem.constraints) and ball_of(problem) is None:
        return "takes linear constraints, or one ball such as x^2 + y^2 <= 1 or |x| + |y| <= 1 that lies within any box"
    return None


class Vertices:
    def __init__(self, f: Composite) -> None:
        self._ball, self._solver, linear = f.ball, None, f.feasible.linear
        self.hull = f.feasible.hull
        if f.ball:
            self.hull = Box(f.ball.centre - f.ball.radius, f.ball.centre + f.ball.radius)
        elif linear:
            rows, limits = np.array([cut.slope for cut in linear]), -np.array([cut.value for cut in linear])
            none = np.zeros(len(f.start), dtype=bool)
            region = Region(rows, limits, np.zeros(len(rows), dtype=bool), self.hull.low, self.hull.high, none)
            self._solver, self._region = Solver(region), region.tightened
            self.hull = Box(self._region.low, self._region.high)
        self.is_enclosed = bool(np.isfinite(self.hull.widths).all())  # only then can rounding be allowed for

    def lowest(self, slope: Vector) -> Vector:
        if self._ball:
            return self._ball.lowest(slope)
        if self._solver is None:
            return self.hull.lowest_corner(slope)
        status, x, self._multipliers = self._solver.minimise(slope)
        if status == "optimal":
            return x
        reason = "The feasible set has no end in the direction of the step" if status == "unbounded" else None
        raise Halt(
            Ending(Status.STALLED, f"{reason or 'Rounding hides the lowest vertex'}. Give a box, or a smaller one.")
        )

    def least(self, cut: Cut) -> float:
        """Below the true cut on the whole set. It uses the multipliers of the last `lowest`."""
        if not (self._ball or self._solver):
            return cut.least_on(self.hull)
        x, g = cut.point, cut.slope
        lowest = float(g @ self._ball.lowest(g)) if self._ball else self._region.proved_bound(g, self._multipliers)
        reach = np.maximum(abs(self.hull.low), abs(self.hull.high))
        rounding = (len(x) + 20) * ROUNDOFF * (abs(cut.value) + 2 * abs(g) @ reach)
        if self._ball:  # its radius was worked out from the constraint's terms, which may cancel
            rounding *= 1 + self._ball.centre @ self._ball.centre / self._ball.radius**2
        bound = cut.value - g @ x + lowest - cut.error - (cut.slope_error * self.hull.widths).sum() - rounding
        return float(bound) if math.isfinite(bound) else -math.inf
