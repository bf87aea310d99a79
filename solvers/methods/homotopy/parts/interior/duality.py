"""What a centre shows: a bound on the minimum, or in phase I that nothing is feasible."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.lapack import lstsq
from solvers.common.records import Ending, Status
from solvers.formula.convexity import prove_convex
from solvers.methods.homotopy.parts.interior.centring import Centring, Newton
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.safe_cuts import made_safe


class Duality:
    """For any multipliers λ ≥ 0, the Lagrangian f + Σ λᵢcᵢ is below f wherever x is feasible.

    At the exact centre for t, λᵢ = 1/(t·sᵢ) makes it level, at the height f − m/t. If convex, it is lowest there.
    """

    def __init__(self, centring: Centring) -> None:
        self.centring, self.problem, self.oracle = centring, centring.problem, centring.oracle
        self.feasible = FeasibleSet(self.problem, self.oracle)
        hull = self.feasible.hull
        self.is_convex = self.feasible.is_proved_convex() and prove_convex(self.problem.objective, hull)
        self.is_proved = self.is_convex and bool(np.isfinite(hull.widths).all())
        self._region = self.problem.box or Box(hull.low - 1e-15 * abs(hull.low), hull.high + 1e-15 * abs(hull.high))

    def bound(self, x: Vector, fx: float, t: float, newton: Newton) -> float | None:
        """No computed point is the exact centre, so f − m/t itself is no bound."""
        if not self.is_convex:
            return None
        if self.is_proved:
            with self.oracle.uncounted():  # at the point that was just asked
                bound = self._tangent(x, newton.multipliers).least_on(self._region)
            return bound if math.isfinite(bound) else None
        # This allowance is exact for a linear f and a self-concordant barrier (Nesterov 2004, Theorem 4.2.7).
        m, decrement = self.centring.m, newton.decrement
        return fx - (m + (decrement + math.sqrt(m)) * decrement / (1 - decrement)) / t - 1e-15 * abs(fx)

    def _tangent(self, x: Vector, multipliers: Vector) -> Cut:
        """The Lagrangian's tangent plane, which is nearly level but for the push of the box's sides."""
        centring, f = self.centring, self.problem.objective
        own = made_safe(Cut(x, f.value(x), f.subgradient(x)), f)
        weights = np.zeros(len(self.problem.constraints))
        weights[centring.places] = multipliers[: len(centring.places)]
        if len(centring.A):
            rest = (own.slope + multipliers @ centring.normals(x)) * centring.lengths
            is_equality = [each.equality for each in self.problem.constraints]
            weights[is_equality] = lstsq((centring.A * centring.lengths).T, -rest)
        cuts, shares, seen = [own], [1.0], set()
        for cut in [*self.feasible.linear, *self._curved_cuts(x)]:  # an equality's second cut faces the other way
            cuts.append(cut)
            shares.append(float(weights[cut.constraint or 0]) * (-1 if cut.constraint in seen else 1))
            seen.add(cut.constraint)
        return Cuts(len(x), cuts).combined(np.array(shares), x)

    def _curved_cuts(self, x: Vector) -> list[Cut]:
        curved = (i for i, each in enumerate(self.problem.constraints) if each in self.feasible.curved)
        return [self.feasible.cut_of(i, x, is_safe=True) for i in curved]

    def infeasible(self, x: Vector) -> Ending | None:
        """If the constraints' tangents near x prove it."""
        with self.oracle.uncounted():
            ending = self.feasible.no_room(self._curved_cuts(self.feasible.hull.project(x)))
        return ending if ending.status is Status.INFEASIBLE else None
