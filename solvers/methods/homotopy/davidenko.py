"""Davidenko's differential equation for the solution, completed by Kalaba and Tesfatsion so that nothing is inverted.

With J = ∂F/∂x, its adjugate A, its determinant δ, and B = dJ/dt along the path:

    x′ = −A·F_t/δ,   A′ = (A·tr(AB) − ABA)/δ,   δ′ = tr(AB).

F itself is never asked for after the start, so nothing corrects an error once it is made.
"""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import RK45
from scipy.optimize import brentq

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Steps, Trouble
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.branches import LONGEST_STEP, Diagram
from solvers.methods.homotopy.parts.curve import norm
from solvers.methods.homotopy.parts.junction import Special
from solvers.problems.equations import SolvingStep
from solvers.problems.varied import VariedEquations

NUDGE = 1e-5  # for B, a central difference of the exact Jacobian
CRAWL = 1e-5  # of the range: when steps are this short, the method looks whether a fold is the cause


@dataclass(frozen=True, kw_only=True)
class SensitivityStep(SolvingStep):
    t: float
    name: str
    rate: Vector  # x′
    determinant: float
    branch: int
    trail: Matrix  # points (x, t) since the last step; no rows at the start of a branch
    special: Special | None = None

    def report(self) -> dict[str, Any]:
        return {"t": self.t, "branch": self.branch, "sensitivity": self.rate}

    def special_points(self) -> list[dict[str, Any]]:
        special = self.special
        return [{"kind": special.kind, "x": special.point.x, "t": special.point.t}] if special else []

    def narrate(self, say: Voice) -> list[Phase]:
        place = f"{vector(self.x)} at {self.name} = {number(self.t)}"
        rate = f"The determinant δ is {number(self.determinant)}, and the sensitivity x′ is {vector(self.rate)}."
        if special := self.special:
            kind = "fold" if special.kind == "fold" else "branch point"
            rate = f"δ reaches 0 at a {kind}, {self.name} = {number(special.point.t)}. Here x′ is {vector(self.rate)}."
        if not len(self.trail):
            return [Phase("begin", f"Newton's method gives the first solution, {place}."), Phase("rate", rate)]
        stride = number(abs(self.t - self.trail[0, -1]), 3)
        moved = f"A Runge–Kutta step of {stride} leads to {place}. The drift ‖F‖ is {number(self.value, 2)}."
        return [Phase("integrate", moved), Phase("rate", rate)]


def rates(diagram: Diagram, t: float, state: Vector) -> Vector:
    """The right-hand side, for the state (x, A, δ) laid out in a row."""
    n, jacobian = len(diagram.start.x), diagram.curve.jacobian
    y, adjugate, delta = np.append(state[:n], t), state[n:-1].reshape(n, n), state[-1]
    heading = np.append(-adjugate @ jacobian(y)[:, -1] / delta, 1.0)
    if not np.isfinite(heading).all():
        return np.full(len(state), np.nan)
    h = NUDGE / diagram.curve.widened(y - diagram.start.y).length(heading)
    ab = adjugate @ (jacobian(y + h * heading) - jacobian(y - h * heading))[:, :-1] / (2 * h)
    return np.concatenate([heading[:-1], ((adjugate * ab.trace() - ab @ adjugate) / delta).ravel(), [ab.trace()]])


def davidenko(task: Task[VariedEquations], step: float) -> Steps[SensitivityStep]:
    diagram = Diagram.of(task)
    if diagram.starts_on_fold:
        return diagram.stopped_by(diagram.start)
    failures, drifts = [], [0.0]
    for branch, end in enumerate(task.problem.sweep.ends):
        failures.append((yield from _integrate(diagram, end, step, branch, drifts)))
    message = (
        f"The branch has left the range or the box. With no corrector, ‖F‖ drifted up to {number(max(drifts), 2)}."
    )
    return next(filter(None, failures), Ending(Status.CONVERGED, message))


