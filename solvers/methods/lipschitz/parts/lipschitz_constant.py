"""The hypothesis that cones rest on, |f(x) − f(y)| ≤ K·‖x − y‖ + ε: where K comes from, and how it can fail."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step, Steps, Trouble
from solvers.common.wording import call, number, numbers_apart, vector
from solvers.core.method import Task
from solvers.methods.lipschitz.parts.audit import Missed, point_below
from solvers.methods.lipschitz.parts.hypothesis import Hypothesis
from solvers.methods.lipschitz.parts.obstacles import explain, show_obstacle, why_no_pair
from solvers.methods.lipschitz.parts.proofs import constant_of, modulus_of
from solvers.methods.lipschitz.parts.proofs.constant import Constant, Obstacle
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.problems import Optimization

_LARGEST = 1e150
_GROUNDS = {
    "proved": "was proved by interval arithmetic",
    "typed": "was taken on trust",
    "adaptive": "was only guessed from the values seen, so a narrow valley could have been missed",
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
    _seen: Matrix = field(init=False)  # a column for each point: x, then the value
    _count: int = 0

    def __post_init__(self) -> None:
        self.problem = self.task.problem
        self._seen = np.empty((self.problem.size + 1, 64))

    @property
    def has_evidence(self) -> bool:
        """An adaptive K needs at least one chord."""
        return self.source != "adaptive" or self._count > 1

    @property
    def grounds(self) -> str:
        pair = f", with ε = {number(self.epsilon)}," if self.epsilon else ""
        return f"The constant K = {number(self.constant)}{pair} {_GROUNDS[self.source]}."

    def update(self, x: Vector, value: float) -> float:
        """K, once this value is known. A chord that is too steep raises an adaptive K, and refutes a typed one."""
        if self.source != "proved":
            slope, other = self._steepest_chord(Point(x, value))
            if self._count == self._seen.shape[1]:
                self._seen = np.hstack([self._seen, self._seen])
            self._seen[:, self._count] = *x, value
            self._count += 1
            while self.source == "adaptive" and self.constant < min(self.growth * slope, _LARGEST):
                self.constant *= self.growth
            if slope > self.constant * (1 + 1e-6):
                self.refutation = self.refutation or self._too_steep(other, Point(x, value))
        return max(self.constant, 1e-200)  # formulas divide by it

    def forget(self, steps: tuple[int, ...]) -> None:
        """Leave the points of these steps out of later chords."""
        if self.source != "proved":
            self._seen[:-1, steps] = math.inf

    def objection(self, bound: float, region: Box) -> Ending | None:
        if self.epsilon:
            modulus = modulus_of(self.problem, self.epsilon)
            ends = [Point(modulus.nodes[i : i + 1], modulus.heights[i]) for i in modulus.worst_chord(self.constant)]
            reach = self.constant * (1 + 1e-6) * float(ends[1].x[0] - ends[0].x[0]) + self.epsilon
            if self.source == "typed" and abs(ends[1].value - ends[0].value) > reach:
                return self._too_steep(*ends)
            return self._missed(bound, region, ends[0].x)
        found = constant_of(self.problem, self.norm)
        if isinstance(found, Obstacle):
            return self._missed(bound, region, None) if found.kind == "unproved" else explain(found, self.problem)
        if self.source == "adaptive":  # it is not expected to hold everywhere, only not to hide the optimum
            return self._missed(bound, region, found.steepest_at)
        return self._steeper(found)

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

    def _too_steep(self, first: Point, second: Point) -> TooSteep:
        run = float(np.linalg.norm(first.x - second.x, self.norm))
        slope, constant = numbers_apart((abs(first.value - second.value) - self.epsilon) / run, self.constant)
        ends = numbers_apart(first.x[0], second.x[0]) if len(first.x) == 1 else [vector(first.x), vector(second.x)]
        allowing = " even after ε is taken off" if self.epsilon else ""
        message = (
            f"From {ends[0]} to {ends[1]} the graph has slope {slope}{allowing}, steeper than K = {constant}, so the "
            "cones cut into f and their bound is worthless. Raise K, or let it be proved."
        )
        return TooSteep(Status.ASSUMPTION_VIOLATED, message, first, second)

    def _steeper(self, found: Constant) -> Trouble | None:
        if found.steepest_seen <= self.constant * (1 + 1e-9):
            return None
        slope, constant = numbers_apart(found.steepest_seen, self.constant)
        message = (
            f"The gap closed, but at {vector(found.steepest_at)} f has slope {slope}, steeper than K = {constant}: "
            "the cones may have hidden a better point. Raise K, or let it be proved."
        )
        return Trouble(Status.ASSUMPTION_VIOLATED, message, found.steepest_at)

    def _missed(self, bound: float, region: Box, hint: Vector | None) -> Missed | None:
        if (x := point_below(self.problem, bound, region, hint)) is None:
            return None
        say, value = self.problem.voice, self.problem.objective.value(x)
        found, claimed = say.values(value, bound)
        message = (
            f"The gap closed with K = {number(self.constant)}, but {call('f', x)} = {found} is {say['below']} the "
            f"bound {claimed}: no chord that the run saw was steep enough to give that place away. Let K be proved."
        )
        return Missed(Status.ASSUMPTION_VIOLATED, message, x, value)


Solve = Callable[..., Steps[Step]]


def with_lipschitz_constant(norm: float = math.inf) -> Callable[[Callable[..., Steps[MinorantStep]]], Solve]:
    """Hand a method the K that its options ask for, and watch its run. If there is no K, show why instead."""

    def decorate(method: Callable[..., Steps[MinorantStep]]) -> Solve:
        @wraps(method)
        def solve(task: Task[Optimization], lipschitz: float | str, growth: float, **options: Any) -> Steps[Step]:
            epsilon = _slack(options.pop("epsilon"), task.tolerance) if "epsilon" in options else 0.0
            with task.oracle.uncounted():
                found = _first_constant(task, lipschitz, growth, norm, epsilon)
            if isinstance(found, Trouble):
                return show_obstacle(task, found)
            return found.watch(method(task, found, **options))

        return solve

    return decorate


def _slack(epsilon: float | None, tolerance: float) -> float:
    if epsilon and epsilon >= tolerance:
        raise InputError(f"Slack ε, {epsilon:g}, must be below the tolerance, {tolerance:g}, or the gap cannot close.")
    return epsilon or tolerance / 2


def _first_constant(
    task: Task[Optimization], lipschitz: float | str, growth: float, norm: float, epsilon: float
) -> LipschitzConstant | Trouble:
    if lipschitz == "adaptive":
        return LipschitzConstant(task, 1.0, "adaptive", epsilon=epsilon, growth=growth, norm=norm)
    if lipschitz != "auto":
        return LipschitzConstant(task, float(lipschitz), "typed", epsilon=epsilon, norm=norm)
    if epsilon:
        constant = modulus_of(task.problem, epsilon).constant(epsilon)
        if constant is None:
            return why_no_pair(task.problem, epsilon)
        return LipschitzConstant(task, constant, "proved", epsilon=epsilon)
    if isinstance(found := constant_of(task.problem, norm), Obstacle):
        return explain(found, task.problem)
    return LipschitzConstant(task, found.value, "proved", found.jump + found.rounding, norm=norm)
