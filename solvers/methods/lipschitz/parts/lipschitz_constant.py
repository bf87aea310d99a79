"""The hypothesis that cones rest on, |f(x) − f(y)| ≤ K·‖x − y‖ + ε: where K comes from, and how it can fail."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial, wraps
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step, Steps, Trouble
from solvers.common.wording import number, numbers_apart, vector
from solvers.core.method import Task
from solvers.formula.python.function import BlackBox
from solvers.methods.lipschitz.parts.hypothesis import Hypothesis, resting_on
from solvers.methods.lipschitz.parts.obstacles import explain, why_no_pair
from solvers.methods.lipschitz.parts.proofs import constant_of, pairs_of
from solvers.methods.lipschitz.parts.proofs.constant import Obstacle
from solvers.methods.lipschitz.parts.pyramids import axis_directions
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.problems import Optimization

_LARGEST = 1e150
_GROUNDS = {
    "proved": "The constant {} was proved by interval arithmetic.",
    "typed": "That holds only if {} is large enough, which was taken on trust.",
    "adaptive": "That holds only if {} is large enough. It was estimated, so a narrow valley could have been missed.",
}


@dataclass(frozen=True)
class TooSteep(Ending):
    """Two points of the graph, with a chord between them that is steeper than K."""

    first: Point
    second: Point


@dataclass
class LipschitzConstant(Hypothesis):
    """K, as it stands. One that is not proved is held against every value that the run sees."""

    growth: float = 2.0
    norm: float = math.inf  # of distances
    nearby: float = 0.0  # how far from each new point an adaptive K is tested too
    _seen: Matrix = field(init=False)  # a column for each point: x, then the value
    _count: int = 0

    def __post_init__(self) -> None:
        self._seen = np.empty((self.task.problem.size + 1, 64))

    @property
    def has_evidence(self) -> bool:
        """An adaptive K needs at least one chord."""
        return self.source != "adaptive" or self._count > 1

    @property
    def grounds(self) -> str:
        pair = f", with ε = {number(self.epsilon)}," if self.epsilon else ""
        return _GROUNDS[self.source].format(f"K = {number(self.constant)}{pair}")

    def update(self, x: Vector, value: float) -> float:
        """K, once this value is known. A chord that is too steep raises an adaptive K, and refutes a typed one."""
        if self.source != "proved":
            slope, other = self._steepest_chord(Point(x, value))
            if self._count == self._seen.shape[1]:
                self._seen = np.hstack([self._seen, self._seen])
            self._seen[:, self._count] = *x, value
            self._count += 1
            self.probes = self._asked_around(x) if self.nearby and self._count > 1 else ()
            steepest = max([slope, *(self._steepest_chord(probe)[0] for probe in self.probes)])
            while self.source == "adaptive" and self.constant < min(self.growth * steepest, _LARGEST):
                self.constant *= self.growth
            if slope > self.constant * (1 + 1e-6) and not self.refutation:
                self.refutation = too_steep(other, Point(x, value), self.constant, self.epsilon, self.norm)
        return max(self.constant, 1e-200)  # formulas divide by it

    def _asked_around(self, x: Vector) -> tuple[Point, ...]:
        points = self.task.problem.bounds.project(x + self.nearby * axis_directions(len(x)))
        return tuple(Point(z, self.task.oracle.value(z)) for z in points if (z != x).any())

    def forget(self, steps: list[int]) -> None:
        """Leave the points of these steps out of later chords."""
        if self.source != "proved":
            self._seen[:-1, steps] = math.inf

    def _steepest_chord(self, new: Point) -> tuple[float, Point]:
        if not self._count:
            return 0.0, new
        points, values = self._seen[:-1, : self._count], self._seen[-1, : self._count]
        offsets = abs(points - new.x[:, None])
        runs = offsets.sum(axis=0) if self.norm == 1 else offsets.max(axis=0)
        rises = abs(values - new.value) - (self.epsilon + 2e-13 * abs(new.value))
        slopes = np.divide(rises, runs, out=np.zeros(self._count), where=runs > 0)
        i = int(slopes.argmax())
        return float(slopes[i]), Point(points[:, i].copy(), float(values[i]))


def too_steep(first: Point, second: Point, constant: float, epsilon: float, norm: float) -> TooSteep:
    run = float(np.linalg.norm(first.x - second.x, norm))
    slope, allowed = numbers_apart((abs(first.value - second.value) - epsilon) / run, constant)
    ends = numbers_apart(first.x[0], second.x[0]) if len(first.x) == 1 else [vector(first.x), vector(second.x)]
    allowing = " even after ε is taken off" if epsilon else ""
    message = (
        f"From {ends[0]} to {ends[1]} the graph has slope {slope}{allowing}, steeper than K = {allowed}, so the "
        "cones cut into f and their bound is worthless. Raise K, or let it be proved."
    )
    return TooSteep(Status.ASSUMPTION_VIOLATED, message, first, second)


Solve = Callable[..., Steps[Step]]


def with_lipschitz_constant(norm: float = math.inf) -> Callable[[Callable[..., Steps[MinorantStep]]], Solve]:
    """Hand a method the K that its options ask for, and watch its run. If there is no K, show why instead."""

    def decorate(method: Callable[..., Steps[MinorantStep]]) -> Solve:
        @wraps(method)
        def solve(task: Task[Optimization], lipschitz: float | str, growth: float, **options: Any) -> Steps[Step]:
            epsilon, nearby = options.pop("epsilon", 0.0), options.pop("nearby", None) or 0.0
            epsilon = task.tolerance / 2 if epsilon is None else epsilon
            if epsilon >= task.tolerance:
                task = replace(task, tolerance=_tolerance_above(epsilon, task))
            find = partial(_first_constant, task, lipschitz, growth, norm, epsilon, nearby)
            return resting_on(task, find, lambda constant: method(task, constant, **options))

        return solve

    return decorate


def _tolerance_above(epsilon: float, task: Task[Optimization]) -> float:
    """A typed ε keeps the tolerance from shrinking below it. If the check has asked for more, it comes nearer to ε."""
    stated = task.stated_tolerance or task.tolerance
    if epsilon >= stated:
        raise InputError(
            f"The option epsilon, {epsilon:g}, must be below the tolerance, {stated:g}, for the gap to close. "
            f"Lower it, or set the tolerance to {2 * epsilon:g}."
        )
    usual = stated if task.tolerance_is_given else stated * task.problem.scale.shrinkage("value")
    return min(stated, (1.05 if task.tolerance < usual / 2 else 2) * epsilon)


def _first_constant(
    task: Task[Optimization], lipschitz: float | str, growth: float, norm: float, epsilon: float, nearby: float
) -> LipschitzConstant | Trouble:
    if lipschitz == "auto" and isinstance(task.problem.objective, BlackBox):
        lipschitz = "adaptive"
        task.notices.append("K cannot be proved for a Python function, so it is estimated as the run goes.")
    if lipschitz == "adaptive":
        first = task.problem.scale.shrinkage("slope")
        return LipschitzConstant(task, first, "adaptive", epsilon=epsilon, growth=growth, norm=norm, nearby=nearby)
    if lipschitz != "auto":
        return LipschitzConstant(task, float(lipschitz), "typed", epsilon=epsilon, norm=norm)
    if epsilon:
        constant = pairs_of(task.problem, epsilon, norm).constant(epsilon)
        if constant is None:
            return why_no_pair(task.problem, epsilon)
        return LipschitzConstant(task, constant, "proved", epsilon=epsilon, norm=norm)
    if isinstance(found := constant_of(task.problem, norm), Obstacle):
        return explain(found, task.problem)
    return LipschitzConstant(task, found.value, "proved", found.jump + found.rounding, norm=norm)
