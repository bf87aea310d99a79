"""The merit function of sequential quadratic programming, which weighs a gain in f against the constraints."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.smooth.parts.constrained import ConstrainedPoint, Solution
from solvers.numerics.backtracking import backtrack
from solvers.problems import Optimization

ARMIJO = 0.1
SHORTEST = 1e-14


class MeritSearch(NamedTuple):
    end: ConstrainedPoint  # where it began, if it failed
    t: float
    trials: Matrix  # a t and its merit in each row


def merit_of(problem: Optimization, qp: Solution, mu: Vector, f: Vector | float, violations: Matrix) -> Vector:
    """The exact penalty function f + Σ μᵢ·violationᵢ; in a restoration step, the size of the violations alone."""
    if qp.is_restoration:
        return np.hypot.reduce(violations.T / problem.scale.functions, axis=-1, initial=0)
    return f + mu @ violations


@dataclass(frozen=True)
class Merit:
    """The merit function of one step."""

    here: ConstrainedPoint
    qp: Solution
    mu: Vector

    def of(self, f: float, violations: Vector) -> float:
        return float(merit_of(self.here.task.problem, self.qp, self.mu, f, violations))

    @cached_property
    def value(self) -> float:
        return self.of(self.here.f, self.here.violations)

    @cached_property
    def predicted(self) -> float:
        """Its decrease over the whole of d, if f and the constraints were linear."""
        here, d = self.here, self.qp.d
        return self.of(0, here.violations) - self.of(float(here.g @ d), here.excess(here.c + here.A @ d))

    @cached_property
    def rounding(self) -> float:
        return 0.0 if self.qp.is_restoration else self.here.rounding(self.mu)

    def meets_kkt_conditions(self, gradient: Vector) -> bool:
        """`gradient` is the Lagrangian's. Where rounding hides any further gain, less is asked of it."""
        here, task, norm = self.here, self.here.task, np.hypot.reduce(gradient, initial=0)
        if self.qp.is_restoration or here.infeasibility > 1:
            return False
        slackness = abs(here.g @ self.qp.d) + abs(self.qp.multipliers) @ abs(here.c)
        if norm <= task.tolerance and slackness <= task.tolerance_for("value") / 100:
            return True
        return bool(slackness <= self.rounding and norm <= 1e-7 * max(task.problem.scale.slope, abs(here.g).max()))

    def backtrack(self) -> MeritSearch:
        here, trials = self.here, []

        def attempt(t: float) -> MeritSearch | None:
            there = ConstrainedPoint(here.task, here.x + t * self.qp.d)
            trials.append((t, value := self.of(there.f, there.violations)))
            is_enough = value < self.value - ARMIJO * t * max(self.predicted, 0) + self.rounding * (t == 1)
            has_moved = not np.array_equal(there.x, here.x)
            return MeritSearch(there, t, np.array(trials)) if is_enough and has_moved and there.is_usable else None

        shortest = max(SHORTEST, min(1, self.rounding / 100 / self.predicted)) if self.predicted > 0 else 1
        return backtrack(attempt, bool, shortest).accepted or MeritSearch(here, 0, np.array(trials))
