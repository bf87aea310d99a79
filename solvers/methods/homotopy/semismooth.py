"""The semismooth Newton method: Newton's method on Φ(x) = 0, with the Jacobian of whichever piece of Φ is active."""

from functools import partial

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.curve import norm, solve_or_none
from solvers.methods.homotopy.parts.kinks import jacobian_of, kinked, symbol_of, values_of
from solvers.methods.homotopy.parts.line_search import backtrack, cautious_step, promise_of
from solvers.methods.homotopy.parts.newton_step import Move, NewtonStep, no_descent, no_slope, solved
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity

FEEBLE = 1e-3  # a smaller share of Newton's step than this is compared with the cautious step


def semismooth_newton(task: Task[Equations], form: str) -> Steps[NewtonStep]:
    oracle, x, symbol = task.oracle, task.problem.start, symbol_of(task.problem)
    functions = kinked(task.problem, form)
    phi = partial(values_of, functions, oracle=oracle)
    residual = phi(x)
    if not np.isfinite(residual).all():
        return no_value_at(x, "F")
    yield NewtonStep(x=x, value=norm(residual), symbol=symbol)

    while (misfit := norm(residual)) > task.tolerance:
        jacobian = jacobian_of(functions, x, oracle)
        if not np.isfinite(jacobian).all():
            return no_slope(x)
        step, is_newton = solve_or_none(jacobian, -residual), True
        search = None if step is None else backtrack(phi, x, residual, step, promise=1.0)
        if step is None or search is None or search.share < FEEBLE:
            downhill = cautious_step(jacobian, residual)
            other = backtrack(phi, x, residual, downhill, promise_of(jacobian, residual, downhill))
            if step is None or search is None or norm(other.residual) < norm(search.residual):
                step, search, is_newton = downhill, other, False
        if norm(search.residual) > (1 - 1e-9) * misfit:
            return no_descent(x, misfit, symbol, instead="smoothing-newton")
        move = Move(x, misfit, x + step, tuple(search.refused), search.share, is_newton)
        x, residual = search.x, search.residual
        yield NewtonStep(x=x, value=norm(residual), move=move, symbol=symbol)
    return solved(x, misfit, symbol)


SEMISMOOTH_NEWTON = Method(
    name="semismooth-newton",
    title="Semismooth Newton",
    solve=semismooth_newton,
    takes=(Equations, Complementarity),
    options=(
        Choice(
            "form",
            "Complementarity as",
            "The function Φ of a = x and b = F that is 0 where both are at least 0 and one is 0. Typed equations are "
            "solved as they stand.",
            "fischer-burmeister",
            choices={"fischer-burmeister": "a + b − √(a² + b²)", "min": "min(a, b)"},
        ),
    ),
    tolerance=1e-9,
    max_steps=200,
    pseudocode=(
        Line("begin", "x ← the start"),
        Line("repeat", "repeat"),
        Line("aim", "V ← a Jacobian; solve Φ + V·d = 0", 1),
        Line("move", "halve d until ‖Φ‖ falls; x ← x + d", 1),
        Line("stop", "until ‖Φ(x)‖ ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="To ask that $x_i \\ge 0$, $F_i \\ge 0$ and one of them be 0 is to ask that $\\min(x_i, F_i) = 0$: an "
        "equation $\\Phi = 0$ with a kink. Newton's method needs no change for it: take the Jacobian of the piece that "
        "is active. With a box, $F_i$ may be positive at the lower bound and negative at the upper.",
        guarantee="If $\\Phi$ is built from smooth pieces and all their Jacobians at the solution are regular, "
        "convergence from nearby is quadratic, even when the solution lies on a kink.",
        failure="The line search can come to rest where $\\lVert \\Phi \\rVert$ has a dip, or a crease, that is no "
        "solution. Fischer and Burmeister's function has no creases in its square, so it jams less often than min.",
        reference="L. Qi and J. Sun, A nonsmooth version of Newton's method (1993); A. Fischer, A special Newton-type "
        "optimization method (1992).",
    ),
)
