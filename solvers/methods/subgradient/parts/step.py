"""The record of one step of a subgradient method, and the words that these methods share."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Line
from solvers.methods.cutting_planes.parts.duals import Plan
from solvers.methods.subgradient.parts.rules import Stride

REPEAT_AND_ASK = (Line("repeat", "from x = the start, repeat"), Line("ask", "ask for f(x) and a subgradient g", 1))


class Move(NamedTuple):
    origin: Vector
    stride: Stride
    direction: Vector  # the step goes against it
    trial: Vector  # before projection
    landing: Vector

    @property
    def was_projected(self) -> bool:
        return self.trial.tolist() != self.landing.tolist()


@dataclass(frozen=True, kw_only=True)
class SubgradientStep(Step):
    slope: Vector
    previous: float | None  # the value before the step that led here
    was_moved: bool = False  # is this the start, projected?
    plan: Plan | None = None  # if f is a Lagrangian dual, the primal solution that the slope comes from
    move: Move | None = None

    @property
    def steepness(self) -> float:
        return math.hypot(*self.slope)

    @property
    def went_uphill(self) -> bool:
        return self.previous is not None and self.value > self.previous

    def with_move(self, move: Move) -> Self:
        return replace(self, move=move)

    def narrate(self, say: Voice) -> list[Phase]:
        if self.move is None:
            return [self.asking(say)]
        stride = self.move.stride
        length = Phase("length", f"{stride.reason} = {number(stride.length)}.")
        return [self.asking(say), length, Phase("move", f"A step of that length along {say['−g']} {self.arrival()}.")]

    def asking(self, say: Voice) -> Phase:
        if self.plan:
            return Phase("ask", f"{self._answer(say)} {self.plan.sentence} That is g.")
        return Phase("ask", f"{self._answer(say)} A {say['subgradient']} here is g = {say.slope(self.slope)}.")

    def arrival(self) -> str:
        assert self.move is not None
        back = f", which is not feasible, and is projected to {vector(self.move.landing)}"
        return f"leads to {vector(self.move.trial)}{back * self.move.was_projected}"

    def report(self) -> dict[str, Any]:
        return {"primal": self.plan.choices} if self.plan else {}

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
