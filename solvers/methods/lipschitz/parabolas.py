"""Breiman and Cutler's method: if f curves down by no more than M, a parabola that touches it stays below it.

Unlike a cone, the parabola f(y) + ∇f(y)·(x − y) − (M/2)·‖x − y‖² is nearly level where f is, at a smooth minimum.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.records import Phase, Step, Steps, Trouble
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.core.options import Number, Scale
from solvers.methods.lipschitz.parts.cone_step import bracket
from solvers.methods.lipschitz.parts.constant_options import around_proved
from solvers.methods.lipschitz.parts.curvature import Curvature
from solvers.methods.lipschitz.parts.curvature_limit import curvature_limit
from solvers.methods.lipschitz.parts.hypothesis import Point
from solvers.methods.lipschitz.parts.linear import NOTHING_FEASIBLE, HalfSpaces, linear_constraints
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs import curvature_of
from solvers.problems import Optimization


def parabolas(task: Task[Optimization], curvature: float | str) -> Steps[Step]:
    problem, oracle = task.problem, task.oracle
    limit = curvature_limit(problem, curvature)
    if isinstance(limit, Trouble):
        return (yield from show_obstacle(task, limit))
    new = limit.touching(problem.start, oracle.value(problem.start), oracle.subgradient(problem.start), None)
    model = Paraboloids(problem.bounds, HalfSpaces.of(problem), new)
    best, expected = np.inf, None
    while True:
        if problem.is_feasible(new.point):
            best = min(best, new.value)
        refuted, tip = limit.meet(new), model.lowest()
        if tip is None:
            return NOTHING_FEASIBLE
        bound = min(tip.value, best) - limit.allowance
        yield ParabolaStep(
            x=new.point, value=new.value, bound=None if refuted else bound, proved=limit.proved,
            paraboloid=new, best=best, expected=expected, tip=None if refuted else tip,
        )  # fmt: skip
        if refuted:
            return refuted
        is_stuck = np.array_equal(tip.x, new.point) or best - tip.value < limit.allowance / 100
        if best - bound <= task.tolerance or is_stuck:
            return limit.verdict(best, bound, task.tolerance)
        new, expected = limit.touching(tip.x, oracle.value(tip.x), oracle.subgradient(tip.x), model), tip.value
        model.add(new)


@dataclass(frozen=True, kw_only=True)
class ParabolaStep(Step):
    paraboloid: Paraboloid
    best: float
    expected: float | None  # the envelope's height at x, before this step
    tip: Point | None  # its lowest point, after it; None if the parabolas contradict the values

    def report(self) -> dict[str, Any]:
        return {"curvature": self.paraboloid.curvature}

    def narrate(self, say: Voice) -> list[Phase]:
        if self.expected is None:
            answer = f"To start, {call('f', self.x)} = {say.value(self.value)}."
        else:
            answer = say.answer(self.x, self.value, "envelope", self.expected, self.value == self.best)
        touch = (
            f"A parabola with slope {say.slope(self.paraboloid.slope)} and curvature "
            f"M = {number(self.paraboloid.curvature)} touches f there"
        )
        if self.tip is None or self.bound is None:
            return [Phase("ask", answer), Phase("parabola", f"{touch}, but it does not agree with an earlier one.")]
        lowest = f"The envelope is now {say['lowest']} at {vector(self.tip.x)}"
        return [
            Phase("ask", answer),
            Phase("parabola", f"{touch}: f cannot pass {say['below']} it."),
            Phase("tip", lowest + bracket(say, self.best, self.bound)),
        ]


def _curvature_scale(problem: Optimization, tolerance: float, settings: Mapping[str, Any]) -> Scale | None:
    found = curvature_of(problem)
    return around_proved(found.value) if isinstance(found, Curvature) else None


PARABOLAS = Method(
    name="parabolas",
    title="Parabolas",
    solve=parabolas,
    takes=Optimization,
    needs=(unknowns_at_most(4), a_box, linear_constraints),
    options=(
        Number(
            "curvature",
            "Curvature M",
            "A limit to how sharply f curves down (up, to maximise). With auto it is proved by interval arithmetic; "
            "a number is taken on trust.",
            "auto",
            least=0,
            below=1e150,
            words=("auto",),
            scale=_curvature_scale,
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("constant", "M ← a limit to f's downward curvature"),
        Line("ask", "repeat: ask for f(y) and g = ∇f(y)"),
        Line("parabola", "add f(y) + g·(x − y) − ½M‖x − y‖²", 1),
        Line("tip", "y ← the envelope's lowest point", 1),
        Line("stop", "until best − envelope(y) ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If no eigenvalue of the Hessian is below $-M$, then $f(x) \\ge f(y) + \\nabla f(y) \\cdot (x - y) - "
        "\\tfrac{M}{2}\\|x - y\\|^2$. A cone is as steep at the bottom of a valley as anywhere, but this parabola "
        "leans with $f$, so near a minimum it is wrong only by the square of the distance.",
        guarantee="The global minimum lies between the envelope's lowest point and the best value. Near a minimum "
        "where $f$ curves up in every direction, each further digit costs about the same few steps.",
        failure="It needs a second derivative: at a kink that points up, no parabola fits. One sharp ridge makes every "
        "parabola narrow, and an $M$ that is too small can hide the minimum.",
        reference="L. Breiman and A. Cutler, A deterministic algorithm for global optimization, Mathematical "
        "Programming 58 (1993).",
    ),
)
