"""The record of one step of the proximal bundle method."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.methods.cutting_planes.parts.bundle import Bundle, Trial
from solvers.methods.cutting_planes.parts.step import Answer, CutStep
from solvers.numerics.cuts import Cut


class DescentTest(NamedTuple):
    expected: float  # the model's height at the point
    ratio: float  # the gain ratio: the true decrease over the predicted one
    is_serious: bool


@dataclass(frozen=True, kw_only=True)
class BundleStep(CutStep):
    test: DescentTest | None  # None at the start
    centre: Answer  # after this step
    alpha: float
    predicted: float  # the decrease, at the next point
    average: Cut | None  # it replaces the dropped cuts

    @classmethod
    def of(
        cls,
        bundle: Bundle,
        centre: Answer,
        test: DescentTest | None,
        trial: Trial | None,
        dropped: tuple[Cut, ...],
        average: Cut | None,
    ) -> Self:
        return cls(
            x=bundle.answer.x,
            value=bundle.answer.value,
            bound=min(bundle.bound, bundle.best) if bundle.feasible.box and trial else None,
            answer=bundle.answer,
            expected=test.expected if test else None,
            test=test,
            centre=centre,
            next=trial.x if trial else None,
            alpha=trial.alpha if trial else math.nan,
            predicted=bundle.merit(centre) - trial.height if trial else math.nan,
            dropped=dropped,
            average=average,
        )

    @property
    def focus(self) -> Vector:
        return self.centre.x

    def narrate(self, say: Voice) -> list[Phase]:
        phases = super().narrate(say)
        if self.test:
            phases.insert(2, Phase("judge", self._judgement(self.test)))
        return phases

    def _judgement(self, test: DescentTest) -> str:
        subject = "f with its penalty" if self.answer.feasibility_cut or self.centre.feasibility_cut else "f"
        gain = f"{number(100 * test.ratio, 3)}% of the predicted decrease" if test.ratio > 0 else "no decrease"
        if test.is_serious:
            return f"Serious step: {subject} shows {gain}, so the centre moves here."
        return f"Null step: {subject} shows {gain}, so the centre stays at {vector(self.centre.x)}."

    def choice(self, say: Voice, place: str) -> str:
        news = " Two cuts are averaged." if self.average else " An idle cut goes." if self.dropped else ""
        return (
            f"With α = {number(self.alpha, 2)} the model plus the proximal term is {say['lowest']} at {place}, "
            f"where the model predicts a decrease of {number(max(self.predicted, 0), 3)}.{news}"
        )

    def report(self) -> dict[str, Any]:
        return super().report() | {"serious": self.test is None or self.test.is_serious}
