"""The record of one step of a subgradient method, and the words that these methods share."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.core.method import Line
from solvers.numerics.cuts import Cut

REPEAT_AND_ASK = (Line("repeat", "from x = the start, repeat"), Line("ask", "ask for f(x) and a subgradient g", 1))


def norm(g: Vector) -> float:
    """‖g‖, without the overflow of squaring."""
    return math.hypot(*g.tolist())


class Aim(NamedTuple):
    """The set that a step was projected on, if that was more than the newest cut's half-space."""

    level: float
    cuts: tuple[Cut, ...]
    is_joint: bool  # is the feasible set a part of it?
    binding: int | None  # how many cuts its nearest point lies on; None if there is none within reach
    plain: Vector  # where the plain step lands


class Move(NamedTuple):
    origin: Vector
    value: float  # of f there
    direction: Vector  # the step goes against it
    size: float
    trial: Vector  # before projection
    landing: Vector
    factor: float | None = None  # t, if the step is t·g; its size is then t·‖g‖
    aim: Aim | None = None

    @property
    def was_projected(self) -> bool:
        return self.trial.tolist() != self.landing.tolist()


@dataclass(frozen=True, kw_only=True)
class SubgradientStep(Step):
    slope: Vector
    move: Move | None = None
    reason: str = ""  # how the rule came to the step size
    has_test: bool = False  # can the method tell that it has converged?
    previous: float | None = None  # the value before the step that led here
    was_moved: bool = False  # is this the start, projected?

    @property
    def norm(self) -> float:
        return norm(self.slope)

    @property
    def went_uphill(self) -> bool:
        return self.previous is not None and self.value > self.previous

    @property
    def goes_against_g(self) -> bool:
        """Is the direction the subgradient itself? Only then does a step that goes nowhere show a minimum."""
        return not (self.move and self.move.aim and self.move.aim.binding is not None)

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"g": sense * self.slope} | ({"step_size": self.move.factor or self.move.size} if self.move else {})

    def narrate(self, say: Voice) -> list[Phase]:
        if self.move is None:
            return [self.asking(say)]
        if self.move.aim:
            return [self.asking(say), Phase("length", self.aiming(say)), Phase("move", f"The step {self.arrival()}.")]
        size = Phase("length", f"{self.reason} = {number(self.move.factor or self.move.size)}.")
        step = "A step of t times" if self.move.factor else "A step of that size along"
        return [self.asking(say), size, Phase("move", f"{step} {say['−g']} {self.arrival()}.")]

    def asking(self, say: Voice) -> Phase:
        return Phase("ask", f"{self._answer(say)} A {say['subgradient']} here is g = {say.slope(self.slope)}.")

    def aiming(self, say: Voice) -> str:
        assert self.move is not None and self.move.aim is not None
        aim = self.move.aim
        point = "feasible point" if aim.is_joint else "point"
        tangents = {1: "the tangent", 2: "both kept tangents"}.get(len(aim.cuts), f"all {len(aim.cuts)} kept tangents")
        wanted = f"has {tangents} at {say.value(aim.level)} or {say['below']}"
        if aim.binding is None:
            return f"No {point} within reach {wanted}, so the plain step is taken: t = {number(self.move.size)}."
        on = f" lies on {counted(aim.binding, 'tangent')}, and" * (len(aim.cuts) > 1)
        return f"The nearest {point} that {wanted}{on} gives t = {number(self.move.size)}."

    def arrival(self) -> str:
        assert self.move is not None
        back = f", which is not feasible, and is projected to {vector(self.move.landing)}"
        return f"leads to {vector(self.move.trial)}{back * self.move.was_projected}"

    def _answer(self, say: Voice) -> str:
        if self.previous is None:
            moved = ", projected on the feasible set" * self.was_moved
            return f"At the start{moved}, {call('f', self.x)} = {say.value(self.value)}."
        value, previous = say.values(self.value, self.previous)
        if value == previous:
            return f"{call('f', self.x)} = {value}, the same as before."
        if self.went_uphill:
            return f"{call('f', self.x)} = {value} is worse than {previous}: the last step went {say['uphill']}."
        return f"{call('f', self.x)} = {value} is better than {previous}."
