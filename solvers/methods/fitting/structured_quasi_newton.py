"""Dennis, Gay and Welsch's method: learn the curvature that Gauss–Newton leaves out.

Half the Hessian of f is JᵀJ + S, where S = Σ rᵢ∇²rᵢ. The first term is known, so only S is estimated from the steps.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.fitting.fletcher_xu import dual_of, structured_secant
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

SHARES_OF_DFP = {"factorized-bfgs": 0.0, "factorized-dfp": 1.0}
MOST_CELLS = 5_000_000  # in all the rows' Hessians


@well_conditioned
def structured_quasi_newton(
    task: Task[Fit], correction: str = "dennis-gay-welsch", theta: float = 0.5
) -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r, their Jacobian J, and g = Jᵀr
    radius, S, helped = first_radius(here), np.zeros((task.problem.size, task.problem.size)), False
    L: Matrix | float = 0.0  # a factorised correction adds it to J
    hessians = _row_hessians(here) if correction == "brown-dennis" else np.empty(0)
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
            elif correction == "brown-dennis":
                hessians = row_updates(hessians, s, there.jacobian - here.jacobian, there.scale)
                S = np.tensordot(there.residuals, hessians, 1)
            else:
                fading = min(1.0, abs(float(there.residuals @ here.residuals)) / here.f)  # L must fade as r does
                V, y = there.jacobian + fading * L, structured_secant(here, there)
                L = factorized_update(V, s, y, SHARES_OF_DFP.get(correction, theta)) - there.jacobian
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


def factorized_update(V: Matrix, s: Vector, y: Vector, theta: float) -> Matrix:
    """Xu, Ma and Kong's change of V. VᵀV becomes 1 − θ of its BFGS update plus θ of its DFP, and cannot curve down."""
    Vs, u, d = V @ s, dual_of(V, y), np.sqrt(theta)
    if not (s @ y > 0 and Vs.any()):
        return V
    landing = (1 - d) * Vs / (Vs @ Vs) + d * u / (s @ y)
    landing *= np.sqrt(s @ y) / norm(landing)  # the new Vs
    new = V + np.outer(landing - d * Vs, y / (s @ y)) - (1 - d) * np.outer(Vs, Vs @ V / (Vs @ Vs))
    return new if np.isfinite(new).all() else V


def row_updates(hessians: Matrix, s: Vector, changes: Matrix, scale: Vector) -> Matrix:
    """Powell's symmetric update of each row's Hessian, so that it turns s into the change of that row's gradient."""
    w = scale * (scale * s) / np.square(scale * s).sum()  # the change is least in the scaled parameters
    errors = changes - hessians @ s
    half = (errors - np.outer(errors @ s, w) / 2)[:, :, None] * w
    new = hessians + half + half.transpose(0, 2, 1)
    return new if np.isfinite(new).all() else np.zeros_like(new)


def _row_hessians(here: Linearization) -> Matrix:
    rows, size = here.jacobian.shape
    if rows * size**2 > MOST_CELLS:
        message = f"A Hessian for each of {rows:,} rows would take too much memory. Choose another estimate of S."
        raise Halt(Ending(Status.BUDGET, message))
    return np.zeros((rows, size, size))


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
            "Brown and Dennis estimate each row's Hessian. Gill and Murray update all of JᵀJ + S by BFGS. The "
            "factorised forms correct J instead, so that the model (J + L)ᵀ(J + L) never curves downwards.",
            "dennis-gay-welsch",
            choices={
                "dennis-gay-welsch": "Dennis, Gay and Welsch",
                "gill-murray": "Gill and Murray",
                "factorized-bfgs": "Factorised BFGS",
                "factorized-dfp": "Factorised DFP",
                "factorized-broyden": "A blend of those two",
                "brown-dennis": "Brown and Dennis",
            },
        ),
        Number(
            "theta",
            "Share of DFP, θ",
            "The model's matrix is 1 − θ of the BFGS update plus θ of the DFP update.",
            0.5,
            only_with=("correction", ("factorized-broyden",)),
            above=0,
            below=1,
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
