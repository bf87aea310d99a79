"""The record of one step of a cutting-plane method, and the words that all these methods share."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, agree, call, number, vector
from solvers.core.method import Line
from solvers.numerics.cuts import Cut

ASK_AND_CUT = (
    Line("repeat", "from x₀ = the start, repeat"),
    Line("ask", "ask for f(xₖ) and a subgradient g", 1),
    Line("cut", "add the cut f(xₖ) + g·(z − xₖ)", 1),
)
UNTIL_THE_GAP_CLOSES = Line("stop", "until best − bound ≤ tolerance")


class Answer(NamedTuple):
    """What the oracle said of a point."""

    x: Vector
    value: float
    cut: Cut | None  # of f
    feasibility_cut: Cut | None  # of the most violated constraint, if x is not feasible
    best: float  # the least value at a feasible point, this one included

    @property
    def cuts(self) -> list[Cut]:
        return [cut for cut in (self.cut, self.feasibility_cut) if cut]


class Record(TypedDict):
    """The fields of a step that the model fills in."""

    x: Vector
    value: float
    bound: float | None
    answer: Answer
    expected: float | None


@dataclass(frozen=True, kw_only=True)
class CutStep(Step):
    answer: Answer
    was_moved: bool = False  # is this the start, projected on the linear constraints?
    expected: float | None = None  # the model's height at x, before this step
    next: Vector | None = None  # the point to ask next, if one was chosen
    dropped: tuple[Cut, ...] = ()

    @property
    def focus(self) -> Vector:
        """Without a box, the stopping test looks around this point."""
        return self.x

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
        return {"feasible": self.answer.feasibility_cut is None}

    def quantities(self, sense: int) -> dict[str, Any]:
        """The cut is the plane cut_offset + g·z. A feasibility cut is the constraint's, whatever the sense."""
        quantities: dict[str, Any] = {}
        if cut := self.answer.cut:
            quantities |= {"g": sense * cut.slope, "cut_offset": sense * (cut.value - cut.slope @ cut.point)}
        if cut := self.answer.feasibility_cut:
            quantities |= {"constraint_g": cut.slope, "constraint_offset": cut.value - cut.slope @ cut.point}
        return quantities

    def _answer(self, say: Voice) -> str:
        if (cut := self.answer.feasibility_cut) and cut.constraint is not None:
            subject = "The start" if self.expected is None else "The point"
            return f"{subject} {vector(self.x)} violates constraint {cut.constraint + 1} by {number(cut.value)}."
        if self.expected is None:
            moved = ", moved onto the linear constraints" * self.was_moved
            return f"At the start{moved}, {call('f', self.x)} = {say.value(self.value)}."
        return say.answer(self.x, self.value, "model", self.expected, self.value <= self.answer.best)

    def _cut(self, say: Voice) -> str:
        if self.answer.cut is None:
            return f"That constraint's tangent is a feasibility cut, which rules the point out{self._standing(say)}."
        also = ", and a feasibility cut rules the point out" * bool(self.answer.feasibility_cut)
        return f"The new cut touches f there with slope {say.slope(self.answer.cut.slope)}{also}{self._standing(say)}."

    def _standing(self, say: Voice) -> str:
        if self.bound is None:
            return ""
        if self.gap == math.inf:
            return f". The bound is {say.bound(self.bound)}, but no point has been feasible yet"
        if agree(self.bound, self.answer.best):
            return ". The bound has reached the best value"
        bound, _ = say.enclosure(self.bound, self.answer.best)
        return f". The bound is {bound}: a gap of {number(self.gap, 3)}"
