"""What a step of a smooth method records, and how it is told."""

import math
from dataclasses import dataclass
from typing import Any, Self

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.core.method import Line
from solvers.methods.smooth.parts.line_search import LineSearch, Outcome
from solvers.methods.smooth.parts.points import Point

ASK = Line("ask", "g ← the gradient at xₖ", 1)
SEARCH = Line("search", "xₖ₊₁ ← xₖ + t·d, by a Wolfe line search", 1)
REPEAT = Line("repeat", "repeat until ‖g‖ ≤ tolerance")


@dataclass(frozen=True)
class Direction:
    """A direction to search along: as it stands, the steepest. Subclasses add a memory of earlier steps."""

    d: Vector

    @property
    def is_steepest(self) -> bool:
        return True

    def tell(self, say: Voice) -> Phase:
        return Phase("direction", f"The steepest way {say['downhill']} is d = {say['−g']} = {vector(self.d)}.")

    def report(self) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class Restart(Direction):
    """The steepest direction, taken by a method that has dropped its memory."""

    reason: str

    def tell(self, say: Voice) -> Phase:
        return Phase("restart", f"{self.reason}: restart with d = {say['−g']} = {vector(self.d)}.")

    def report(self) -> dict[str, Any]:
        return {"restart": True}


@dataclass(frozen=True, kw_only=True)
class DescentStep(Step):
    point: Point
    direction: Direction | None  # none from the point that passes the test
    search: LineSearch | None

    @classmethod
    def of(cls, point: Point, direction: Direction | None = None, search: LineSearch | None = None) -> Self:
        return cls(x=point.x, value=point.value, point=point, direction=direction, search=search)

    def narrate(self, say: Voice) -> list[Phase]:
        active = int(self.point.active.sum())
        bounds = f", leaving out {counted(active, 'unknown')} held by the box" if active else ""
        gradient = f"g = {say.slope(self.point.g)} has length {number(self.point.gradient_norm)}{bounds}"
        asked = Phase("ask", f"{call('f', self.x)} = {say.value(self.value)}, and {gradient}.")
        if not (self.direction and self.search):
            return [asked]
        return [asked, self.direction.tell(say), Phase("search", _tell_search(say, self.search))]

    def report(self) -> dict[str, Any]:
        report: dict[str, Any] = {"gradient_norm": self.point.gradient_norm}
        if self.direction and self.search:
            report |= {"length": self.search.taken.length, **self.direction.report()}
        return report

    def quantities(self, sense: int) -> dict[str, Any]:
        quantities: dict[str, Any] = {"g": sense * self.point.gradient}
        if self.direction and self.search:
            quantities |= {"d": self.direction.d, "step_size": self.search.taken.length / math.hypot(*self.direction.d)}
        return quantities


def _tell_search(say: Voice, search: LineSearch) -> str:
    trials, taken = counted(len(search.trials), "trial"), search.taken
    step = f"After {trials}, a step of {number(taken.length, 3)}"
    gain = f"f {say['falls']} by {number(abs(search.start.value - taken.value), 3)}"
    is_level = abs(taken.slope) < 1e-12 * abs(search.start.slope)
    slopes = f"from {say.value(search.start.slope, 3)} to {'0' if is_level else say.value(taken.slope, 3)}"
    if taken.value >= search.start.value:
        gain = "the change in f is lost in rounding"
    return {
        Outcome.WOLFE: f"{step} meets both conditions: {gain}, and the slope goes {slopes}.",
        Outcome.BOUND: f"{step} ends at the box before the slope has flattened: {gain}.",
        Outcome.PARTIAL: f"In {trials} the slope is never flat enough, so take the best: {gain}.",
        Outcome.FAILED: f"In {trials} along d, f never improves.",
        Outcome.UNBOUNDED: f"After {trials}, f still {say['falls']}, beyond any reasonable range.",
    }[search.outcome]
