"""Dennis, Gay and Welsch's method: learn the curvature that Gauss–Newton leaves out.

Half the Hessian of f is JᵀJ + S, where S = Σ rᵢ∇²rᵢ. The first term is known, so only S is estimated from the steps.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.levenberg_marquardt import more_sorensen
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.steps import ASK, JUDGE, REPEAT, FitStep
from solvers.methods.fitting.parts.trust_region import (
    ACCEPTABLE,
    first_radius,
    gain_ratio,
    next_radius,
)
from solvers.problems.fitting import Fit, squares_only


@well_conditioned
def structured_quasi_newton(task: Task[Fit]) -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r, their Jacobian J, and g = Jᵀr
    radius, S, helped = first_radius(here), np.zeros((task.problem.size, task.problem.size)), False
    while not here.is_stationary:
        plain = QuadraticModel.least_squares(here.r, here.J, here.scaling)  # ‖r + Jp‖²
        model = plain.plus(S) if helped else plain  # m(p) = ‖r + Jp‖² + p·Sp
        step = more_sorensen(model, radius)  # m's minimiser with ‖p‖ ≤ radius
        if here.rounding_hides(model.decrease(step.p)):
            break
        there = here.moved_by(step.p)
        rho = gain_ratio(here, there, model.decrease(s := there.x - here.x))  # actual over predicted decrease
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)
        if rho > ACCEPTABLE:
            error = plain.decrease(s) - (here.f - there.f)
            helped = bool(abs(error - s @ S @ s) < abs(error))  # would S have made the prediction better?
            S = secant_update(S, s, there.g - here.g, there.g - there.residuals @ here.jacobian)  # Ss = (J₊ − J)ᵀr₊
            here = there
    return (yield from last_step(here))


def secant_update(S: Matrix, s: Vector, y: Vector, wanted: Vector) -> Matrix:
    """The least change to S after which Ss = wanted. y is the change of g over the step s."""
    if believed := abs(s @ S @ s):
        S = S * min(1.0, float(abs(s @ wanted) / believed))  # sizing: S must fade as the residuals do
    if not s @ y > 0:
        return S
    error, w = wanted - S @ s, y / (s @ y)
    new = S + np.outer(error, w) + np.outer(w, error) - (error @ s) * np.outer(w, w)
    return new if np.isfinite(new).all() else np.zeros_like(new)


STRUCTURED_QUASI_NEWTON = Method(
    name="structured-quasi-newton",
    title="Structured quasi-Newton",
    solve=structured_quasi_newton,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(
        REPEAT,
        ASK,
        Line("model", "m(p) = ‖r + Jp‖², + p·Sp if S helped", 1),
        Line("step", "p ← its minimiser with ‖p‖ ≤ Δ", 1),
        *JUDGE,
        Line("update", "update S, so that Sp = (J₊ − J)ᵀr₊", 1),
    ),
    explanation=Explanation(
        idea="Gauss–Newton leaves out the curvature $S = \\sum r_i \\nabla^2 r_i$, which is large when the residuals "
        "are. Estimate $S$ from how $J$ changes between steps, and add it to the model whenever it would have foretold "
        "the last step better.",
        guarantee="The trust region makes it as safe as Levenberg–Marquardt. Near a minimum with a positive definite "
        "Hessian the corrected model converges faster than linearly, even when the residuals stay large.",
        failure="It needs a few steps to learn $S$, and far from the fit what it learns is soon out of date. The "
        "corrected model need not be convex.",
        reference="J. E. Dennis, D. M. Gay and R. E. Welsch, ACM Transactions on Mathematical Software 7 (1981).",
    ),
)
