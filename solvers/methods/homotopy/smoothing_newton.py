"""The smoothing Newton method: Newton's method on H(x, ε) = (Φ_ε(x), ε) = 0, where Φ_ε is Φ with its kinks rounded.

The last equation is aimed not at 0 but at a small multiple of ‖H‖², so that ε stays positive and yet falls
quadratically with the rest.
"""

from functools import partial

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task, a_formula
from solvers.core.options import Choice, Number
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.jacobian_smoothing import LEAST_EPSILON, jacobian_smoothing
from solvers.methods.homotopy.parts.newton.kinks import (
    PROJECTED,
    jacobian_of,
    smoothed,
    symbol_of,
    units_of_phi,
    values_of,
)
from solvers.methods.homotopy.parts.newton.line_search import armijo, levenberg_marquardt
from solvers.methods.homotopy.parts.newton.newton_step import (
    NewtonStep,
    defined_at,
    finite_jacobian,
    no_descent,
    solved,
)
from solvers.methods.homotopy.parts.newton.reformulation import Reformulation
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity


def smoothing_newton(task: Task[Equations], epsilon: float, form: str, residual: str) -> Steps[NewtonStep]:
    """A point is z = (x, ε). In Φ_ε, each max(0, w) has become (w + √(w² + ε²))/2."""
    if residual == "unsmoothed":
        return (yield from jacobian_smoothing(task, epsilon, form))
    oracle, symbol = task.oracle, symbol_of(task.problem)
    sharp, smooth = Reformulation(task.problem, form), smoothed(task.problem, form)
    phi = oracle.counted(sharp.values)  # only ever at a point at which H is counted
    H = oracle.counted(lambda z: np.append(values_of(smooth, z), z[-1]), "value")
    smoothed_jacobian = oracle.counted(partial(jacobian_of, smooth), "gradient")  # (∂Φ_ε/∂x, ∂Φ_ε/∂ε)
    test = RootTest(task, oracle.counted(sharp.jacobian, "gradient"), sharp.functions)
    gamma, x = 0.5 / max(1.0, epsilon), task.problem.start
    z = np.append(x, epsilon)
    units = np.append(np.fmax(units_of_phi(task.problem), abs(smoothed_jacobian(z)[:, -1]) / 4), 1)  # usually 1
    Hz, unrounded = defined_at(x, H(z)), defined_at(x, phi(x))
    yield sharp.record(NewtonStep(x=x, value=norm(unrounded), symbol=symbol, epsilon=epsilon))
    while not test.passes(x, unrounded):  # until both ‖Φ(x)‖ and Newton's step on Φ are small
        J, size = finite_jacobian(x, smoothed_jacobian(z)), norm(Hz / units)
        target = max(gamma * min(1.0, size) ** 2 * epsilon, LEAST_EPSILON)  # H(z) + H′(z)·d = (0, target)
        V, r = J[:, :-1] / units[:-1, None], (Hz[:-1] + J[:, -1] * (target - z[-1])) / units[:-1]
        dx = solve_or_none(V, -r)
        d = np.append(levenberg_marquardt(V, r, task.problem)[0] if dx is None else dx, target - z[-1])
        move = armijo(H, z, Hz, d, units, decrease=1 - gamma * epsilon)
        if norm(move.residual / units) > (1 - 1e-9) * size:
            return no_descent(test, x, unrounded, symbol, point=sharp.point(x))
        x, Hz, before = move.x[:-1], move.residual, norm(unrounded)
        z, unrounded = np.append(x, max(move.x[-1], target)), phi(x)
        move = move.in_x()._replace(is_newton=dx is not None)
        step = NewtonStep(x=x, value=norm(unrounded), move=move, before=before, symbol=symbol, epsilon=float(z[-1]))
        yield sharp.record(step)
    return solved(test, x, unrounded, symbol, sharp.point(x))


def only_bounds(problem: Equations) -> str | None:
    has_more = isinstance(problem, Complementarity) and problem.constraints
    return "can round off only the projection onto a box, so it takes no constraints" if has_more else None


SMOOTHING_NEWTON = Method(
    name="smoothing-newton",
    title="Smoothing Newton",
    solve=smoothing_newton,
    takes=(Equations, Complementarity),
    needs=(a_formula, only_bounds),
    options=(
        Number("epsilon", "First ε", "How far the kinks are rounded off at the start.", 1.0, above=1e-12, below=1e12),
        Choice(
            "form",
            "Complementarity as",
            "The equations Φ that are rounded off. P projects onto the set. Typed equations are solved as they stand.",
            "min",
            choices={"min": "min(x, F)", **PROJECTED},
        ),
        Choice(
            "residual",
            "Residual",
            "With the unsmoothed one, only the Jacobian is rounded, and ε is halved as ‖Φ‖ falls.",
            "smoothed",
            choices={"smoothed": "smoothed, with ε an unknown", "unsmoothed": "unsmoothed: Φ itself"},
        ),
    ),
    tolerance=1e-9,
    tolerance_on="residual",
    max_steps=200,
    pseudocode=(
        Line("begin", "H(x, ε) = (Φ rounded by ε, ε)"),
        Line("repeat", "repeat"),
        Line("aim", "Newton, with the rounded Jacobian", 1),
        Line("move", "halve the step until it gains; lower ε", 1),
        Line("stop", "until ‖Φ(x)‖ and the step are small"),
    ),
    explanation=Explanation(
        idea="Round off every kink: $\\max(0, w)$ becomes $(w + \\sqrt{w^2 + \\varepsilon^2})/2$. Then make "
        "$\\varepsilon$ one more unknown, with the equation $\\varepsilon = 0$. Each Newton step moves $x$ and "
        "sharpens the kinks at once, and always has a true Jacobian to work with.",
        guarantee="If the smoothed Jacobians are regular, as they are for a monotone complementarity problem, every "
        "limit point is a solution. Near a regular solution the convergence is quadratic.",
        failure="Elsewhere it can come to rest where the smoothed Jacobian is singular. Only abs, max and min are "
        "rounded: a switch of `if` stays sharp. Unlike the paper, we measure very large or small equations, and "
        "$\\varepsilon$ in them, in their own units, and take a Levenberg–Marquardt step where Newton's fails.",
        reference="L. Qi, D. Sun and G. Zhou, A new look at smoothing Newton methods for nonlinear complementarity "
        "problems and box constrained variational inequalities (2000); X. Chen, L. Qi and D. Sun, Mathematics of "
        "Computation 67 (1998).",
    ),
)
