"""The records of steps that put a cone or a parabola under f, and their captions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, counted, number, vector


class Point(NamedTuple):
    """A point of the graph of f, or of a model of it."""

    x: Vector
    value: float


@dataclass(frozen=True, kw_only=True)
class MinorantStep(Step):
    symbol: ClassVar[str] = "K"
    best: float
    tip: Point | None  # the envelope's lowest point; None if the values contradict the constant
    dropped: Sequence[int] = ()  # the steps whose minorants go
    # `Hypothesis.watch` fills in the rest.
    constant: float = math.nan  # K or M
    earlier_constant: float = math.nan  # less, if this step has raised an adaptive K
    epsilon: float = 0.0
    probes: tuple[Point, ...] = ()
    place: str = ""  # how the caption opens, if x was not the envelope's lowest point
    expected: float | None = None  # if it was: the envelope's height there

    @property
    def is_stuck(self) -> bool:
        return self.tip is not None and np.array_equal(self.tip.x, self.x)

    def claim(self, box: Box) -> tuple[float, Box]:
        """A level, and the region in which f is claimed to stay above it."""
        return -math.inf if self.bound is None else self.bound, box

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"tip": self.tip.x, "tip_height": sense * self.tip.value} if self.tip else {}

    def proviso(self) -> str:
        return "" if self.proved else f"if {self.symbol} is large enough, "

    def evaluation(self, say: Voice) -> Phase:
        if self.expected is None:
            return Phase("ask", f"{self.place}{call('f', self.x)} = {say.value(self.value)}.")
        return Phase("ask", say.answer(self.x, self.value, "envelope", self.expected, self.value <= self.best))

    def raising(self) -> list[Phase]:
        change = f"from {number(self.earlier_constant)} to {number(self.constant)}"
        is_raised = self.constant != self.earlier_constant
        if self.probes:
            outcome = f"raise K {change}" if is_raised else f"leave K at {number(self.constant)}"
            return [Phase("constant", f"Chords to it and to {counted(len(self.probes), 'point')} nearby {outcome}.")]
        return [Phase("constant", f"A steep chord to this point raises K {change}.")] if is_raised else []

    def outlook(self, say: Voice, tip: Point) -> str:
        return f"The envelope is now {say['lowest']} at {vector(tip.x)}{self.bracket(say)}"

    def bracket(self, say: Voice) -> str:
        """The end of a sentence about the envelope's lowest point."""
        assert self.bound is not None
        if self.best == math.inf:
            return f", so {self.proviso()}the {say['minimum']} is not {say['below']} {say.bound(self.bound)}."
        gap = number(self.best - self.bound, 3)
        return f", so {self.proviso()}the {say['minimum']} is {say.between(self.bound, self.best)}: a gap of {gap}."


@dataclass(frozen=True, kw_only=True)
class ConeStep(MinorantStep):
    kept: int | None = None  # how many cones stay, if the method ever drops any
    has_cone: bool = True  # not if x was chosen under a K that its own value has raised

    @property
    def is_stuck(self) -> bool:
        return self.has_cone and super().is_stuck

    def report(self) -> dict[str, Any]:
        return {"lipschitz": self.constant} | ({} if self.kept is None else {"cones": self.kept})

    def narrate(self, say: Voice) -> list[Phase]:
        phases = [self.evaluation(say), *self.raising()]
        where = f"ε = {number(self.epsilon)} {say['below']} that" if self.epsilon else "there"
        cone = f"A cone of slope K = {number(self.constant)} goes {where}"
        if self.tip is None:
            return [*phases, Phase("cone", f"{cone}, but it passes {say['above']} a value of f.")]
        if self.has_cone:
            phases.append(Phase("cone", f"{cone}: {self.proviso()}f cannot pass {say['below']} it."))
        else:
            phases[-1] = Phase("constant", f"{phases[-1].sentence} It was chosen under the old K, so it gets no cone.")
        if self.dropped:
            gone = f"{counted(len(self.dropped), 'cone')} that raised the envelope too little"
            phases.append(Phase("drop", f"Drop {gone}, which leaves {self.kept}."))
        return [*phases, Phase("tip", self.outlook(say, self.tip))]


class UnprovedStep(Step):
    def narrate(self, say: Voice) -> list[Phase]:
        start = f"At the start, {call('f', self.x)} = {say.value(self.value)}."
        return [Phase("constant", "Time ran out while the constant was being proved."), Phase("ask", start)]
