"""The record of one step of a cutting-plane method, and the words that all these methods share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, agree, call, number, vector
from solvers.core.method import Line
from solvers.methods.cutting_planes.parts.inquiry import Answer
from solvers.numerics.cuts import Cut

ASK_AND_CUT = (
    Line("repeat", "from y = the start, repeat"),
    Line("ask", "ask for f(y) and a subgradient g", 1),
    Line("cut", "add the cut f(y) + g·(x − y)", 1),
)
UNTIL_THE_GAP_CLOSES = Line("stop", "until best − bound ≤ tolerance")


@dataclass(frozen=True, kw_only=True)
class CutStep(Step):
    answer: Answer
    expected: float | None = None  # the model's height at x, before this step
    next: Vector | None = None  # the point to ask next, if one was chosen
    dropped: tuple[Cut, ...] = ()

    @property
    def gap(self) -> float:
        return math.inf if self.bound is None else self.answer.best - self.bound

    def narrate(self, say: Voice) -> list[Phase]:
        phases = [Phase("ask", self._answer(say)), Phase("cut", self._cut(say))]
        return phases if self.next is None else [*phases, Phase("solve", self.choice(say, vector(self.next)))]

    def choice(self, say: Voice, place: str) -> str:
        """Why the method chose its next point."""
        raise NotImplementedError

    def report(self) -> dict[str, Any]:
        primal = {"primal": self.answer.plan.choices} if self.answer.plan else {}
        return {"feasible": self.answer.wall is None, **primal}

    def _answer(self, say: Voice) -> str:
        answer, found = self.answer, f"{call('f', self.x)} = {say.value(self.value)}"
        moved = answer.start is not None and not np.array_equal(answer.start, self.x)
        if answer.wall:
            subject = "The point" if answer.start is None else "The start"
            return (
                f"{subject} {vector(self.x)} violates constraint {answer.violated + 1} by {number(answer.wall.value)}."
            )
        if self.expected is None:
            return f"At the start{', moved onto the linear constraints' * moved}, {found}."
        return say.answer(self.x, self.value, "model", self.expected, self.value <= answer.best)

    def _cut(self, say: Voice) -> str:
        cut, plan = self.answer.cut, self.answer.plan
        if cut is None:
            made = "That constraint's tangent walls the point off"
        elif plan:
            made = f"{plan.sentence} That is the cut's slope"
        else:
            made = f"The new cut touches f there with slope {say.slope(cut.slope)}"
            made += ", and the constraint's tangent walls the point off" * bool(self.answer.wall)
        return f"{made}{self._standing(say)}."

    def _standing(self, say: Voice) -> str:
        if self.bound is None:
            return ""
        if self.gap == math.inf:
            return f". The bound is {say.bound(self.bound)}, but no point has been feasible yet"
        if agree(self.bound, self.answer.best):
            return ". The bound has reached the best value"
        bound, _ = say.enclosure(self.bound, self.answer.best)
        return f". The bound is {bound}: a gap of {number(self.gap, 3)}"
