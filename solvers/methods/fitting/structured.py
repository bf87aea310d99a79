"""Dennis, Gay and Welsch's method: learn the curvature that Gauss–Newton leaves out.

Half the Hessian of f is JᵀJ + S, where S = Σ rᵢ∇²rᵢ. The first term is known, so only S is estimated from the steps.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.methods.fitting.levenberg_marquardt import lowest_within
from solvers.methods.fitting.parts.linearization import Linearization
from solvers.methods.fitting.parts.quadratic import Quadratic
from solvers.methods.fitting.parts.steps import FitStep
from solvers.methods.fitting.parts.trust_region import GAUSS_NEWTON, pseudocode, trust_region
from solvers.problems.fitting import Fit, squares_only


def structured_quasi_newton(task: Task[Fit]) -> Steps[FitStep]:
    missing = np.zeros((task.problem.size, task.problem.size))

    def believe(before: Linearization, here: Linearization) -> tuple[Quadratic, str]:
        """Whichever model, with S or without, would have foretold the last step better."""
        nonlocal missing
        move = here.x - before.x
        surprise = before.gauss_newton.gain(move) - (before.value - here.value)
        helped = abs(surprise - move @ missing @ move) < abs(surprise)
        turning = here.gradient - here.residuals @ before.jacobian  # (J₊ − J)ᵀr₊, which S·move should be
        missing = updated(missing, move, here.gradient - before.gradient, turning)
        return (here.gauss_newton.plus(missing), "corrected") if helped else (here.gauss_newton, GAUSS_NEWTON)

    return trust_region(task, lowest_within, believe)


def updated(missing: Matrix, move: Vector, change: Vector, turning: Vector) -> Matrix:
    """The least change to S after which S·move = turning. `change` is that of the whole gradient."""
    if believed := abs(move @ missing @ move):
        missing = missing * min(1.0, float(abs(move @ turning) / believed))  # S must fade as the residuals do
    if not move @ change > 0:
        return missing
    error, weights = turning - missing @ move, change / (move @ change)
    new = missing + np.outer(error, weights) + np.outer(weights, error) - (error @ move) * np.outer(weights, weights)
    return new if np.isfinite(new).all() else np.zeros_like(new)


STRUCTURED_QUASI_NEWTON = Method(
    name="structured-quasi-newton",
    title="Structured quasi-Newton",
    solve=structured_quasi_newton,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    pseudocode=pseudocode("p ← its lowest point in the trust region", "‖r + Jp‖², + p·Sp if S helped"),
    explanation=Explanation(
        idea="Gauss–Newton leaves out the curvature $S = \\sum r_i \\nabla^2 r_i$, which is large when the residuals "
        "are. Estimate $S$ from how $J$ changes between steps, and add it to the bowl whenever it would have foretold "
        "the last step better.",
        guarantee="The trust region makes it as safe as Levenberg–Marquardt. Near a minimum with a positive definite "
        "Hessian the corrected model converges faster than linearly, even when the residuals stay large.",
        failure="It needs a few steps to learn $S$, and far from the fit what it learns is soon out of date. The "
        "corrected model need not be a bowl.",
        reference="J. E. Dennis, D. M. Gay and R. E. Welsch, ACM Transactions on Mathematical Software 7 (1981).",
    ),
)
