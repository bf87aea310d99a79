"""Powell's dogleg: two straight legs stand in for the curve of Levenberg and Marquardt's steps."""

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.steps import ASK, JUDGE, MODEL, REPEAT, FitStep
from solvers.methods.fitting.parts.trust_region import (
    ACCEPTABLE,
    Proposal,
    first_radius,
    gain_ratio,
    next_radius,
    to_boundary,
)
from solvers.problems.fitting import Fit, squares_only


@well_conditioned
def dogleg(task: Task[Fit]) -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r and their Jacobian J
    radius = first_radius(here)
    while not here.is_stationary:  # until Jᵀr = 0, to the tolerance
        model = QuadraticModel.least_squares(here.r, here.J, here.scaling)  # m(p) = ‖r + Jp‖²
        step = dogleg_step(model, radius)  # to the Cauchy point, then on to m's minimiser, while ‖p‖ ≤ radius
        if here.rounding_hides(model.decrease(step.p)):
            break
        there = here.moved_by(step.p)
        rho = gain_ratio(here, there, model.decrease(there.x - here.x))  # (f(θ) − f(θ + p)) / (m(0) − m(p))
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)  # ‖p‖/4 if ρ < ¼; doubled if ρ > ¾ on the boundary
        here = there if rho > ACCEPTABLE else here
    return (yield from last_step(here))


def dogleg_step(model: QuadraticModel, radius: float) -> Proposal:
    downhill, newton = -model.g / norm(model.g), model.newton_point
    cauchy = downhill * norm(model.g) / (downhill @ (model.curvatures * downhill))  # the model's minimiser along −g
    if norm(newton) <= radius:
        z, reason = newton, "Follow both legs to the model's minimiser"
    elif norm(cauchy) >= radius:
        z, reason = radius * downhill, "Follow the first leg, straight downhill, to the boundary"
    else:
        z, reason = to_boundary(cauchy, newton - cauchy, radius), "Turn at the Cauchy point, and stop at the boundary"
    return Proposal(model, z, reason, np.array([0 * cauchy, cauchy, newton]), "the two legs")


DOGLEG = Method(
    name="dogleg",
    title="Dogleg",
    solve=dogleg,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(REPEAT, ASK, MODEL, Line("step", "p ← along the two legs, while ‖p‖ ≤ Δ", 1), *JUDGE),
    explanation=Explanation(
        idea="Go straight downhill as long as the Gauss–Newton model falls, to the Cauchy point; then turn and head "
        "for its minimiser. Stop where this bent path leaves the trust region. One solve serves for every radius.",
        guarantee="Along the path the model only falls and the distance only grows, so each step gains at least as "
        "much in the model as the best step downhill. That is enough for the gradient to tend to 0, if the residuals "
        "are smooth and the parameters stay bounded.",
        failure="When two parameters have nearly the same effect, the minimiser is far off in a meaningless direction, "
        "and the second leg follows it.",
        reference="M. J. D. Powell, A hybrid method for nonlinear equations (1970).",
    ),
)