def _integrate(
    diagram: Diagram, end: float, longest: float, branch: int, drifts: list[float]
) -> Generator[SensitivityStep, None, Ending | None]:
    start, units, n = diagram.start, diagram.curve.units, len(diagram.start.x)
    slopes = diagram.curve.jacobian(start.y)[:, :-1]
    adjugate = start.determinant * np.linalg.inv(slopes)
    sizes = np.concatenate([units[:-1], np.full(n * n, abs(adjugate).max()), [abs(start.determinant)]])
    accuracy = max(diagram.task.tolerance, 1e-13)
    ode = RK45(
        partial(rates, diagram),
        start.t,
        np.concatenate([start.x, adjugate.ravel(), [start.determinant]]),
        end,
        first_step=min(longest * units[-1] / 2, abs(end - start.t)),
        max_step=longest * units[-1],
        rtol=accuracy,
        atol=accuracy * sizes / 100,
    )

    def record(y: Vector, rate: Vector, delta: float, trail: Matrix, special: Special | None = None) -> SensitivityStep:
        drifts.append(norm(diagram.task.problem.residual(y)))
        shared: dict[str, Any] = {"name": diagram.name, "branch": branch, "is_answer": not branch, "special": special}
        return SensitivityStep(x=y[:-1], t=y[-1], value=drifts[-1], rate=rate, determinant=delta, trail=trail, **shared)

    y, rate, delta = start.y, start.tangent[:-1] / start.rise, start.determinant
    yield record(y, rate, delta, np.empty((0, n + 1)))
    while ode.status == "running":
        ode.step()
        stride = abs(ode.t - y[-1]) / units[-1]
        reached = np.append(ode.y[:n], ode.t)
        if ode.status == "failed" or (ode.status == "running" and stride < 1e-12):
            message = f"The differential equation breaks down at {vector(y[:-1])}, {diagram.name} = {number(y[-1])}."
            return Trouble(
                Status.STALLED, f"{message} F or its Jacobian is singular there.", y[:-1], instead="arclength"
            )
        special = None
        if ode.y[-1] * delta < 0 or stride < CRAWL:
            reach = max(3 * diagram.curve.length(reached - y), 0.02)
            special = diagram.special_ahead(y, np.append(rate, 1.0) * ode.direction, reach)
        if special and (special.kind == "fold" or not special.point.rise):
            yield record(y, rate, delta, y[None], special)
            return diagram.stopped_by(special.point)
        special = special if ode.y[-1] * delta < 0 else None
        dense, last = ode.dense_output(), ode.t
        if has_left := _excess(diagram, reached) > 0:
            last = brentq(lambda t, dense=dense: _excess(diagram, np.append(dense(t)[:n], t)), y[-1], ode.t)
        times = np.linspace(y[-1], last, 6)
        trail, state = np.column_stack([dense(times)[:n].T, times]), dense(last)
        trail[-1] = diagram.limits.project(trail[-1])
        y, rate, delta = trail[-1], rates(diagram, last, state)[:n] if has_left else ode.f[:n], float(state[-1])
        yield record(y, rate, delta, trail, special)
        if has_left or diagram.escape(y):
            return diagram.escape(y)
    return None


def _excess(diagram: Diagram, y: Vector) -> float:
    """How far x is outside the box, beyond rounding."""
    beyond = np.maximum(diagram.limits.low - y, y - diagram.limits.high) / diagram.curve.units
    return float(beyond[:-1].max()) - 1e-12


DAVIDENKO = Method(
    name="davidenko",
    title="Davidenko's equation",
    solve=davidenko,
    takes=VariedEquations,
    options=(LONGEST_STEP,),
    tolerance=1e-8,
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
        "sensitivity is infinite, and it stops.",
        reference="D. F. Davidenko, On a new method of numerical solution of systems of nonlinear equations (1953); "
        "R. Kalaba and L. Tesfatsion, Complete comparative static differential equations (1981).",
    ),
)
