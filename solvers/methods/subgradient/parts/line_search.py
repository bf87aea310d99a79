"""The r-algorithm's line search: steps of one size along a ray, until f stops falling."""

import math
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.core.method import Task
from solvers.methods.subgradient.parts.step import norm
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.hull import least_norm
from solvers.numerics.reach import has_run_away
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
    def __init__(self, task: Task[Optimization], step_size: float, units: Vector) -> None:
        self._task, self.feasible = task, FeasibleSet(task.problem, task.oracle, units)
        self._units = units
        self._step_size = self._recent_move = step_size
        self.best, self.trials = math.inf, 0
        self._slopes = deque[Vector](maxlen=task.problem.size + 2)  # where the last searches ended

    def ask(self, x: Vector) -> Point:
        oracle, nearest = self._task.oracle, self.feasible.project(x)
        answer, away = Cut(nearest, oracle.value(nearest), oracle.subgradient(nearest)), (x - nearest) / self._units
        self.best = min(self.best, answer.value)
        if norm(away) <= 1e-14 * abs(x / self._units).max():
            return Point(x, answer.slope, answer)
        return Point(x, answer.slope + 2 * norm(answer.slope * self._units) * (away / norm(away)) / self._units, answer)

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
            if not last.g @ direction > 0 or self._has_run_away(last):
                self._step_size = max(self._step_size, t)
                self._recent_move = max(math.dist(start.x, last.x), FADING * self._recent_move)
                self._slopes.append(last.g)
                return last
        return Ending(
            Status.STALLED, f"After {MOST_TRIALS} trials the line search is not done. Lengthen the first step."
        )

    def way_out(self, start: Point, free: Matrix) -> Point | None:
        """A point better by more than the tolerance, along a direction that is downhill for all the recent slopes.

        In a valley that is far longer than wide, searches gain little even far from the minimum. This test does not
        depend on the units of the unknowns. Each trial that fails adds its slope, as a bundle method's null step does.
        """
        slopes = [start.g, *self._slopes]
        gain = self._task.tolerance + 1e-14 * abs(start.answer.value)
        for _ in range(min(2 * len(start.x) + 2, MOST_RETREATS)):
            rows = np.array(slopes) @ free
            units = np.where(rows.any(axis=0), abs(rows).max(axis=0), 1)
            hull = least_norm(rows / units)
            if hull.distance < 1e-14:
                break
            move = 4 * gain * free @ (hull.descent / units) / hull.distance  # each slope promises 4 gains
            if (ahead := self._try(start.x + move)) is None:
                break
            if ahead.answer.value < start.answer.value - gain:
                while (further := self._try(ahead.x + move)) and further.answer.value < ahead.answer.value:
                    ahead, move = further, 3 * move
                    if self._has_run_away(ahead):
                        break
                self._recent_move = max(self._recent_move, math.dist(start.x, ahead.x))
                return ahead._replace(x=ahead.answer.point, g=ahead.answer.slope)
            slopes.append(ahead.g)
        return None

    def _has_run_away(self, point: Point) -> bool:
        """The search then stops, so that this point is the run's last step."""
        return point.answer.value <= self.best and has_run_away(self._task.problem, point.answer.point)

    def _try(self, x: Vector) -> Point | None:
        """None where f has no value."""
        try:
            return self.ask(x)
        except Halt as halt:
            if not isinstance(halt.ending, Trouble):
                raise
            return None


def _is_past_a_ridge(start: Cut, end: Cut) -> bool:
    """Has f risen by more than its slope at the end can account for? A convex f never does."""
    rise = end.value - start.value
    return rise > max(0.0, float(end.slope @ (end.point - start.point))) * 2 + 1e-9 * abs(start.value)
