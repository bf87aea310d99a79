"""A method's only window on the function: it counts every question, and halts the run when it cannot answer."""

import math
import time
from collections import Counter

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import call, number, vector
from solvers.problems import Equations, Optimization, Problem


class Oracle:
    def __init__(self, problem: Problem, max_seconds: float) -> None:
        self.problem = problem
        self.calls: Counter[str] = Counter(value=0, gradient=0, hessian=0)
        self._max_seconds = max_seconds
        self._deadline = time.monotonic() + max_seconds
        self._closed: Ending | None = None
        self._timed = False

    def enforce_deadline(self) -> None:
        """The first step is always let through, so that even the shortest run has a point to report."""
        self._timed = True

    def close(self, ending: Ending) -> None:
        """Answer no more: the next question halts the run."""
        self._closed = ending

    def check_budget(self) -> None:
        if self._closed:
            raise Halt(self._closed)
        if self._timed and time.monotonic() > self._deadline:
            message = f"Time ran out after {number(self._max_seconds)} s, before the method's own test passed."
            raise Halt(Ending(Status.BUDGET, f"{message} The steps so far are kept."))

    def charge(self, kind: str, count: int = 1) -> None:
        self.check_budget()
        self.calls[kind] += count

    def value(self, x: Vector) -> float:
        assert isinstance(self.problem, Optimization)
        self.charge("value")
        value = self.problem.objective.value(x)
        if math.isnan(value):
            raise Halt(no_value_at(x))
        if math.isinf(value):
            message = f"{call('f', x)} is infinite, or too large for a computer's numbers. Keep away from that point."
            raise Halt(Trouble(Status.DIVERGED, message, x))
        return value

    def subgradient(self, x: Vector) -> Vector:
        assert isinstance(self.problem, Optimization)
        self.charge("gradient")
        slope = self.problem.objective.subgradient(x)
        if not np.isfinite(slope).all():
            message = f"f has no finite slope at {vector(x)}. Move the start or the box away from that point."
            raise Halt(Trouble(Status.UNDEFINED, message, x))
        return slope

    def residual(self, x: Vector) -> Vector:
        """F(x). It may hold NaN, as a solver of equations can answer that with a shorter step."""
        assert isinstance(self.problem, Equations)
        self.charge("value")
        return self.problem.residual(x)

    def jacobian(self, x: Vector) -> Matrix:
        assert isinstance(self.problem, Equations)
        self.charge("gradient")
        return self.problem.jacobian(x)


def no_value_at(x: Vector, name: str = "f") -> Trouble:
    message = (
        f"{name} has no value at {vector(x)}: look for a division by zero, or a root or logarithm of a negative "
        f"number. Keep the box and the start where {name} is defined."
    )
    return Trouble(Status.UNDEFINED, message, x)
