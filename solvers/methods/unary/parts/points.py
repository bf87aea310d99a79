"""A point with each term's slope and curvature; the search along a step; and how a run ends."""

import math
from functools import cached_property
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import number
from solvers.core.method import Task
from solvers.numerics.backtracking import backtrack
from solvers.problems.unary import Unary

ROUNDING = 8 * math.ulp(1.0)
ARMIJO = 1e-4
SHORTEST = 2.0**-40


class Point:
    """f at x; and when they are first needed, U′ and φ = U″ at each row's residual."""

    def __init__(self, task: Task[Unary], x: Vector, basis: Matrix) -> None:
        self.task, self.x, self.A, self.losses, self._basis = task, x, task.problem.terms, task.problem.objective, basis
        self.r, self.f = task.oracle.counted(self._evaluate, "value")()

    @classmethod
    def at_start(cls, task: Task[Unary]) -> Self:
        with task.oracle.uncounted():  # the terms are the problem's data
            basis = np.linalg.qr(task.problem.terms)[0]
        if not (start := cls(task, task.problem.start, basis)).is_usable:
            message = "The loss has no finite value, slope or curvature at some row's residual. Try another start."
            raise Halt(Trouble(Status.UNDEFINED, message, start.x))
        return start

    def _evaluate(self) -> tuple[Vector, float]:
        r = self.losses.residuals(self.x)
        return r, float(self.losses.measure(r))

    def moved_by(self, s: Vector) -> Self:
        return type(self)(self.task, self.x + s, self._basis)

    @cached_property
    def slopes(self) -> Vector:
        return self.task.oracle.counted(self.losses.slopes, "gradient")(self.r)

    @cached_property
    def phi(self) -> Vector:
        return self.task.oracle.counted(self.losses.curvatures, "hessian")(self.r)

    @cached_property
    def g(self) -> Vector:
        return self.slopes @ self.A

    @property
    def gradient_norm(self) -> float:
        return math.hypot(*self.g)

    @property
    def fair_gradient_norm(self) -> float:
        """For inputs far from 0, in orthonormal terms: in calendar years ‖∇f‖ dwarfs every change of curvature."""
        if not self.losses.centre.any():
            return self.gradient_norm
        return min(self.gradient_norm, math.hypot(*self.slopes @ self._basis))

    @property
    def safe_phi(self) -> Vector:
        """Positive curvatures: each at least that of the parabola about r = 0 that has the term's slope."""
        sizes = np.fmax(abs(self.phi), np.nan_to_num(abs(self.slopes / self.r), posinf=0))
        return np.maximum(sizes, 1e-10 * sizes.max())

    @property
    def is_usable(self) -> bool:
        return math.isfinite(self.f) and bool(np.isfinite(self.g).all() and np.isfinite(self.phi).all())

    @cached_property
    def _blur(self) -> Vector:
        """How far rounding may move each residual."""
        return ROUNDING * (abs(self.A) @ abs(self.x) + abs(self.losses.targets))

    @property
    def noise(self) -> float:
        """And f."""
        return float(ROUNDING * self.f + abs(self.slopes) @ self._blur)

    @property
    def cosine(self) -> float:
        """Between the slopes U′ and the span of the model's terms. It is 0 where g is, whatever the units."""
        return math.hypot(*self.slopes @ self._basis) / (math.hypot(*self.slopes) or 1)

    @property
    def is_stationary(self) -> bool:
        is_rounding = math.hypot(*self.slopes @ self._basis) <= math.hypot(*self.phi * self._blur)
        return self.cosine <= self.task.tolerance or is_rounding

    def search(self, s: Vector) -> tuple[float, Self]:
        """The first t of 1, ½, ¼, … at which f falls by Armijo's condition, or rounding hides it; 0 if none."""

        def attempt(t: float) -> tuple[float, Self] | None:
            there = self.moved_by(t * s)
            falls = there.f < self.f + ARMIJO * t * (self.g @ s) or (t == 1 and self.is_level_with(there))
            return (t, there) if falls and there.is_usable else None

        return backtrack(attempt, bool, SHORTEST).accepted or (0, self)

    def is_level_with(self, there: "Point") -> bool:
        """f cannot tell them apart, but the slope is far less there."""
        return abs(there.f - self.f) <= self.noise and there.cosine < self.cosine / 2

    def ending(self) -> Ending:
        if not self.is_stationary:
            return Ending(Status.STALLED, "No step lowers f, though the test has not passed. Has the loss a kink?")
        if not (self.slopes.any() or self.phi.any()) and self.f:
            message = "The loss is level at every row's residual, so no slope shows the way. Start nearer to the data."
            return Ending(Status.STALLED, message)
        return Ending(
            Status.CONVERGED,
            f"The gradient is 0, to the tolerance or to rounding: the total loss is {number(self.f, 6)}. Unless the "
            "loss is convex, another start might find a better fit.",
        )
