"""Fletcher and Xu's hybrid: Gauss–Newton while f falls by a fifth a step, and BFGS when it does not.

If the residuals tend to 0, f keeps falling by large shares, and Gauss–Newton is at its best. If they do not, the
shares dwindle, and BFGS learns the curvature that Gauss–Newton lacks.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.parts.line_search import search_along_lines
from solvers.methods.fitting.parts.linearization import Linearization
from solvers.methods.fitting.parts.quadratic import Quadratic
from solvers.methods.fitting.parts.steps import FitStep
from solvers.methods.fitting.parts.trust_region import GAUSS_NEWTON
from solvers.problems.fitting import Fit, squares_only

BRISK = 0.2


def fletcher_xu(task: Task[Fit]) -> Steps[FitStep]:
    factor: Matrix | None = None  # of B, while BFGS is in use

    def believe(before: Linearization, here: Linearization) -> tuple[Quadratic, str]:
        nonlocal factor
        is_brisk = before.value - here.value >= BRISK * before.value
        previous = before.factor if factor is None else factor
        factor = None if is_brisk else updated(previous, here.x - before.x, _change_of_gradient(before, here))
        if factor is None:
            return here.gauss_newton, GAUSS_NEWTON
        return Quadratic.from_factor(factor, here.gradient, here.scale, here.free), "BFGS"

    return search_along_lines(task, believe)


def _change_of_gradient(before: Linearization, here: Linearization) -> Vector:
    """J₊ᵀJ₊·move + (J₊ − J)ᵀr₊ tells the curvature at the new point better than g₊ − g, if it is positive enough."""
    move, plain = here.x - before.x, here.gradient - before.gradient
    structured = (here.factor @ move) @ here.factor + here.gradient - here.residuals @ before.jacobian
    return structured if move @ structured >= 0.01 * (move @ plain) else plain


def updated(factor: Matrix, move: Vector, change: Vector) -> Matrix | None:
    """The BFGS update of B = factorᵀ·factor, after which B·move = change. None if B could not stay a bowl."""
    image = factor @ move
    if not (move @ change > 0 and image.any()):
        return None
    unit = image / np.linalg.norm(image)
    new = factor + np.outer(unit, change / np.sqrt(move @ change) - unit @ factor)
    return new if np.isfinite(new).all() else None


FLETCHER_XU = Method(
    name="fletcher-xu",
    title="Fletcher–Xu hybrid",
    solve=fletcher_xu,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "r, J ← the residuals at θ, and their slopes", 1),
        Line("model", "bowl ← ‖r + Jp‖² if f fell 20%, else BFGS", 1),
        Line("step", "p ← its bottom; halve until f falls", 1),
        Line("judge", "θ ← θ + p", 1),
        Line("stop", "until r is at right angles to J's columns"),
    ),
    explanation=Explanation(
        idea="Let the run tell what kind of problem it is. While each step takes a fifth off $f$, the residuals seem "
        "to be vanishing, and the Gauss–Newton bowl is used. Otherwise the bowl is updated by BFGS, which learns the "
        "true curvature from the gradients.",
        guarantee="In the end it takes only Gauss–Newton steps if the residuals tend to 0, and only BFGS steps if they "
        "do not. Near a minimum with a positive definite Hessian, either converges faster than linearly.",
        failure="Far from the fit, slow progress need not mean large residuals, and BFGS then discards a good bowl. "
        "Like Gauss–Newton it has no trust region to guard against a nearly singular $J$.",
        reference="R. Fletcher and C. Xu, IMA Journal of Numerical Analysis 7 (1987).",
    ),
)
