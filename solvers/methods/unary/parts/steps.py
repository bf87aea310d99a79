"""The record of a step, and its words."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Line
from solvers.methods.unary.parts.kept import KeptHessian
from solvers.methods.unary.parts.points import Point

REPEAT = Line("repeat", "repeat until ∇f = 0, to the tolerance")
ASK = Line("ask", "ask for ∇f, and each φᵢ = U″(rᵢ)", 1)
SAFEGUARD = "B gave no way down, so all {} terms are given positive curvatures, and B is factorised afresh."


@dataclass(frozen=True, kw_only=True)
class UnaryStep(Step):
    cosine: float
    gradient_norm: float
    kept: Vector | None = None  # the φᵢ in B; none at the last point
    refreshed: Mask | None = None
    factorized: bool = False
    is_safeguarded: bool = False
    cost: float = 0.0  # multiplications, by the authors' count
    move: str = ""  # the step, in words

    @classmethod
    def at(cls, here: Point, **more: Any) -> Self:
        return cls(x=here.x, value=here.f, cosine=here.cosine, gradient_norm=here.gradient_norm, **more)

    @classmethod
    def of(cls, here: Point, B: KeptHessian, move: str, is_safeguarded: bool = False) -> Self:
        """It takes over the cost that B has run up."""
        cost, B.cost = B.cost, 0.0
        marks = {"kept": B.phi, "refreshed": B.refreshed, "factorized": B.factorized}
        return cls.at(here, **marks, is_safeguarded=is_safeguarded, cost=cost, move=move)

    def narrate(self, say: Voice) -> list[Phase]:
        here = f"At {say.point(self.x)} the total loss is {number(self.value, 6)}"
        asked = Phase("ask", f"{here}, and ‖∇f‖ = {number(self.gradient_norm, 2)}.")
        if self.refreshed is None:
            return [asked]
        count, terms = int(self.refreshed.sum()), len(self.refreshed)
        if self.is_safeguarded:
            news = SAFEGUARD.format(terms)
        elif self.factorized:
            news = f"All {terms} terms are refreshed, and B is factorised afresh."
        elif count:
            news = f"Of {terms} terms, refresh {count}: {counted(count, 'rank-one update')}."
        else:
            news = f"All {terms} terms are near enough, so B is kept as it is."
        return [asked, Phase("refresh", news), Phase("step", self.move)]

    def report(self) -> dict[str, Any]:
        refreshed = None if self.refreshed is None else int(np.count_nonzero(self.refreshed))
        return {"cosine": self.cosine, "refreshed": refreshed, "factorized": self.factorized, "cost": self.cost}


def taken(t: float) -> str:
    return "take the whole step" if t == 1 else f"go {number(t, 3)} of the way, where f falls"
