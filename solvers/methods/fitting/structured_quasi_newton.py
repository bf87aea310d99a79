"""Dennis, Gay and Welsch's method: learn the curvature that Gauss–Newton leaves out.

Half the Hessian of f is JᵀJ + S, where S = Σ rᵢ∇²rᵢ. The first term is known, so only S is estimated from the steps.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.fitting.fletcher_xu import bfgs_update, dual_of, structured_secant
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
from solvers.problems.overdetermined import LEAST_SQUARES


@well_conditioned
def structured_quasi_newton(task: Task[Fit], correction: str = "dennis-gay-welsch") -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r, their Jacobian J, and g = Jᵀr
    radius, S, helped = first_radius(here), np.zeros((task.problem.size, task.problem.size)), False
    L: Matrix | float = 0.0  # a factorised correction adds it to J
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
            if correction == "dennis-gay-welsch":  # so that Ss = (J₊ − J)ᵀr₊
                S = secant_update(S, s, there.g - here.g, there.g - there.residuals @ here.jacobian)
            elif correction == "gill-murray":
                S = gill_murray_update(S, there.J, s, there.g - here.g)
            else:
                V = there.jacobian + L * min(
                    1.0, abs(float(there.residuals @ here.residuals)) / here.f
                )  # L fades as r does
                L = factorized_update(V, s, structured_secant(here, there), correction) - there.jacobian
                S = L.T @ L + L.T @ there.jacobian + there.jacobian.T @ L  # so JᵀJ + S = (J + L)ᵀ(J + L)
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


def gill_murray_update(S: Matrix, J: Matrix, s: Vector, y: Vector) -> Matrix:
    """The BFGS update of W = JᵀJ + S, all of which is put down to S."""
    Ws = (J @ s) @ J + S @ s
    new = S + np.outer(y, y / (s @ y)) - np.outer(Ws, Ws / (s @ Ws))
    return new if s @ y > 0 and s @ Ws > 0 and np.isfinite(new).all() else np.zeros_like(S)


def factorized_update(V: Matrix, s: Vector, y: Vector, correction: str) -> Matrix:
    """Yabe and Takahashi's change of V, after which VᵀV is its own BFGS or DFP update, and so cannot curve down."""
    if correction == "factorized-bfgs" or not s @ y > 0:
        new = bfgs_update(V, s, y)
    else:
        u = dual_of(V, y)
        new = V + np.outer(np.sqrt((s @ y) / (u @ u)) * u - V @ s, y / (s @ y))
    return new if new is not None and np.isfinite(new).all() else V


STRUCTURED_QUASI_NEWTON = Method(
    name="structured-quasi-newton",
    title="Structured quasi-Newton",
    solve=structured_quasi_newton,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(
        Choice(
            "correction",
            "Estimate of S",
            "Gill and Murray update all of JᵀJ + S by BFGS. The factorised forms correct J instead, so that the model "
            "(J + L)ᵀ(J + L) never curves downwards.",
            "dennis-gay-welsch",
            choices={
                "dennis-gay-welsch": "Dennis, Gay and Welsch",
                "gill-murray": "Gill and Murray",
                "factorized-bfgs": "Factorised BFGS",
                "factorized-dfp": "Factorised DFP",
            },
        ),
    ),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(
        REPEAT,
        ASK,
        Line("model", "m(p) = ‖r + Jp‖², + p·Sp if S helped", 1),
        Line("step", "p ← its minimiser with ‖p‖ ≤ Δ", 1),
        *JUDGE,
        Line("update", "update S, to match how the slope changed", 1),
    ),
    explanation=Explanation(
        idea="Gauss–Newton leaves out the curvature $S = \\sum r_i \\nabla^2 r_i$, which is large when the residuals "
        "are. Estimate $S$ from how $J$ changes between steps, and add it to the model whenever it would have foretold "
        "the last step better.",
        guarantee="The trust region makes it as safe as Levenberg–Marquardt. Near a minimum with a positive definite "
        "Hessian the corrected model converges faster than linearly, even when the residuals stay large.",
        failure="It needs a few steps to learn $S$, and far from the fit what it learns is soon out of date. The "
        "corrected model need not be convex.",
        reference="J. E. Dennis, D. M. Gay and R. E. Welsch, ACM Transactions on Mathematical Software 7 (1981); "
        "P. E. Gill and W. Murray (1978); H. Yabe and T. Takahashi, Mathematical Programming 51 (1991).",
    ),
)
