"""The record of a step that puts one cone under f, and its captions."""

from dataclasses import dataclass
from typing import Any

from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.methods.lipschitz.parts.hypothesis import Point


@dataclass(frozen=True, kw_only=True)
class ConeStep(Step):
    best: float
    constant: float
    earlier_constant: float  # less, if this value has raised an adaptive K
    epsilon: float = 0.0
    place: str = ""  # how the caption opens, if the point is not the envelope's lowest
    expected: float | None = None  # the envelope's height at x, before this step
    dropped: tuple[int, ...] = ()  # the steps whose cones go
    kept: int | None = None  # how many stay, if the method ever drops any
    tip: Point | None = None  # where the method goes next; None if the cones contradict one another

    def report(self) -> dict[str, Any]:
        return {"lipschitz": self.constant} | ({} if self.kept is None else {"cones": self.kept})

    def narrate(self, say: Voice) -> list[Phase]:
        phases = [Phase("ask", self._answer(say)), *raising(self.earlier_constant, self.constant)]
        cone = f"A cone of slope K = {number(self.constant)} goes there"
        if self.epsilon:
            cone = f"A cone of slope K = {number(self.constant)} goes ε = {number(self.epsilon)} {say['below']} that"
        if self.tip is None:
            return [*phases, Phase("cone", f"{cone}, but it passes {say['above']} a value of f.")]
        phases.append(Phase("cone", f"{cone}: f cannot pass {say['below']} it."))
        if self.dropped:
            gone = f"{counted(len(self.dropped), 'cone')} that brought little news"
            phases.append(Phase("drop", f"Drop {gone}, which leaves {self.kept}."))
        return [*phases, Phase("tip", self._outlook(say, self.tip))]

    def _answer(self, say: Voice) -> str:
        if self.expected is None:
            return f"{self.place}{call('f', self.x)} = {say.value(self.value)}."
        return self.place + say.answer(self.x, self.value, "envelope", self.expected, self.value <= self.best)

    def _outlook(self, say: Voice, tip: Point) -> str:
        assert self.bound is not None
        return f"The envelope is now {say['lowest']} at {vector(tip.x)}{bracket(say, self.best, self.bound)}"


def raising(earlier: float, constant: float) -> list[Phase]:
    if constant == earlier:
        return []
    return [Phase("constant", f"A steep chord to this point raises K from {number(earlier)} to {number(constant)}.")]


def bracket(say: Voice, best: float, bound: float) -> str:
    """The end of a sentence about a model's lowest point."""
    if best == float("inf"):
        return f", so the {say['minimum']} is not {say['below']} {say.bound(bound)}."
    return f", so the {say['minimum']} is {say.between(bound, best)}: a gap of {number(best - bound, 3)}."
