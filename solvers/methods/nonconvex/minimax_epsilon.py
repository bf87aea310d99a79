"""ε-steepest descent for f = max φᵢ: the pieces within ε of the top count too, so a kink is seen before it is met."""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Number
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, a_maximum
from solvers.methods.nonconvex.parts.endings import stalled, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.minimax_step import MinimaxStep
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search
from solvers.problems import Optimization


@with_exact_penalty()
def minimax_epsilon(task: Subproblem, epsilon: float | None) -> Steps[MinimaxStep]:
    f, pieces, tolerance = task.f, Pieces(task.problem.objective, task.oracle), task.tolerance
    x, fx, phi, length = f.start, f.value(f.start), pieces.at(f.start), f.length
    slope = float(np.linalg.norm(phi.gradients[phi.values.argmax()]))
    last_epsilon = task.tolerance_for("value")
    epsilon = epsilon or max(0.1 * slope * f.length, last_epsilon)
    delta = max(0.02 * slope, tolerance)  # w is seldom exactly 0, so ‖w‖ ≤ δ stands for that
    while True:
        active, inactive = phi.split(epsilon)  # φᵢ(x) ≥ f(x) − ε
        hull = least_norm(active.gradients, f.normals(x, epsilon / (active.slope or 1)))  # w
        move = exact_search(f, x, fx, hull.descent, length) if hull.distance > delta else None  # along −w
        yield MinimaxStep(x=x, value=fx, hull=hull, move=move, inactive=inactive, epsilon=epsilon)

        if move:
            x, fx, phi, length = move.landing, move.value, pieces.at(move.landing), move.length
        elif epsilon <= last_epsilon and hull.distance <= tolerance:
            near = f"Pieces within {number(epsilon, 2)} of f"
            return stationary(task, f"{near} have a hull within {number(tolerance, 2)} of 0")
        elif epsilon <= last_epsilon and hull.distance > delta:
            return stalled(task, x, hull.distance)
        else:
            epsilon, delta = epsilon / 2, max(delta / 2, tolerance)


MINIMAX_EPSILON = Method(
    name="minimax-epsilon",
    title="ε-steepest descent",
    solve=minimax_epsilon,
    takes=Optimization,
    needs=(a_maximum,),
    options=(
        Number(
            "epsilon",
            "First ε",
            "Pieces this near to the top count. Left empty, it follows the slope at the start.",
            None,
            above=0,
        ),
    ),
    tolerance=1e-5,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take ∇φ of the ε-active pieces", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("shrink", "if ‖w‖ ≤ δ: halve ε and δ", 1),
        Line("move", "else: exact search along −w", 1),
        Line("stop", "until ε and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="Count every piece within $\\varepsilon$ of the top as active. The direction then lowers all these "
        "$\\varepsilon$-active pieces, and any other has to climb by $\\varepsilon$ before it can stop the step.",
        guarantee="If the pieces are continuously differentiable and the start's level set is bounded, each "
        "$\\varepsilon$ takes finitely many steps, and every limit point is stationary.",
        failure="It is still steepest descent: it zigzags in a narrow smooth valley, and creeps along a curved kink "
        "once $\\varepsilon$ is small.",
        reference=DEMYANOV,
    ),
)
