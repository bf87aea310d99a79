"""A branch integrated by Runge–Kutta steps, up to the edge of the range or the box, or a fold."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.integrate import RK45
from scipy.optimize import brentq

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Status, Trouble
from solvers.common.wording import Voice, number, vector
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.parametric.diagram import Diagram
from solvers.problems.equations import SolvingStep

CRAWL = 1e-5  # of the range: when steps are this short, the method looks whether a fold is the cause


@dataclass(frozen=True, kw_only=True)
class SensitivityStep(SolvingStep):
    t: float
    name: str
    rate: Vector  # x′
    determinant: float
    branch: int
    trail: Matrix  # points (x, t) since the last step; no rows at the start of a branch
    special: SpecialPoint | None = None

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
        size = number(abs(self.t - self.trail[0, -1]), 3)
        moved = f"A Runge–Kutta step of {size} leads to {place}. The drift ‖F‖ is {number(self.value, 2)}."
        return [Phase("integrate", moved), Phase("rate", rate)]


class Integration:
    """Its state is (x, A, δ), laid out in a row."""

    def __init__(
        self, diagram: Diagram, rates: Callable[[float, Vector], Vector], adjugate: Matrix, end: float, longest: float
    ) -> None:
        start, units, accuracy = diagram.start, diagram.curve.units, max(diagram.task.tolerance, 1e-13)
        sizes = np.concatenate([units[:-1], np.full(adjugate.size, abs(adjugate).max()), [abs(start.determinant)]])
        self.ode = RK45(
            rates,
            start.t,
            np.concatenate([start.x, adjugate.ravel(), [start.determinant]]),
            end,
            first_step=min(longest * units[-1] / 2, abs(end - start.t)),
            max_step=longest * units[-1],
            rtol=accuracy,
            atol=accuracy * sizes / 100,
        )
        self._diagram, self._rates, self._is_over = diagram, rates, False
        diagram.branch += 1
        self.last = self._record(start.u, start.tangent[:-1] / start.rise, start.determinant, np.empty((0, len(units))))

    def goes_on(self) -> bool:
        return self.ode.status == "running" and not self._is_over

    def step(self) -> SensitivityStep | None:
        """One step of Dormand and Prince's pair, cut short at the edge of the box. None if it breaks down."""
        ode, diagram, last = self.ode, self._diagram, self.last
        ode.step()
        n, u = len(last.x), np.append(last.x, last.t)
        size, reached = abs(ode.t - last.t) / diagram.curve.units[-1], np.append(ode.y[:n], ode.t)
        if ode.status == "failed" or (ode.status == "running" and size < 1e-12):
            place = f"{vector(last.x)}, {diagram.name} = {number(last.t)}"
            message = f"The differential equation breaks down at {place}. F or its Jacobian is singular there."
            self._is_over = diagram.fails(Trouble(Status.STALLED, message, last.x, instead="arclength"))
            return None
        inside = diagram.limits.project(reached)
        if diagram.curve.jump_between and (jump := diagram.curve.jump_between(u, inside)) is not None:
            at = replace(diagram.start, u=u + jump * (inside - u))
            self._is_over = diagram.fails(diagram.ended_by_jump(at))
            return self._record(at.u, last.rate, last.determinant, np.array([u, at.u]))
        special, changed_sign = None, ode.y[-1] * last.determinant < 0
        if changed_sign or size < CRAWL:
            reach = max(3 * diagram.curve.length(reached - u), 0.02)
            special = diagram.special_ahead(u, np.append(last.rate, 1.0) * ode.direction, reach)
        if special and special.kind == "jump":
            self._is_over = diagram.fails(diagram.ended_by_jump(special.point))
            return None
        if special and (special.kind == "fold" or not special.point.rise):
            self._is_over = diagram.fails(diagram.stopped_by(special.point))
            return replace(last, trail=u[None], special=special)
        dense, end = ode.dense_output(), ode.t
        if has_left := self._excess(reached) > 0:
            end = brentq(lambda t: self._excess(np.append(dense(t)[:n], t)), last.t, ode.t)
        times = np.linspace(last.t, end, 6)
        trail, state = np.column_stack([dense(times)[:n].T, times]), dense(end)
        trail[-1] = diagram.limits.project(trail[-1])
        rate = (self._rates(end, state) if has_left else ode.f)[:n]
        self.last = self._record(trail[-1], rate, float(state[-1]), trail, special=special if changed_sign else None)
        self._is_over = diagram.fails(diagram.escape(trail[-1])) or has_left
        return self.last

    def _record(self, u: Vector, rate: Vector, delta: float, trail: Matrix, **more: Any) -> SensitivityStep:
        more |= self._diagram.fields_at(u)
        return SensitivityStep(x=u[:-1], t=u[-1], rate=rate, determinant=delta, trail=trail, **more)

    def _excess(self, u: Vector) -> float:
        """How far x is outside the box, beyond rounding."""
        limits, units = self._diagram.limits, self._diagram.curve.units
        return float((np.maximum(limits.low - u, u - limits.high) / units)[:-1].max()) - 1e-12
