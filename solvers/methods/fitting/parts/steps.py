"""The records of a fit's steps, and their words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, counted, number, numbers_apart
from solvers.core.method import Line
from solvers.methods.fitting.parts.iterates import Iterate, Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.trust_region import ACCEPTABLE, Proposal, next_radius

REPEAT = Line("repeat", "repeat until Jᵀr = 0, to the tolerance")
ASK = Line("ask", "r, J ← the residuals at θ, their Jacobian", 1)
MODEL = Line("model", "quadratic model: m(p) = ‖r + Jp‖²", 1)
EITHER_MODEL = Line("model", "model m(p) = ‖r + Jp‖², or Newton's", 1)
JUDGE = (
    Line("judge", "ρ ← actual / predicted decrease", 1),
    Line("move", "if ρ > 0, θ ← θ + p; resize Δ by ρ", 1),
)
BACKTRACK = Line("judge", "halve p until f falls; θ ← θ + p", 1)

Translate = Callable[[Vector], tuple[Vector, float]]  # from other parameters to θ, with f there


class Trial(NamedTuple):
    """What a method tried from a point, and what came of it."""

    x: Vector
    value: float
    predicted: float  # the model's value there
    accepted: bool
    outcome: str
    action: str = ""  # on a trust region

    @classmethod
    def judged(cls, there: Iterate, predicted: float, rho: float, radius: float, step_size: float) -> Self:
        resized, accepted = next_radius(radius, step_size, rho), rho > ACCEPTABLE
        gained = f"the gain ratio is {number(rho, 3)}" if math.isfinite(rho) else "no gain, or no finite slope"
        region = "shrink" if resized < radius else "double" if resized > radius else "keep"
        action = f"So {'move' if accepted else 'stay'}, and {region} the trust region."
        return cls(there.x, there.f, predicted, accepted, gained, action)

    def translated(self, translate: Translate) -> Self:
        return self._replace(x=translate(self.x)[0], value=translate(self.x)[1])

    def tell(self, value: float, beginning: str) -> list[Phase]:
        is_exact = math.isclose(self.predicted, self.value, rel_tol=1e-11)  # but for rounding
        _, predicted, found = numbers_apart(value, self.value if is_exact else self.predicted, self.value)
        met = f"There f = {found}" if math.isfinite(self.value) else "There f has no finite value"
        phases = [Phase("step", f"{beginning} predicts {predicted}."), Phase("judge", f"{met}: {self.outcome}.")]
        return phases + [Phase("move", self.action)] * bool(self.action)


@dataclass(frozen=True, kw_only=True)
class FitStep(Step):
    cosine: float
    trial: Trial | None = None  # none at the last point
    proposal: Proposal | None = None
    radius: float | None = None  # of the trust region

    @classmethod
    def at(cls, here: Linearization, **more: Any) -> Self:
        return cls(x=here.x, value=here.f, cosine=here.cosine, **more)

    @classmethod
    def in_region(cls, here: Linearization, step: Proposal, there: Iterate, rho: float, radius: float) -> Self:
        trial = Trial.judged(there, here.f - step.model.decrease(there.x - here.x), rho, radius, norm(step.z))
        reason = step.reason + ", cut short by the box" * there.is_cut
        return cls.at(here, trial=trial, proposal=step._replace(reason=reason), radius=radius)

    @classmethod
    def along_line(cls, here: Linearization, model: QuadraticModel, t: float, there: Iterate) -> Self:
        outcome = "lower, so move" if there.f < here.f else "no better, but a full step is taken anyway"
        trial = Trial(there.x, there.f, here.f - model.decrease(there.x - here.x), True, outcome)
        reason, route = "Take the full step to the model's minimiser", None
        if t < 1:
            reason = f"The full step fails; after {counted(round(-math.log2(t)), 'halving')} it reaches a lower point"
            route = np.outer([0, 1], model.newton_point)
        reason += ", or as near as the box allows" * there.is_cut
        return cls.at(here, trial=trial, proposal=Proposal(model, t * model.newton_point, reason, route, "full step"))

    def translated(self, translate: Translate, change: Matrix) -> Self:
        (x, value), step = translate(self.x), self.proposal
        if step:
            axes = change @ (step.model.axes / step.model.scale[:, None])
            step = step._replace(model=replace(step.model, axes=axes, scale=np.ones(len(x))))
        return replace(self, x=x, value=value, trial=self.trial and self.trial.translated(translate), proposal=step)

    def narrate(self, say: Voice) -> list[Phase]:
        here = f"At {say.point(self.x)} the sum of squares is f = {number(self.value)}"
        if not (self.trial and self.proposal):
            return [Phase("ask", here + _reading("cosine", self.cosine))]
        beginning = f"{self.proposal.reason}, where the {self.proposal.model.name} model"
        return [Phase("ask", f"{here}."), *self.trial.tell(self.value, beginning)]

    def report(self) -> dict[str, Any]:
        return {"cosine": self.cosine, "radius": self.radius}


@dataclass(frozen=True, kw_only=True)
class LinearStep(Step):
    slope: float  # the predicted decrease, as a fraction of f or of the most that the region allows
    trial: Trial | None = None
    half_widths: Vector | None = None  # of the trust region, if it is a box in θ

    def translated(self, translate: Translate, change: Matrix) -> Self:
        x, value = translate(self.x)
        return replace(self, x=x, value=value, trial=self.trial and self.trial.translated(translate), half_widths=None)

    def narrate(self, say: Voice) -> list[Phase]:
        here = f"At {say.point(self.x)} the misfit is f = {number(self.value)}"
        if self.trial is None:
            return [Phase("ask", here + _reading("slope", self.slope))]
        beginning = f"The linear program leads to {say.point(self.trial.x)}, where it"
        return [Phase("ask", f"{here}."), *self.trial.tell(self.value, beginning)]

    def report(self) -> dict[str, Any]:
        return {"slope": self.slope}


def _reading(test: str, reading: float) -> str:
    return "." if math.isnan(reading) else f", and the test's {test} is {number(reading, 2)}."
