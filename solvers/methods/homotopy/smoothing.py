"""The smoothing Newton method: Newton's method on H(x, ε) = (Φ_ε(x), ε) = 0, where Φ_ε is Φ with its kinks rounded.

The last equation is aimed not at 0 but at a small multiple of ‖H‖², so that ε stays positive and yet falls
quadratically with the rest.
"""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.curve import norm, solve_or_none
from solvers.methods.homotopy.parts.kinks import jacobian_of, kinked, smoothed, symbol_of, values_of
from solvers.methods.homotopy.parts.line_search import backtrack, cautious_step
from solvers.methods.homotopy.parts.newton_step import Move, NewtonStep, no_descent, no_slope, solved
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity

LEAST_EPSILON = 1e-100  # its square must not vanish


def smoothing_newton(task: Task[Equations], epsilon: float) -> Steps[NewtonStep]:
    oracle, symbol = task.oracle, symbol_of(task.problem)
    sharp, smooth = kinked(task.problem), smoothed(task.problem)
    gamma = 0.5 / max(1.0, epsilon)

    def h(z: Vector) -> Vector:
        return np.append(values_of(smooth, z, oracle), z[-1])

    z = np.append(task.problem.start, epsilon)
    residual, misfit = h(z), norm(values_of(sharp, z[:-1]))
    if not np.isfinite(residual).all() or not np.isfinite(misfit):
        return no_value_at(z[:-1], "F")
    yield NewtonStep(x=z[:-1], value=misfit, symbol=symbol, epsilon=epsilon)

    while not misfit <= task.tolerance:
        jacobian = jacobian_of(smooth, z, oracle)
        if not np.isfinite(jacobian).all():
            return no_slope(z[:-1])
        target = max(gamma * min(1.0, norm(residual)) ** 2 * epsilon, LEAST_EPSILON)
        foreseen = residual[:-1] + jacobian[:, -1] * (target - z[-1])
        newton = solve_or_none(jacobian[:, :-1], -foreseen)
        step = np.append(cautious_step(jacobian[:, :-1], foreseen) if newton is None else newton, target - z[-1])
        search = backtrack(h, z, residual, step, promise=1 - gamma * epsilon)
        if norm(search.residual) > (1 - 1e-9) * norm(residual):
            return no_descent(z[:-1], misfit, symbol)
        refused = tuple(trial[:-1] for trial in search.refused)
        move = Move(z[:-1], misfit, (z + step)[:-1], refused, search.share, newton is not None)
        z, residual = np.append(search.x[:-1], max(search.x[-1], target)), search.residual
        misfit = norm(values_of(sharp, z[:-1]))
        yield NewtonStep(x=z[:-1], value=misfit, move=move, symbol=symbol, epsilon=float(z[-1]))
    return solved(z[:-1], misfit, symbol)


SMOOTHING_NEWTON = Method(
    name="smoothing-newton",
    title="Smoothing Newton",
    solve=smoothing_newton,
    takes=(Equations, Complementarity),
    options=(
        Number("epsilon", "First ε", "How far the kinks are rounded off at the start.", 1.0, above=1e-12, below=1e12),
    ),
    tolerance=1e-9,
    max_steps=200,
    pseudocode=(
        Line("begin", "H(x, ε) = (Φ rounded by ε, ε)"),
        Line("repeat", "repeat"),
        Line("aim", "Newton on H, aiming ε at γ‖H‖²", 1),
        Line("move", "halve the step until ‖H‖ falls", 1),
        Line("stop", "until ‖Φ(x)‖ ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Round off every kink: $\\max(0, w)$ becomes $(w + \\sqrt{w^2 + \\varepsilon^2})/2$. Then make "
        "$\\varepsilon$ one more unknown, with the equation $\\varepsilon = 0$. Each Newton step moves $x$ and "
        "sharpens the kinks at once, and always has a true Jacobian to work with.",
        guarantee="If the smoothed Jacobians are regular, as they are for a monotone complementarity problem, every "
        "limit point is a solution. Near a regular solution the convergence is quadratic.",
        failure="Elsewhere it can come to rest where the smoothed Jacobian is singular. Only abs, max and min are "
        "rounded: a switch of `if` stays sharp.",
        reference="L. Qi, D. Sun and G. Zhou, A new look at smoothing Newton methods for nonlinear complementarity "
        "problems and box constrained variational inequalities (2000).",
    ),
)
