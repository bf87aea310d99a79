"""Newton's method: x ← x − F′(x)⁻¹F(x), or with damping, the first of 1, ½, ¼, … of that step which lowers ‖F‖."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.curve import norm, solve_or_none
from solvers.methods.homotopy.parts.line_search import Search, backtrack
from solvers.methods.homotopy.parts.newton_step import Move, NewtonStep, no_descent, no_slope, solved
from solvers.problems import Equations

FAR = 1e30  # times the size of the start
LONGEST_CYCLE = 16
PATH = "fixed-point-homotopy"  # offered when this method fails


def newton(task: Task[Equations], damped: bool) -> Steps[NewtonStep]:
    oracle, x = task.oracle, task.problem.start
    residual, visited = oracle.residual(x), [x]
    if not np.isfinite(residual).all():
        return no_value_at(x, "F")
    yield NewtonStep(x=x, value=norm(residual))

    while (misfit := norm(residual)) > task.tolerance:
        jacobian = oracle.jacobian(x)
        if not np.isfinite(jacobian).all():
            return no_slope(x)
        step = solve_or_none(jacobian, -residual)
        if step is None:
            message = (
                f"The Jacobian at {vector(x)} is singular, so the linear model has no single root. Move the start."
            )
            return Trouble(Status.STALLED, message, x, instead=PATH)
        if damped:
            search = backtrack(oracle.residual, x, residual, step, promise=1.0)
        else:
            search = Search([], 1.0, x + step, oracle.residual(x + step))
        if not search.share:
            return no_descent(x, misfit, instead=PATH)
        if np.isnan(search.residual).any():
            return no_value_at(search.x, "F")
        move = Move(x, misfit, x + step, tuple(search.refused), search.share)
        x, residual = search.x, search.residual
        yield NewtonStep(x=x, value=norm(residual), move=move)
        if norm(residual) > task.tolerance and (ending := _gone_astray(x, norm(residual), visited)):
            return ending
        visited.append(x)
    return solved(x, misfit)


def _gone_astray(x: Vector, misfit: float, visited: list[Vector]) -> Ending | None:
    if np.isinf(misfit) or norm(x) > FAR * max(1.0, norm(visited[0])):
        message = f"The points run away: the last is {vector(x)}, where ‖F‖ = {number(misfit, 3)}. Try damping."
        return Ending(Status.DIVERGED, message, instead=PATH)
    stride = norm(x - visited[-1])
    if stride <= 1e-15 * norm(x):
        message = f"Rounding keeps ‖F‖ at {number(misfit, 2)}, at {vector(x, 7)}. Loosen the tolerance."
        return Ending(Status.STALLED, message)
    for period, earlier in enumerate(visited[: -LONGEST_CYCLE - 1 : -1], start=1):
        if norm(x - earlier) <= 1e-9 * stride:
            message = f"The method cycles: every {counted(period, 'step')} it is back at {vector(x)}. Move the start."
            return Ending(Status.STALLED, message, instead=PATH)
    return None


NEWTON = Method(
    name="newton",
    title="Newton's method",
    solve=newton,
    takes=Equations,
    options=(Flag("damped", "Damped", "Halve each step until it lowers ‖F‖.", False),),
    tolerance=1e-9,
    max_steps=200,
    pseudocode=(
        Line("begin", "x ← the start"),
        Line("repeat", "repeat"),
        Line("aim", "solve F(x) + F′(x)·d = 0", 1),
        Line("move", "x ← x + d (damped: halve d)", 1),
        Line("stop", "until ‖F(x)‖ ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Replace $F$ by its tangent, and jump to the root of that. The colours are the basins of attraction: each "
        "start is painted by the root at which the method ends from there. Near a root they are solid; where they "
        "meet, the least change of the start changes the answer.",
        guarantee="From close enough to a root with a regular Jacobian, the number of correct digits doubles at each "
        "step. With damping, $\\lVert F \\rVert$ falls at every step.",
        failure="Where the Jacobian is nearly singular the tangent throws it far away, and it may cycle or diverge. "
        "With damping it can come to rest in a dip of $\\lVert F \\rVert$ that is no root.",
        reference="J. M. Ortega and W. C. Rheinboldt, Iterative Solution of Nonlinear Equations in Several Variables "
        "(1970).",
    ),
)
