"""The loop that four methods share: believe a quadratic model within a radius, and let results set the radius."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Line, Task
from solvers.methods.fitting.parts.linearization import (
    Linearization,
    linearize,
    linearize_if_possible,
    residuals_at,
    stuck,
    sum_of_squares,
    verdict,
    within_box,
)
from solvers.methods.fitting.parts.quadratic import Quadratic, length
from solvers.methods.fitting.parts.steps import FitStep, Trial
from solvers.problems.fitting import Fit

WORTH_TAKING, POOR, GOOD = 1e-4, 0.25, 0.75  # shares of the expected gain
GAUSS_NEWTON = "Gauss–Newton"


class Proposal(NamedTuple):
    z: Vector
    reason: str
    route: Matrix | None = None  # a z in each row
    route_name: str = ""


Propose = Callable[[Quadratic, float], Proposal]
Believe = Callable[[Linearization, Linearization], tuple[Quadratic, str]]  # after a move from the first to the second


def trust_region(task: Task[Fit], propose: Propose, believe: Believe | None = None) -> Steps[FitStep]:
    here = linearize(task, task.problem.start, residuals_at(task, task.problem.start))
    model, name = here.gauss_newton, GAUSS_NEWTON
    # Room for the parameters to change by their own size; if they are all but 0, for the curve to reach the data.
    radius = length(here.scale * here.x)
    radius = radius if radius > 1e-3 * math.sqrt(here.removable) else math.sqrt(here.removable)
    while not (ending := verdict(task, here)):
        proposal = propose(model, radius)
        wanted = model.move(proposal.z)
        if not model.gain(wanted) > here.noise / 1000:
            ending = stuck(task, "The trust region has shrunk until rounding hides any gain")
            break
        x = within_box(task, here.x + wanted)
        residuals = residuals_at(task, x)
        value, gain = sum_of_squares(residuals), model.gain(x - here.x)
        share = (here.value - value) / gain if gain > 0 and math.isfinite(value) else -math.inf
        there = linearize_if_possible(task, x, residuals, here) if share > WORTH_TAKING else None
        resized = new_radius(radius, length(proposal.z), share if there else 0)
        trial = Trial(
            model,
            name,
            proposal.reason + ", cut short by the box" * bool(np.any(x != here.x + wanted)),
            x,
            value,
            expected=here.value - gain,
            accepted=there is not None,
            outcome=outcome(share, there is not None, radius, resized),
            radius=radius,
            route=None if proposal.route is None else here.x + model.move(proposal.route),
            route_name=proposal.route_name,
        )
        yield FitStep(x=here.x, value=here.value, cosine=here.cosine, trial=trial)

        radius = resized
        if there:
            model, name = believe(here, there) if believe else (there.gauss_newton, GAUSS_NEWTON)
            here = there
    yield FitStep(x=here.x, value=here.value, cosine=here.cosine)
    return ending


def new_radius(radius: float, stride: float, share: float) -> float:
    if share < POOR:
        return stride / 4
    return 2 * radius if share > GOOD and stride > 0.99 * radius else radius


def outcome(share: float, moves: bool, radius: float, resized: float) -> str:
    gained = f"{number(100 * share, 3)}% of the expected gain" if share > 0 else "no gain"
    gained += ", but no finite slope" * (share > WORTH_TAKING and not moves)
    region = "shrink" if resized < radius else "double" if resized > radius else "keep"
    return f"{gained}, so {'move' if moves else 'stay'}, and {region} the region"


def pseudocode(step: str, bowl: str = "‖r + Jp‖²") -> tuple[Line, ...]:
    return (
        Line("repeat", "repeat"),
        Line("ask", "r, J ← the residuals at θ, and their slopes", 1),
        Line("model", f"bowl ← {bowl}", 1),
        Line("step", step, 1),
        Line("judge", "if f falls, θ ← θ + p; resize the region", 1),
        Line("stop", "until r is at right angles to J's columns"),
    )
