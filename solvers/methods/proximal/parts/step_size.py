"""The step size t of x₊ = prox(y − t·∇s(y)): fixed, or halved until the descent lemma holds for the step.

That is s(x₊) ≤ s(y) + ∇s(y)·(x₊ − y) + ‖x₊ − y‖²/(2t). It holds for every t ≤ 1/L, and is all that the theorems use.
"""

import math
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.core.options import Number
from solvers.methods.proximal.parts.composite import Composite
from solvers.numerics.reach import size_of

MOST_HALVINGS = 200
STEP = Number(
    "step",
    "Step size t",
    "A number fixes it; the theory asks for at most 1/L, where L is the greatest curvature. By default it is 1/L "
    "for a quadratic, and otherwise is halved until the function lies below its model.",
    None,
    above=0,
)


class Move(NamedTuple):
    origin: Vector  # y
    gradient: Vector
    size: float
    landing: Vector
    is_safe: bool  # did the descent lemma hold?
    halvings: int = 0

    @property
    def trial(self) -> Vector:
        """Before the prox."""
        return self.origin - self.size * self.gradient

    @property
    def slope(self) -> float:
        """The length of the gradient mapping, (y − x₊)/t. It is 0 only where y is stationary."""
        if np.array_equal(self.trial, self.landing):  # a step that is lost in rounding still has a slope
            return math.hypot(*self.gradient)
        return math.dist(self.origin, self.landing) / self.size


class StepSize:
    def __init__(self, f: Composite, step: float | None, moves_there: bool = True) -> None:
        """If the method `moves_there`, it would ask for the value at the step's end in any case."""
        if step is None and f.curvatures is not None and f.curvatures.any():
            step = 1 / float(abs(f.curvatures).max())  # 1/L
        self.f, self.is_fixed, self.t = f, step is not None, step or 0.0
        self._is_end_free = self.is_fixed and f.is_readable and not moves_there

    def take(self, y: Vector, g: Vector, prox: Callable[[Vector, float], Vector]) -> Move:
        self.t = self.t or self._first(g)
        # With a fixed step, the lemma is only noted for the record.
        with self.f.oracle.uncounted() if self.is_fixed and self.f.is_readable else nullcontext():
            self.f.smooth(y)
        for halvings in range(MOST_HALVINGS):  # noqa: B007
            x = prox(y - self.t * g, self.t)
            with self.f.oracle.uncounted() if self._is_end_free else nullcontext():
                is_safe = self._is_below_model(y, g, x)
            if is_safe or self.is_fixed:
                break
            self.t /= 2
        return Move(y, g, self.t, x, is_safe, halvings)

    def _is_below_model(self, y: Vector, g: Vector, x: Vector) -> bool:
        d, before = x - y, self.f.smooth(y)
        excess = self.f.smooth(x) - (before + g @ d + d @ d / (2 * self.t))
        if not 0 < excess <= 1e-10 * (abs(before) + self.f.task.problem.scale.value):
            return bool(excess <= 0)
        # Rounding may hide the values' difference. The same test by slopes is exact for a quadratic.
        with self.f.oracle.uncounted() if self.is_fixed and self.f.is_readable else nullcontext():
            if self.f.split.hessian is not None:
                return bool(d @ self.f.split.hessian @ d <= (1 + 1e-9) * d @ d / self.t)
            return bool((self.f.gradient(x) - g) @ d <= (1 + 1e-6) * d @ d / self.t)

    def _first(self, g: Vector) -> float:
        """A step as long as the problem is large, for halving to shorten."""
        problem = self.f.task.problem
        return size_of(problem) / (2 * math.hypot(*g) or 8 * problem.scale.slope)
