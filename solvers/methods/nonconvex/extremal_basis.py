"""The extremal basis method for f = max φᵢ: keep only n + 2 pieces, and swap an idle one for the worst.

At the lowest point of their maximum, 0 is a convex combination of at most n + 1 of the gradients (Carathéodory), so one
piece is always idle. For best approximation by polynomials this is Remez's exchange of one point.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, a_maximum
from solvers.methods.nonconvex.parts.endings import stalled, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.pieces import Piece, Pieces
from solvers.methods.nonconvex.parts.quadratic_models import minimize_maximum, trust_region
from solvers.methods.nonconvex.parts.steps import DescentStep, tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.box_problem import BoxProblem
from solvers.problems import Optimization


@with_exact_penalty(may_stray=True)
def extremal_basis(task: Subproblem) -> Steps["BasisStep"]:
    f, pieces, tolerance = task.f, Pieces(task.problem.objective, task.oracle), task.tolerance
    x, basis = f.start, pieces.first_basis(f.start, task.problem.size + 2)
    gap = task.tolerance_for("value")
    yield BasisStep(x=x, value=f.value(x), hull=None, basis=basis, level=pieces.maximum(basis, x))

    bound = 10 * f.length  # so few pieces may have no lowest point: without a box, an artificial bound keeps x finite
    while True:
        region = f.box or trust_region(f.start, bound, None)
        f_basis = BoxProblem(partial(pieces.maximum, basis), x, region, f.length if f.box else bound)
        x, level, models = minimize_maximum(
            f_basis, partial(pieces.at, among=basis), min(tolerance, gap / f.unit) / 100
        )
        fx, hull = task.oracle.value(x), models.hypodifferential(f, x)
        is_at_bound = f.box is None and hull.distance > tolerance and len(f_basis.normals(x)) > 0
        step = BasisStep(x=x, value=fx, hull=hull, basis=basis, level=level, is_at_bound=is_at_bound)

        if fx - level > gap and (worst := pieces.highest(x)) not in basis:
            # Of the pieces with no weight take the oldest, lest a tie send the method round in circles.
            idle = basis[int(np.argmax(hull.weights <= max(hull.weights.min(), 1e-9)))]
            yield replace(step, worst=worst, idle=idle, names=(pieces.name(worst), pieces.name(idle)))
            basis = [*(piece for piece in basis if piece != idle), worst]
            continue
        yield step
        if is_at_bound:
            bound *= 100
        elif hull.distance > tolerance or fx - level > gap:
            return stalled(task, x, hull.distance)
        else:
            beyond = f"no piece is beyond its level by more than {number(gap, 2)}"
            return stationary(task, f"The basis is stationary, and {beyond}")


EXTREMAL_BASIS = Method(
    name="extremal-basis",
    title="Extremal basis method",
    solve=extremal_basis,
    takes=Optimization,
    needs=(a_maximum,),
    max_steps=300,
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "basis ← n + 2 of the pieces"),
        Line("repeat", "repeat"),
        Line("move", "x ← minimiser of the basis's max", 1),
        Line("ask", "find the worst piece at x", 1),
        Line("swap", "swap it for an idle one", 1),
        Line("stop", "until none is above that level"),
    ),
    explanation=Explanation(
        idea="However many pieces there are, $n + 1$ of them hold a minimum in place. Keep $n + 2$ and minimise their "
        "maximum: one is then idle, and can make way for the piece that is worst. For the best polynomial, the error "
        "ends with $n + 1$ equal peaks of alternating sign: Chebyshev's alternation.",
        guarantee="If the pieces are strongly convex, the basis's level rises at each swap and the points tend to the "
        "minimiser. When it stops, the point is nearly stationary for $f$.",
        failure="$f$ need not fall from step to step. With pieces that are flat or not convex the level can stand "
        "still or drop, and the swaps can go round in circles.",
        reference=f"{DEMYANOV} Unlike the article, without a box it bounds x, and widens the bounds as needed.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class BasisStep(DescentStep):
    basis: list[Piece]  # those that chose x
    level: float  # their maximum at x
    is_at_bound: bool = False
    worst: Piece | None = None
    idle: Piece | None = None
    names: tuple[str, str] | None = None  # of those two

    def report(self) -> dict[str, Any]:
        return super().report() | {
            "basis": [piece.form + 1 if piece.place is None else piece.place for piece in self.basis]
        }

    def narrate(self, say: Voice) -> list[Phase]:
        if self.hull is None:
            return [Phase("begin", f"{self.standing(say)}. The first basis has {counted(len(self.basis), 'piece')}.")]
        level, gap = say.value(self.level, 6), number(max(self.merit - self.level, 0), 3)
        where = "Within artificial bounds, the" if self.is_at_bound else "The"
        phases = [
            Phase(
                "move",
                f"{where} basis's {say['maximum']} is {say['lowest']} at {vector(tidy(self.x))}: its level is {level}.",
            ),
            Phase("ask", f"There {self.name} = {say.value(self.merit, 6)}, which is {gap} {say['above']} that level."),
        ]
        if self.names:
            phases.append(Phase("swap", f"The worst, {self.names[0]}, takes the place of the idle {self.names[1]}."))
        return phases
