"""The records of a fit's steps, and their words."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, number, numbers_apart, vector
from solvers.methods.fitting.parts.quadratic import Quadratic


class Trial(NamedTuple):
    """What a method tried from a point, and what came of it."""

    model: Quadratic
    model_name: str
    reason: str  # how the step was chosen, as the beginning of a sentence
    x: Vector
    value: float
    expected: float  # the model's value there
    accepted: bool
    outcome: str
    radius: float | None = None  # of the trust region
    route: Matrix | None = None  # the path along which the step was sought, in the parameters
    route_name: str = ""


@dataclass(frozen=True, kw_only=True)
class FitStep(Step):
    cosine: float
    trial: Trial | None = None  # None at the last point

    def narrate(self, say: Voice) -> list[Phase]:
        here = f"At θ = {vector(self.x)} the sum of squares is f = {number(self.value)}"
        if self.trial is None:
            return [Phase("ask", f"{here}, and the test's cosine is {number(self.cosine, 2)}.")]
        trial = self.trial
        expected, judgement = _judged(self.value, trial)
        return [
            Phase("ask", f"{here}."),
            Phase("step", f"{trial.reason}, where the {trial.model_name} bowl expects {expected}."),
            judgement,
        ]

    def report(self) -> dict[str, Any]:
        return {"cosine": self.cosine, "radius": self.trial and self.trial.radius}


class LinearTrial(NamedTuple):
    x: Vector
    value: float
    expected: float
    reaches: Vector  # half the widths of the trust region
    accepted: bool
    outcome: str


@dataclass(frozen=True, kw_only=True)
class LinearStep(Step):
    steepness: float  # the expected gain, as a share of f or of the most that the region allows
    trial: LinearTrial | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        here = f"At θ = {vector(self.x)} the misfit is f = {number(self.value)}"
        if (trial := self.trial) is None:
            return [Phase("ask", f"{here}, and the test's slope is {number(self.steepness, 2)}.")]
        expected, judgement = _judged(self.value, trial)
        return [
            Phase("ask", f"{here}."),
            Phase("step", f"The linear program's best point is {vector(trial.x)}, where it expects {expected}."),
            judgement,
        ]

    def report(self) -> dict[str, Any]:
        return {"slope": self.steepness}


def _judged(value: float, trial: Trial | LinearTrial) -> tuple[str, Phase]:
    """The expected value, with as many digits as the phase that tells what was found."""
    _, expected, found = numbers_apart(value, trial.expected, trial.value)
    met = f"There f = {found}" if math.isfinite(trial.value) else "There f has no finite value"
    return expected, Phase("judge", f"{met}: {trial.outcome}.")
