"""The r-algorithm's line search: steps of one size along a ray, until f stops falling."""

import math
from typing import Any, NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.core.method import Task
from solvers.methods.subgradient.parts.step import norm
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization

QUICK_SEARCH = 3  # a search with more trials than this lengthens them
LONGER = 1.2
MOST_TRIALS, MOST_RETREATS = 400, 20
FADING = 0.7  # how fast a long move is forgotten


class Point(NamedTuple):
    """f is asked only where feasible. Outside, an exact penalty on the distance adds a slope that leads back."""

    x: Vector
    g: Vector  # with the penalty's slope
    answer: Cut  # f and its subgradient at the nearest feasible point

    @property
    def record(self) -> dict[str, Any]:
        return {"x": self.answer.point, "value": self.answer.value, "slope": self.answer.slope, "has_test": True}


class LineSearch:
    def __init__(self, task: Task[Optimization], step_size: float) -> None:
        self._task, self.feasible = task, FeasibleSet(task.problem, task.oracle)
        self._step_size = self._recent_move = step_size
        self.best, self.trials = math.inf, 0

    def ask(self, x: Vector) -> Point:
        oracle, problem, nearest = self._task.oracle, self._task.problem, self.feasible.project(x)
        answer, distance = Cut(nearest, oracle.value(nearest), oracle.subgradient(nearest)), math.dist(x, nearest)
        if answer.value < self.best < math.inf and has_run_away(problem, nearest):
            raise Halt(unbounded(problem, nearest, answer.value))
        self.best = min(self.best, answer.value)
        if distance <= 1e-14 * abs(x).max():
            return Point(x, answer.slope, answer)
        return Point(x, answer.slope + 2 * norm(answer.slope) * (x - nearest) / distance, answer)

    def along(self, start: Point, direction: Vector) -> Point | Ending:
        """A trial is taken back, and shortened, if f has no value there, or if it has leapt over a ridge."""
        # Along an axis that has seldom been squeezed, the usual step would be far longer than any recent move.
        t, last = min(self._step_size, self._recent_move / norm(direction)), start
        self.trials = retreats = 0
        while self.trials < MOST_TRIALS:
            may_retreat = retreats < MOST_RETREATS
            try:
                ahead = self.ask(last.x - t * direction)
            except Halt as halt:
                if not (may_retreat and isinstance(halt.ending, Trouble)):
                    return halt.ending
                ahead = None
            if ahead is None or (may_retreat and _is_past_a_ridge(last.answer, ahead.answer)):
                t, retreats = t / 4, retreats + 1
                continue
            last, self.trials = ahead, self.trials + 1
            t *= LONGER if self.trials >= QUICK_SEARCH else 1
            if not last.g @ direction > 0:
                self._step_size = max(self._step_size, t)
                self._recent_move = max(math.dist(start.x, last.x), FADING * self._recent_move)
                return last
        return Ending(
            Status.STALLED, f"After {MOST_TRIALS} trials the line search is not done. Lengthen the first step."
        )


def _is_past_a_ridge(start: Cut, end: Cut) -> bool:
    """Has f risen by more than its slope at the end can account for? A convex f never does."""
    rise = end.value - start.value
    return rise > max(0.0, float(end.slope @ (end.point - start.point))) * 2 + 1e-9 * abs(start.value)
