"""Breiman and Cutler's method: if f curves down by no more than M, a parabola that touches it stays below it.

Unlike a cone, the parabola f(xₖ) + ∇f(xₖ)·(x − xₖ) − (M/2)·‖x − xₖ‖² is nearly level where f is, at a smooth minimum.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.core.options import Number, Scale
from solvers.methods.lipschitz.parts.assumptions import check_curvature
from solvers.methods.lipschitz.parts.curvature_bound import CurvatureBound, with_curvature_bound
from solvers.methods.lipschitz.parts.linear import NOTHING_FEASIBLE, HalfSpaces, is_feasible, linear_constraints
from solvers.methods.lipschitz.parts.options import around_proved
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs import curvature_of
from solvers.methods.lipschitz.parts.proofs.curvature import Curvature
from solvers.methods.lipschitz.parts.records import MinorantStep
from solvers.problems import Optimization


@with_curvature_bound
def parabolas(task: Task[Optimization], curvature: CurvatureBound) -> Steps["ParabolaStep"]:
    envelope = Paraboloids(task.problem.bounds, HalfSpaces.of(task.problem))
    x, best, M = task.problem.start, math.inf, curvature.constant
    while True:
        fx, g = task.oracle.value(x), task.oracle.subgradient(x)
        best = min(best, fx) if is_feasible(task, x) else best
        parabola = curvature.checked(Paraboloid(x, fx, g, M), envelope)  # z ↦ fx + g·(z − x) − (M/2)·‖z − x‖²
        envelope.add(parabola)
        if (tip := envelope.lowest()) is None:
            return NOTHING_FEASIBLE
        lower = tip.value - curvature.rounding
        yield ParabolaStep(x=x, value=fx, best=best, bound=lower, tip=tip, paraboloid=parabola)
        if best - lower <= task.tolerance:
            return curvature.ending(best, lower)
        x = tip.x


@dataclass(frozen=True, kw_only=True)
class ParabolaStep(MinorantStep):
    symbol = "M"
    paraboloid: Paraboloid

    def report(self) -> dict[str, Any]:
        return {"curvature": self.paraboloid.curvature}

    def narrate(self, say: Voice) -> list[Phase]:
        touch = f"A parabola with slope {say.slope(self.paraboloid.slope)} and curvature M = {number(self.constant)}"
        if self.tip is None:
            return [
                self.evaluation(say),
                Phase("parabola", f"{touch} touches f there, but contradicts another."),
            ]
        parabola = Phase("parabola", f"{touch} touches f there: {self.proviso()}f cannot pass {say['below']} it.")
        return [self.evaluation(say), parabola, Phase("tip", self.outlook(say, self.tip))]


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
            "How sharply f may curve down (up, to maximise): no eigenvalue of the Hessian is below −M. "
            "With auto it is proved by interval arithmetic; "
            "a number is taken on trust.",
            "auto",
            least=0,
            below=1e150,
            words=("auto",),
            scale=_curvature_scale,
        ),
    ),
    assumption=check_curvature,
    max_steps=2000,
    pseudocode=(
        Line("constant", "M ← a bound on f's downward curvature"),
        Line("ask", "repeat: evaluate f(xₖ) and g = ∇f(xₖ)"),
        Line("parabola", "add f(xₖ) + g·(x − xₖ) − ½M‖x − xₖ‖²", 1),
        Line("tip", "xₖ₊₁ ← the envelope's lowest point", 1),
        Line("stop", "until best − lower bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If no eigenvalue of the Hessian is below $-M$, then $f(x) \\ge f(z) + \\nabla f(z) \\cdot (x - z) - "
        "\\tfrac{M}{2}\\|x - z\\|^2$. A cone is as steep at the bottom of a valley as anywhere, but this parabola "
        "leans with $f$, so near a minimum it is wrong only by the square of the distance.",
        guarantee="The global minimum lies between the envelope's lowest point and the best value. Near a minimum "
        "where $f$ curves up in every direction, each further digit costs about the same few steps.",
        failure="It needs a continuous gradient: at a kink that points up, no parabola fits. One sharp ridge makes "
        "every parabola narrow, and an $M$ that is too small can hide the minimum.",
        reference="L. Breiman and A. Cutler, A deterministic algorithm for global optimization, Mathematical "
        "Programming 58 (1993).",
    ),
)
