"""The semismooth Newton method: Newton's method on Φ(x) = 0, with the Jacobian of whichever piece of Φ is active."""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.formula.convexity import prove_convex
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.kinks import PROJECTED, symbol_of, units_of_phi
from solvers.methods.homotopy.parts.newton.line_search import armijo, levenberg_marquardt
from solvers.methods.homotopy.parts.newton.newton_step import (
    NewtonStep,
    defined_at,
    finite_jacobian,
    no_descent,
    solved,
)
from solvers.methods.homotopy.parts.newton.reformulation import OnConvexSet, reformulated
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity

POOR_STEP = 1e-3  # a smaller fraction of Newton's step than this is compared with Levenberg and Marquardt's


def semismooth_newton(task: Task[Equations], form: str) -> Steps[NewtonStep]:
    """For complementarity, Φᵢ = min(xᵢ, Fᵢ), or xᵢ + Fᵢ − √(xᵢ² + Fᵢ²). For typed equations, Φ = F."""
    equations, x, symbol = reformulated(task.problem, form), task.problem.start, symbol_of(task.problem)
    phi = task.oracle.counted(equations.values, "value")
    active_jacobian = task.oracle.counted(equations.jacobian, "gradient")
    r, test, units = (
        defined_at(x, phi(x)),
        RootTest(task, active_jacobian, equations.functions),
        units_of_phi(task.problem),
    )
    yield equations.record(NewtonStep(x=x, value=norm(r), symbol=symbol))
    while not test.passes(x, r):  # until both ‖Φ(x)‖ and Newton's step are small
        V = finite_jacobian(x, active_jacobian(x))
        d = solve_or_none(V, -r)  # Φ(x) + V·d = 0
        move = None if d is None else armijo(phi, x, r, d, units)
        if move is None or move.size < POOR_STEP:
            d, decrease = levenberg_marquardt(V / units[:, None], r / units, task.problem)
            other = armijo(phi, x, r, d, units, decrease)._replace(is_newton=False)
            move = other if move is None or norm(other.residual / units) < norm(move.residual / units) else move
        if norm(move.residual / units) > (1 - 1e-9) * norm(r / units):
            instead = None if isinstance(equations, OnConvexSet) else "smoothing-newton"
            return no_descent(test, x, r, symbol, instead, point=equations.point(x))
        yield equations.record(
            NewtonStep(x=move.x, value=norm(move.residual), move=move, before=norm(r), symbol=symbol)
        )
        x, r = move.x, move.residual
    return solved(test, x, r, symbol, equations.point(x))


def a_convex_set(problem: Equations) -> str | None:
    if not isinstance(problem, Complementarity):
        return None
    for place, (function, equality) in enumerate(problem.constraints, start=1):
        if not (function.affine() or (not equality and prove_convex(function, problem.bounds))):
            return f"needs a convex set, and constraint {place} is not proved convex"
        if {"abs", "max", "min"} & function.kinds:
            return f"needs smooth constraints: type each piece of constraint {place} as a constraint of its own"
    return None


SEMISMOOTH_NEWTON = Method(
    name="semismooth-newton",
    title="Semismooth Newton",
    solve=semismooth_newton,
    takes=(Equations, Complementarity),
    needs=(a_convex_set,),
    options=(
        Choice(
            "form",
            "Complementarity as",
            "The function Φ of a = x and b = F that is 0 where both are at least 0 and one is 0. Typed equations are "
            "solved as they stand. P projects onto the set. With constraints, the first two are both x − P(x − F).",
            "fischer-burmeister",
            choices={"fischer-burmeister": "a + b − √(a² + b²)", "min": "min(a, b)", **PROJECTED},
        ),
    ),
    tolerance=1e-9,
    tolerance_on="residual",
    max_steps=200,
    pseudocode=(
        Line("begin", "x ← the start"),
        Line("repeat", "repeat"),
        Line("aim", "V ← a Jacobian; solve Φ + V·d = 0", 1),
        Line("move", "halve d until ‖Φ‖ falls; x ← x + d", 1),
        Line("stop", "until ‖Φ(x)‖ and the step are small"),
    ),
    explanation=Explanation(
        idea="To ask that $x_i \\ge 0$, $F_i \\ge 0$ and one of them be 0 is to ask that $\\min(x_i, F_i) = 0$: an "
        "equation $\\Phi = 0$ with a kink. Newton's method needs no change for it: take the Jacobian of the piece that "
        "is active. With a box, $F_i$ may be positive at the lower bound and negative at the upper. On any convex set, "
        "with projection $P$, the equation is $x = P(x - F(x))$.",
        guarantee="If $\\Phi$ is built from smooth pieces and all their Jacobians at the solution are regular, "
        "convergence from nearby is quadratic, even when the solution lies on a kink.",
        failure="The line search can come to rest where $\\lVert \\Phi \\rVert$ has a local minimum, or a kink, that "
        "is no solution. The square of Fischer and Burmeister's function is smooth, so it jams less often than min. "
        "Unlike Qi and Sun, we halve the step, and try Levenberg and Marquardt's where Newton's fails.",
        reference="L. Qi and J. Sun, A nonsmooth version of Newton's method (1993); A. Fischer, A special Newton-type "
        "optimization method (1992); S. M. Robinson, Normal maps induced by linear transformations (1992).",
    ),
)
