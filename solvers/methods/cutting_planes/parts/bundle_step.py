"""The record of one step of the proximal bundle method."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.methods.cutting_planes.parts.inquiry import Answer
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut


class Verdict(NamedTuple):
    expected: float  # the model's height at the point
    promised: float  # how far that is below the centre
    ratio: float  # the true decrease over the promised one
    is_serious: bool


@dataclass(frozen=True, kw_only=True)
class BundleStep(CutStep):
    verdict: Verdict | None  # None at the start
    centre: Answer  # after this step
    alpha: float
    promised: float  # at the next point
    average: Cut | None  # it replaces the dropped cuts

    def narrate(self, say: Voice) -> list[Phase]:
        phases = super().narrate(say)
        if self.verdict:
            phases.insert(2, Phase("judge", self._judgement(self.verdict)))
        return phases

    def _judgement(self, verdict: Verdict) -> str:
        subject = "f with its penalty" if self.answer.wall or self.centre.wall else "f"
        gain = f"{number(100 * verdict.ratio, 3)}% of the promised gain" if verdict.ratio > 0 else "no gain"
        if verdict.is_serious:
            return f"Serious step: {subject} shows {gain}, so the centre moves here."
        return f"Null step: {subject} shows {gain}, so the centre stays at {vector(self.centre.x)}."

    def choice(self, say: Voice, place: str) -> str:
        news = " Two cuts are averaged." if self.average else " An idle cut goes." if self.dropped else ""
        return (
            f"With α = {number(self.alpha, 2)} the bowl is {say['lowest']} at {place}, "
            f"where the model promises a gain of {number(max(self.promised, 0), 3)}.{news}"
        )

    def report(self) -> dict[str, Any]:
        return super().report() | {"serious": self.verdict is None or self.verdict.is_serious}
