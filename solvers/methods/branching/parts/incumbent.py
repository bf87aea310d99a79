"""The best feasible point so far. Its value bounds the minimum from above, and decides what can be pruned."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.core.method import Task
from solvers.formula.arrays.function import Stack
from solvers.methods.branching.parts.lifting import Lifted
from solvers.numerics.local_solve import Conditions, local_solve
from solvers.numerics.restoring import NEWTON_STEPS, SPARING, restored
from solvers.problems import Optimization

NEARLY_WHOLE = 1e-6


class Trial(NamedTuple):
    x: Vector
    value: float
    fault: str  # why it does not count; nothing if it is feasible
    is_best: bool = False
    origin: str = "relaxation"  # or "rounding", "search", "start"


class Incumbent:
    def __init__(self, task: Task[Optimization], lifted: Lifted, searches: bool) -> None:
        self.task, self.problem = task, task.problem
        self.x: Vector | None = None
        self.value, self.violation = math.inf, 0.0
        self.has_whole_values = lifted.has_whole_values
        self._searches = searches and bool(lifted.terms)  # a linear problem is solved as in the textbook
        self._boxes, self._next_search = 0, 1
        self._asked = task.oracle.counted(self.problem.violations)  # counted with f, at the same point

    @property
    def level(self) -> float:
        """A box whose bound is this high holds nothing that is worth finding."""
        within_tolerance = math.nextafter(self.value - self.task.tolerance, math.inf)
        if self.has_whole_values and abs(self.value) < 2**52:
            return min(within_tolerance, math.nextafter(self.value - 1, math.inf))
        return within_tolerance

    def lower_bound(self, least: float) -> float:
        """On the minimum, given the least bound of a leaf."""
        return min(float(np.ceil(least)) + 0.0 if self.has_whole_values else least, self.value)

    def try_near(self, x: Vector, bound: float) -> list[Trial]:
        """The relaxation's own point; then, more and more seldom while they fail, a local search from it."""
        problem, self._boxes = self.problem, self._boxes + 1
        rounded = problem.rounded(x)
        is_whole = abs(rounded - x).max() <= NEARLY_WHOLE
        trials = [self._try(rounded if is_whole else x)]
        if self._boxes == 1 and problem.start_is_given:
            start = problem.rounded(problem.start)
            trials.append(self._try(self._searched(start) if self._searches else start, "start"))
        if not self._searches or bound >= self.level:
            return trials
        if not is_whole:
            trials.append(self._try(rounded, "rounding"))
        is_due = self._boxes >= self._next_search or trials[0].is_best or trials[-1].is_best
        if is_due and not problem.must_be_whole.all():
            trials.append(self._try(self._searched(rounded), "search"))
            self._next_search = self._boxes + min(1 + self._boxes // 3, 25)
        return trials

    def _try(self, x: Vector, origin: str = "relaxation") -> Trial:
        problem, x = self.problem, self._tidied(x)
        value, violations = self.task.oracle.trial_value(x), self._violations(x)
        if not problem.is_whole(x):
            place = int(np.argmax(abs(x - problem.rounded(x)).round(12)))
            return Trial(x, value, f"is not whole in {problem.variables[place]}", origin=origin)
        if (violations > problem.allowances).any():
            return Trial(
                x, value, f"violates constraint {np.argmax(violations / problem.allowances) + 1}", origin=origin
            )
        if not math.isfinite(value):
            return Trial(x, value, "gives f no value", origin=origin)
        # A point that is better only by leaning on the allowance is no better.
        leans = (violations > np.maximum(1e-3 * problem.allowances, self.violation)).any()
        if is_best := value < self.value - self.task.tolerance * (0.5 if leans else 1e-3):
            self.x, self.value, self.violation = x, value, float(violations.max(initial=0))
        return Trial(x, value, "", is_best, origin)

    def _violations(self, x: Vector) -> Vector:
        return self._asked(x) if self.problem.constraints else np.zeros(0)

    def _tidied(self, x: Vector) -> Vector:
        """A point that all but meets the constraints is made to, or its value could pass the true minimum."""
        share = (self._violations(x) / self.problem.allowances).max(initial=0)
        if not (SPARING < share < 10 and self.problem.is_whole(x)):
            return x
        inside = self.task.oracle.counted(restored)(self.problem, x, 3 * NEWTON_STEPS)
        return x if inside is None else inside

    def _searched(self, start: Vector) -> Vector:
        """With the whole unknowns held."""
        problem, oracle, conditions = self.problem, self.task.oracle, None
        box = Box(*(np.where(problem.must_be_whole, start, end) for end in (problem.bounds.low, problem.bounds.high)))
        if problem.constraints:
            functions, are_equalities = zip(*problem.constraints, strict=True)
            stack = Stack(functions)
            conditions = Conditions(
                oracle.counted(stack.values), oracle.counted(stack.jacobian), np.array(are_equalities)
            )
        return local_solve(oracle.trial_value, oracle.trial_gradient, conditions, start, box)
