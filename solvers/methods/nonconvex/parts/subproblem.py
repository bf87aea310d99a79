"""What a method of this family is handed: the problem in well-chosen units, with constraints weighted against f."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Halt
from solvers.core.method import Task
from solvers.core.oracle import too_large_at
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.penalty import in_units, multiple, penalty_function
from solvers.problems import Optimization
from solvers.problems.optimization import Restriction
from solvers.problems.scale import Quantity

UNLIKE = 100  # unknowns whose sizes differ by this factor may get units of their own
FIRST_WEIGHT = 3  # times the slope of f over that of the constraint


@dataclass(frozen=True, kw_only=True)
class Subproblem(Task[Optimization]):
    """Its objective is f or the penalty function, and its constraints are those that the method takes itself."""

    f: BoxProblem
    allowances: Vector  # the violation of each of those constraints that counts as feasible

    @property
    def last_radius(self) -> float:
        return self.f.last_radius(self.tolerance_for("ratio"))


class Scaling:
    """The units of the unknowns, a typical length in those units, and the weight of each constraint."""

    def __init__(self, task: Task[Optimization], keeps_inequalities: bool) -> None:
        self.task, problem, scale = task, task.problem, task.problem.scale
        self.units = self._units()
        lengths = scale.lengths / self.units
        # A tiny start is a true length only if f is steep to match.
        self.length = float(lengths.min() if problem.box else max(lengths.max(), min(1, 1 / scale.slope)))
        self.slopes = np.array(scale.functions) / math.hypot(*(scale.short_lengths / self.units))  # of constraints
        self.is_kept = np.array([keeps_inequalities and not each.equality for each in problem.constraints], dtype=bool)
        self.weights = self._first_weights(np.minimum(lengths, 1)) if problem.constraints else np.empty(0)

    @property
    def is_plain(self) -> bool:
        return bool((self.units == 1).all())

    def subproblem(self, x: Vector, accuracy: float, is_off_limits: Callable[[Vector], bool]) -> Subproblem:
        """From x. `accuracy` tightens the tolerances on lengths and values."""
        task, problem, units = self.task, self.task.problem, self.units
        constraints = [Restriction(in_units(c, units), equality) for c, equality in problem.constraints]
        weighted = list(zip(self.weights, constraints, self.is_kept, strict=True))
        inner = replace(
            problem,
            objective=penalty_function(in_units(problem.objective, units), [(t, c) for t, c, k in weighted if not k]),
            constraints=tuple(Restriction(multiple(t, c.function), False) for t, c, k in weighted if k),
            start=x / units,
            box=problem.box and Box(problem.box.low / units, problem.box.high / units),
        )

        lowest = math.inf

        def value(z: Vector) -> float:
            nonlocal lowest
            found = task.oracle.trial_value(z)
            if math.isnan(found) or (found < lowest and is_off_limits(z * units)):
                return math.inf
            if (lowest := min(lowest, found)) == -math.inf:
                raise Halt(too_large_at(z))
            return found

        tolerance = task.tolerance_for("slope" if self.is_plain else "value")
        others: tuple[Quantity, ...] = ("value", "ratio")
        ratios = {each: accuracy * task.tolerance_for(each) / tolerance for each in others}
        f, allowances = BoxProblem(value, inner.start, inner.box, self.length), self.weights * problem.allowances
        return Subproblem(inner, task.oracle, tolerance, task.random, ratios, f=f, allowances=allowances[self.is_kept])

    def _units(self) -> Vector:
        """Each unknown's own length, if the slopes of f are much more alike in those units. Powers of 2 are exact."""
        lengths, f = self.task.problem.scale.lengths, self.task.oracle.trial_value
        if lengths.max() >= UNLIKE * lengths.min():
            changes = np.array([self._change(f, [-move, move]) for move in np.diag(lengths / 2)])
            changes, slopes = np.log(changes[changes > 0]), np.log(changes / lengths)[changes > 0]
            if np.ptp(changes) < np.ptp(slopes) - math.log(10) if len(changes) > 1 else self.task.problem.box:
                return np.ldexp(np.ones(len(lengths)), np.log2(lengths).round().astype(int))
        return np.ones(len(lengths))

    def _first_weights(self, short: Vector) -> Vector:
        """Slopes are taken over a short way, since a start of 10⁶ may be only an offset. In doubt a weight is low."""
        moves, way, oracle = Box(-short, short).sample(9)[1:] * self.units, math.hypot(*short), self.task.oracle
        changes = [self._change(oracle.counted(c.value), moves) for c, _ in self.task.problem.constraints]
        ratios = (self._change(oracle.trial_value, moves) or way) / np.maximum(way * self.slopes, changes)
        penalties = [float(f"{FIRST_WEIGHT * ratio:.0e}") for ratio in ratios]
        return np.where(self.is_kept, 10 ** np.trunc(np.log10(ratios)), penalties)

    def _change(self, f: Callable[[Vector], float], moves: Iterable[Vector]) -> float:
        """The typical change of a function in these moves from the start."""
        start, box = self.task.problem.start, self.task.problem.box
        changes = abs(np.array([f(box.project(start + move) if box else start + move) for move in moves]) - f(start))
        usable = changes[np.isfinite(changes) & (changes > 0)]
        return float(np.median(usable)) if usable.size else 0.0
