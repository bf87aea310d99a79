"""The hypothesis that cones rest on, |f(x) − f(y)| ≤ K·‖x − y‖ + ε: where K comes from, and how it can fail."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Trouble
from solvers.common.wording import call, number, numbers_apart, vector
from solvers.core.endings import gap_closed, gap_stuck
from solvers.methods.lipschitz.parts.audit import Missed, point_below
from solvers.methods.lipschitz.parts.constant import Constant, Obstacle
from solvers.methods.lipschitz.parts.obstacles import explain
from solvers.methods.lipschitz.parts.proofs import constant_of, modulus_of
from solvers.problems import Optimization

_LARGEST = 1e150
_GROUNDS = {
    "proved": "was proved by interval arithmetic",
    "typed": "was taken on trust",
    "adaptive": "was only guessed from the values seen, so a narrow valley could have been missed",
}


class Point(NamedTuple):
    """A point of the graph of f, or of a model of it."""

    x: Vector
    value: float


@dataclass(frozen=True)
class TooSteep(Ending):
    """Two points of the graph, with a chord between them that is steeper than K."""

    first: Point
    second: Point


@dataclass
class SlopeLimit:
    """K, as it stands. One that is not proved is held against every value that the run sees."""

    problem: Optimization
    constant: float
    source: Literal["proved", "typed", "adaptive"]
    growth: float = 2.0
    norm: float = math.inf  # of distances
    epsilon: float = 0.0
    allowance: float = 0.0  # taken off the bound, for the rounding of f
    _seen: Matrix = field(init=False)  # a column for each point: x, then the value
    _count: int = 0

    def __post_init__(self) -> None:
        self._seen = np.empty((self.problem.size + 1, 64))

    @property
    def proved(self) -> bool:
        return self.source == "proved"

    @property
    def grounds(self) -> str:
        pair = f", with ε = {number(self.epsilon)}," if self.epsilon else ""
        return f"The constant K = {number(self.constant)}{pair} {_GROUNDS[self.source]}."

    def meet(self, new: Point) -> TooSteep | None:
        """Take in a value. A chord that is too steep raises an adaptive K, and refutes a typed one."""
        if self.proved:
            return None
        slope, other = self._steepest_chord(new)
        if self._count == self._seen.shape[1]:
            self._seen = np.hstack([self._seen, self._seen])
        self._seen[:, self._count] = *new.x, new.value
        self._count += 1
        while self.source == "adaptive" and self.constant < min(self.growth * slope, _LARGEST):
            self.constant *= self.growth
        return self._too_steep(other, new) if slope > self.constant * (1 + 1e-6) else None

    def forget(self, index: int) -> None:
        """Leave out the point that was met in this turn."""
        if not self.proved:
            self._seen[:-1, index] = math.inf

    def verdict(self, best: float, bound: float, tolerance: float) -> Ending:
        """The ending of a run whose gap has closed, or can close no further."""
        if objection := self.objection(bound, self.problem.bounds):
            return objection
        if best - bound > tolerance:
            return gap_stuck(best - bound)
        return gap_closed(self.problem.voice, best, bound, self.grounds)

    def objection(self, bound: float, region: Box) -> Ending | None:
        """Before a K that is not proved may end a run, look for what the run never saw."""
        if self.proved:
            return None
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


def slope_limit(
    problem: Optimization, lipschitz: float | str, growth: float, norm: float = math.inf
) -> SlopeLimit | Trouble:
    """The constant to start with, or the reason that there is none."""
    if lipschitz == "adaptive":
        return SlopeLimit(problem, 1.0, "adaptive", growth, norm)
    if lipschitz != "auto":
        return SlopeLimit(problem, float(lipschitz), "typed", norm=norm)
    found = constant_of(problem, norm)
    if isinstance(found, Obstacle):
        return explain(found, problem)
    return SlopeLimit(problem, found.value, "proved", norm=norm, allowance=found.jump + found.rounding)
