"""Davidenko's differential equation for the solution, completed by Kalaba and Tesfatsion so that nothing is inverted.

With J = ∂F/∂x, its adjugate A, its determinant δ, and B = dJ/da along the path:

    x′ = −A·F_a/δ,   A′ = (A·tr(AB) − ABA)/δ,   δ′ = tr(AB).

F itself is never asked for after the start, so nothing corrects an error once it is made.
"""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.parametric.diagram import STEP_OF_BRANCH, Diagram
from solvers.methods.homotopy.parts.parametric.integration import Integration, SensitivityStep
from solvers.problems.varied import VariedEquations

NUDGE = 1e-5  # for B, a central difference of the exact Jacobian


def davidenko(task: Task[VariedEquations], step: float) -> Steps[SensitivityStep]:
    diagram, n, F_prime = Diagram(task), task.problem.size, task.oracle.jacobian  # F′ = (J, ∂F/∂a)
    start, drift = diagram.start, 0.0  # a first solution, by Newton's method
    if diagram.starts_on_fold:
        return diagram.stopped_by(start)

    def rates(a: float, state: Vector) -> Vector:
        u, A, delta = np.append(state[:n], a), state[n:-1].reshape(n, n), state[-1]
        x_rate = -A @ F_prime(u)[:, -1] / delta
        if not np.isfinite(v := np.append(x_rate, 1.0)).all():
            return np.full(len(state), np.nan)
        h = NUDGE / diagram.curve.widened(u - start.u).length(v)
        AB = A @ (F_prime(u + h * v) - F_prime(u - h * v))[:, :-1] / (2 * h)
        A_rate, delta_rate = (A * AB.trace() - AB @ A) / delta, AB.trace()
        return np.concatenate([x_rate, A_rate.ravel(), [delta_rate]])

    adjugate = start.determinant * np.linalg.inv(F_prime(start.u)[:, :-1])
    for end in task.problem.sweep.ends:
        branch = Integration(diagram, rates, adjugate, end, step)
        yield branch.last
        while branch.goes_on():  # until it leaves the range or the box, or δ reaches 0 at a fold
            if record := branch.step():  # one Runge–Kutta step in (x, A, δ)
                drift = max(drift, record.value)
                yield record
    return diagram.ending(
        f"The branch has left the range or the box. With no corrector, ‖F‖ drifted up to {number(drift, 2)}."
    )


DAVIDENKO = Method(
    name="davidenko",
    title="Davidenko's equation",
    solve=davidenko,
    takes=VariedEquations,
    options=(STEP_OF_BRANCH,),
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "x ← a solution; A ← adj J; δ ← det J"),
        Line("repeat", "repeat"),
        Line("integrate", "one Runge–Kutta step in x, A, δ", 1),
        Line("rate", "x′ ← −A·(∂F/∂a)/δ; also A′, δ′", 1),
        Line("stop", "until the range is crossed"),
    ),
    explanation=Explanation(
        idea="Differentiate $F(x(a), a) = 0$ to get $x' = -J^{-1} F_a$: the sensitivity of the solution to the "
        "constant. The inverse is $A/\\delta$, adjugate over determinant, and these obey differential equations of "
        "their own. So the whole branch is one initial value problem, with no linear system to solve on the way.",
        guarantee="While $\\delta \\ne 0$, the exact solution of the differential equations is the branch. The "
        "tolerance bounds the estimated relative error of each step, not that of the whole.",
        failure="Nothing leads it back to $F = 0$, so errors add up, and it drifts. At a fold $\\delta$ vanishes, the "
        "sensitivity is infinite, and it stops. At a kink of $F$ the Jacobian jumps, which its differential "
        "equation does not see.",
        reference="D. F. Davidenko, On a new method of numerical solution of systems of nonlinear equations (1953); "
        "R. Kalaba and L. Tesfatsion, Complete comparative static differential equations (1981).",
    ),
)
