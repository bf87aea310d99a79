"""Levenberg and Marquardt's method, as a trust region: the step minimises the quadratic model within the radius.

That step solves (JᵀJ + λI)p = −Jᵀr for some λ ≥ 0. With λ = 0 it is the Gauss–Newton step; as λ grows it shortens, and
turns towards steepest descent.
"""

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.steps import ASK, EITHER_MODEL, JUDGE, REPEAT, FitStep
from solvers.methods.fitting.parts.trust_region import (
    ACCEPTABLE,
    HESSIAN,
    Proposal,
    first_radius,
    gain_ratio,
    model_at,
    next_radius,
)
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.overdetermined import LEAST_SQUARES

MOST_ITERATIONS = 50
PATH_POINTS = 70


@well_conditioned
def levenberg_marquardt(task: Task[Fit], hessian: str = "gauss-newton") -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r and their Jacobian J
    radius = first_radius(here)
    while not here.is_stationary:  # until Jᵀr = 0, to the tolerance
        model = model_at(here, hessian)  # m(p) = ‖r + Jp‖²; Newton's adds p·(Σ rᵢ∇²rᵢ)p
        step = more_sorensen(model, radius)  # (JᵀJ + λI)p = −Jᵀr, for the least λ ≥ 0 with ‖p‖ ≤ radius
        if here.rounding_hides(model.decrease(step.p)):
            break
        there = here.moved_by(step.p)
        rho = gain_ratio(here, there, model.decrease(there.x - here.x))  # (f(θ) − f(θ + p)) / (m(0) − m(p))
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)  # ‖p‖/4 if ρ < ¼; doubled if ρ > ¾ on the boundary
        here = there if rho > ACCEPTABLE else here
    return (yield from last_step(here))


def more_sorensen(model: QuadraticModel, radius: float) -> Proposal:
    """The model's minimiser in the ball, by Newton's method on 1/‖z(λ)‖ = 1/radius, which is nearly linear in λ."""
    if model.is_positive_definite and norm(model.newton_point) <= radius:
        return Proposal(model, model.newton_point, "Take the full step, which is inside the trust region")

    # If B is indefinite, λ is counted from where B + λI is singular. It starts too small, and rises to the answer.
    shift = max(0.0, -float(model.curvatures.min()))
    curvatures, g = model.curvatures + shift, model.g / radius
    damping = max(float((abs(g) - curvatures).max()), np.finfo(float).tiny)
    for _ in range(MOST_ITERATIONS):
        z = -g / (curvatures + damping)
        if norm(z) <= 1 + 1e-9:
            break
        damping += (norm(z) - 1) * norm(z) ** 2 / float(z @ (z / (curvatures + damping)))
    if shift and norm(z) < 1:  # the "hard case": no slope along the axis that curves down, so go along it
        z[np.argmin(curvatures)] += np.sqrt(1 - z @ z)
    return Proposal(model, radius * z, f"Go to the best point of the boundary (λ = {number(damping + shift, 2)})")


def exact_path(model: QuadraticModel, reach: float) -> Matrix:
    """That minimiser for every radius: z(λ) = −g/(B + λI). With no minimum to end at, it goes well beyond `reach`."""
    end = model.newton_point if model.is_positive_definite else more_sorensen(model, 2 * reach).z
    curvatures = model.curvatures - min(0.0, model.curvatures.min())
    slope = norm(model.g) / norm(end)
    dampings = np.geomspace(100 * max(slope, curvatures.max()), max(curvatures.min() / 100, 1e-9 * slope), PATH_POINTS)
    path = -model.g / (curvatures + dampings[:, None])
    return np.vstack([0 * end, path[np.linalg.norm(path, axis=1) < norm(end)], end])


LEVENBERG_MARQUARDT = Method(
    name="levenberg-marquardt",
    title="Levenberg–Marquardt",
    solve=levenberg_marquardt,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(HESSIAN,),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(REPEAT, ASK, EITHER_MODEL, Line("step", "p ← its minimiser with ‖p‖ ≤ Δ", 1), *JUDGE),
    explanation=Explanation(
        idea="Replace each residual by its tangent, and the sum of squares becomes a quadratic model, "
        "$\\|r + Jp\\|^2$. That is true only nearby, so minimise it within a trust region. If $f$ falls as predicted, "
        "the gain ratio is near 1 and the region grows; if not, it shrinks, and the step turns downhill.",
        guarantee="If the model is smooth and the parameters stay bounded, the gradient tends to 0 from any start. "
        "Near a fit with no residuals and independent parameters, the correct digits double at each step.",
        failure="It finds the nearest valley, which need not be the deepest. When the residuals stay large the model "
        "has the wrong curvature, and the end is slow.",
        reference="K. Levenberg (1944); D. W. Marquardt (1963); J. J. Moré, Lecture Notes in Mathematics 630 (1978); "
        "J. J. Moré and D. C. Sorensen, SIAM Journal on Scientific and Statistical Computing 4 (1983).",
    ),
)
