"""Fletcher and Xu's hybrid: Gauss–Newton while f falls by a fifth a step, and BFGS when it does not."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.fitting.gauss_newton import line_search
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.steps import ASK, BACKTRACK, REPEAT, FitStep
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.overdetermined import LEAST_SQUARES
from solvers.problems.regression.basis import lengths, or_one


@well_conditioned
def fletcher_xu(task: Task[Fit], switch: str = "decrease", secant: str = "structured") -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r, their Jacobian J, and g = Jᵀr
    L = None  # while BFGS is in use, its matrix is B = LᵀL; otherwise B = JᵀJ
    while not here.is_stationary:
        if L is None:
            model = QuadraticModel.least_squares(here.r, here.J, here.scaling)
        else:
            model = QuadraticModel.of(here.g, L, here.scaling, "BFGS")
        t, there = line_search(here, model.minimizer())  # along p = −B⁻¹g, halving until f falls
        if not t and L is None:
            break
        if t:
            yield FitStep.along_line(here, model, t, there)
        s, y = there.x - here.x, structured_secant(here, there) if secant == "structured" else there.g - here.g
        L = here.J if L is None else L
        if switch == "decrease":
            keeps_B = here.f - there.f < 0.2 * here.f
        else:
            keeps_B = switch == "never" or secant_error(L, s, y) <= secant_error(there.J, s, y)
        L = bfgs_update(L, s, y) if t and keeps_B else None
        here = there
    return (yield from last_step(here))


def secant_error(L: Matrix, s: Vector, y: Vector) -> float:
    """Al-Baali and Fletcher's measure of how badly B = LᵀL explains the step. It is 0 if Bs = y."""
    a, b = np.square(dual_of(L, y)).sum() / (s @ y), np.square(L @ s).sum() / (s @ y)  # y·B⁻¹y and s·Bs, over s·y
    return float(np.sqrt(np.maximum(a**2 - 2 / b + 1, 0)))


def dual_of(L: Matrix, y: Vector) -> Vector:
    """L·B⁻¹y, the shortest u with Lᵀu = y."""
    sizes = or_one(lengths(L))
    return np.asarray(lstsq((L / sizes).T, y / sizes))


def structured_secant(here: Linearization, there: Linearization) -> Vector:
    """J₊ᵀJ₊s + (J₊ − J)ᵀr₊ tells the curvature at the new point better than g₊ − g, if it is positive enough."""
    s, plain = there.x - here.x, there.g - here.g
    structured = (there.J @ s) @ there.J + there.g - there.residuals @ here.jacobian
    return structured if s @ structured >= 0.01 * (s @ plain) else plain


def bfgs_update(L: Matrix, s: Vector, y: Vector) -> Matrix | None:
    """The BFGS update of B = LᵀL, after which Bs = y. None if B could not stay positive definite."""
    if not (s @ y > 0 and (L @ s).any()):
        return None
    unit = L @ s / norm(L @ s)
    new = L + np.outer(unit, y / np.sqrt(s @ y) - unit @ L)
    return new if np.isfinite(new).all() else None


FLETCHER_XU = Method(
    name="fletcher-xu",
    title="Fletcher–Xu hybrid",
    solve=fletcher_xu,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(
        Choice(
            "switch",
            "Back to JᵀJ",
            "When to drop the BFGS matrix. Al-Baali and Fletcher keep whichever of the two explains the last step "
            "better. Never is plain BFGS, begun from JᵀJ.",
            "decrease",
            choices={
                "decrease": "When f falls by a fifth",
                "al-baali-fletcher": "When it explains more",
                "never": "Never",
            },
        ),
        Choice(
            "secant",
            "Secant vector",
            "What BFGS makes Bs equal. Bartholomew-Biggs's J₊ᵀJ₊s + (J₊ − J)ᵀr₊ uses the form of a sum of squares.",
            "structured",
            choices={"structured": "Bartholomew-Biggs's", "plain": "The change of gradient"},
        ),
    ),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(
        REPEAT,
        ASK,
        Line("model", "B ← JᵀJ or BFGS's, as the switch says", 1),
        Line("step", "p ← the solution of Bp = −Jᵀr", 1),
        BACKTRACK,
    ),
    explanation=Explanation(
        idea="Let the run tell what kind of problem it is. While each step takes a fifth off $f$, the residuals seem "
        "to be vanishing, and the Gauss–Newton model is used. Otherwise it is updated by BFGS, which learns the "
        "true curvature from the gradients.",
        guarantee="In the end it takes only Gauss–Newton steps if the residuals tend to 0, and only BFGS steps if they "
        "do not. Near a minimum with a positive definite Hessian, either converges faster than linearly.",
        failure="Far from the fit, slow progress need not mean large residuals, and BFGS then discards a good model. "
        "Like Gauss–Newton it has no trust region to guard against a nearly singular $J$.",
        reference="R. Fletcher and C. Xu, IMA Journal of Numerical Analysis 7 (1987); M. Al-Baali and "
        "R. Fletcher, Journal of the Operational Research Society 36 (1985).",
    ),
)
