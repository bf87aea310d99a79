"""Steepest descent for f = max φᵢ, with exact line searches. It sees only the active pieces, and so it can jam."""

from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, a_maximum
from solvers.methods.nonconvex.parts.endings import stationary, steps_shrank
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.feasible_descent import feasible_descent
from solvers.methods.nonconvex.parts.minimax_step import SHORT_STEPS, MinimaxStep, is_short
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search
from solvers.problems import Optimization


@with_exact_penalty()
def minimax_steepest(task: Subproblem) -> Steps[MinimaxStep]:
    f, pieces, tolerance = task.f, Pieces(task.problem.objective, task.oracle), task.tolerance
    x, fx, length, short_steps = f.start, f.value(f.start), f.length, 0
    while True:
        active, inactive = (phi := pieces.at(x)).split(phi.rounding(x, length))  # φᵢ(x) = f(x), but for rounding
        hull = least_norm(active.gradients, f.normals(x))  # w, the least-norm point of the subdifferential
        goes_on = hull.distance > tolerance and short_steps < SHORT_STEPS
        move = exact_search(f, x, fx, hull.descent, length) if goes_on else None  # along −w
        yield MinimaxStep(x=x, value=fx, hull=hull, move=move, inactive=inactive)

        if hull.distance <= tolerance:
            return stationary(task, f"The active gradients' hull is within {number(tolerance, 2)} of 0")
        if move is None:
            return steps_shrank(task, phi, x, hull.distance, length)
        short_steps = short_steps + 1 if is_short(task, move, hull) else 0
        x, fx, length = move.landing, move.value, move.length


def _solve(task: Task[Optimization], constraints: str) -> Steps[MinimaxStep]:
    return feasible_descent(task) if constraints == "feasible" and task.problem.constraints else minimax_steepest(task)


MINIMAX_STEEPEST = Method(
    name="minimax-steepest",
    title="Steepest descent for a maximum",
    solve=_solve,
    takes=Optimization,
    needs=(a_maximum,),
    options=(
        Choice(
            "constraints",
            "Inequalities",
            "A penalty lets the path leave the feasible set. Feasible descent keeps to it, and turns at its boundary.",
            "penalty",
            choices={"penalty": "By an exact penalty", "feasible": "Steepest feasible descent"},
        ),
    ),
    tolerance=1e-5,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take ∇φ of the active pieces", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("move", "exact line search along −w", 1),
        Line("stop", "until w = 0"),
    ),
    explanation=Explanation(
        idea="Where several pieces of $f = \\max \\varphi_i$ are active, that is at the top, the hull of their "
        "gradients is the subdifferential. If $w$ is its nearest point to 0, no direction falls faster than $-w$. Go "
        "that way as far as it helps. For feasible descent, a flat side of the feasible set adds its normal cone to "
        "the hull, and a curved one adds its gradient, so that $-w$ leads inwards.",
        guarantee="Every step lowers $f$, and if $w = 0$ the point is stationary. Nothing is promised of the limit.",
        failure="It cannot see a piece that is just below the top, so it runs into that piece at once, and again from "
        "the other side. The steps can shrink so fast that they add up to a point that is not stationary: it jams.",
        reference=DEMYANOV,
    ),
)
