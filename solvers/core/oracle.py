"""A method's only window on the function: it counts every question, and halts the run when it cannot answer."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, ParamSpec, TypeVar

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import call, number, vector
from solvers.problems import Equations, Optimization, Problem

Kind = Literal["value", "gradient", "hessian"]
Question = ParamSpec("Question")
Answer = TypeVar("Answer")


class Oracle:
    gives_usual_slopes = True  # at a kink, the formula's own choice; so a slope may be worked out again, more exactly

    def __init__(self, problem: Problem, max_seconds: float, began: float | None = None) -> None:
        self.problem = problem
        self.calls: Counter[str] = Counter(value=0, gradient=0, hessian=0)
        self.took_differences = False
        self._max_seconds = max_seconds
        self._deadline = (began or time.monotonic()) + max_seconds
        self._closed: Ending | None = None
        self._timed = False
        self._counting = True

    def enforce_deadline(self) -> None:
        """The first step is always let through, so that even the shortest run has a point to report."""
        self._timed = True

    def close(self, ending: Ending) -> None:
        """Answer no more: the next question halts the run."""
        self._closed = ending

    def check_budget(self) -> None:
        if self._closed:
            raise Halt(self._closed)
        if self._timed:
            self.check_clock()

    def check_clock(self) -> None:
        """Even before the first step: for a long set-up."""
        if time.monotonic() > self._deadline:
            message = f"Time ran out after {number(self._max_seconds)} s, before the method's own test passed."
            raise Halt(Ending(Status.BUDGET, f"{message} The steps so far are kept."))

    def _count(self, kind: Kind, points: int = 1) -> None:
        if self._counting:
            self.check_budget()
            if kind != "value" and (each := self.problem.calls_per_slope):
                points *= each ** (2 if kind == "hessian" else 1)
                kind, self.took_differences = "value", True
            self.calls[kind] += points

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """For checks, and for numbers that only the record shows. A method's next point must not depend on them."""
        was_counting, self._counting = self._counting, False
        try:
            yield
        finally:
            self._counting = was_counting

    @contextmanager
    def about(self, problem: Problem) -> Iterator[None]:
        """For a while, answer about a problem that is made from the user's, such as its penalty function."""
        original, self.problem = self.problem, problem
        try:
            yield
        finally:
            self.problem = original

    def counted(
        self, evaluate: Callable[Question, Answer], *kinds: Kind, points: Callable[Question, int] | None = None
    ) -> Callable[Question, Answer]:
        """A window on another form of the function: its pieces, its complex values, its enclosures.

        Each call counts once for each kind, or as many times as it has `points`.
        """

        def ask(*arguments: Question.args, **named: Question.kwargs) -> Answer:
            for kind in kinds:
                self._count(kind, points(*arguments, **named) if points else 1)
            return evaluate(*arguments, **named)

        return ask

    @property
    def _optimization(self) -> Optimization:
        assert isinstance(self.problem, Optimization)
        return self.problem

    def value(self, x: Vector) -> float:
        value = self.trial_value(x)
        if not math.isfinite(value):
            raise Halt(no_value_at(x) if math.isnan(value) else too_large_at(x))
        return value

    def subgradient(self, x: Vector) -> Vector:
        slope = self.trial_gradient(x)
        if not np.isfinite(slope).all():
            message = f"f has no finite slope at {vector(x)}. Move the start or the box away from that point."
            raise Halt(Trouble(Status.UNDEFINED, message, x))
        return slope

    def trial_value(self, x: Vector) -> float:
        """f(x), or NaN where there is none: for a method that can step back from such a point."""
        self._count("value")
        return self._optimization.objective.value(x)

    def trial_gradient(self, x: Vector) -> Vector:
        """A subgradient, which need not be finite."""
        self._count("gradient")
        return self._optimization.objective.subgradient(x)

    def residual(self, x: Vector) -> Vector:
        """F(x). It may hold NaN, as a method can answer that with a shorter step."""
        assert isinstance(self.problem, Equations)
        self._count("value")
        return self.problem.residual(x)

    def jacobian(self, x: Vector) -> Matrix:
        assert isinstance(self.problem, Equations)
        self._count("gradient")
        return self.problem.jacobian(x)


def too_large_at(x: Vector) -> Trouble:
    message = f"{call('f', x)} is infinite, or too large for a computer's numbers. Keep away from that point."
    return Trouble(Status.DIVERGED, message, x)


def no_value_at(x: Vector, name: str = "f") -> Trouble:
    message = (
        f"{name} has no value at {vector(x)}: look for a division by zero, or a root or logarithm of a negative "
        f"number. Keep the box and the start where {name} is defined."
    )
    return Trouble(Status.UNDEFINED, message, x)
