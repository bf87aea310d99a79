"""Hypodifferential descent for f = max φᵢ. Every piece counts, as the point ((φᵢ − f)/ℓ, ∇φᵢ), for a length ℓ.

The lower a piece, the further its point is from 0, so its weight fades gradually and the direction never jumps. Pieces
of constraints join as (cⱼ/ℓ, ∇cⱼ). While a constraint is violated, their maximum is lowered in place of f.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, maxima
from solvers.methods.nonconvex.parts.endings import not_feasible, stalled, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.feasible_descent import kept_inside
from solvers.methods.nonconvex.parts.pieces import Pieces, hypodifferential_hull
from solvers.methods.nonconvex.parts.steps import DescentStep, against, tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.line_search import exact_search
from solvers.problems import Optimization


@with_exact_penalty(keeps_inequalities=True)
def hypodifferential(task: Subproblem) -> Steps["HypoStep"]:
    functions = [*(each.function for each in task.problem.constraints), task.problem.objective]
    *constraints, pieces = (Pieces(each, task.oracle, is_counted=each is functions[0]) for each in functions)
    f = task.f
    x, fx, ell, length = f.start, f.value(f.start), f.unit, f.length
    while True:
        c = [each.at(x) for each in constraints]
        violations = np.array([0, *(each.values.max() for each in c)])
        excess = violations.max() if (violations[1:] > task.allowances).any() else 0.0
        own = [] if excess else [pieces.at(x)]
        a = np.concatenate([*(-phi.gaps for phi in own), *(each.values - violations.max() for each in c)])  # φᵢ − f; cⱼ
        gradients = np.vstack([each.gradients for each in own + c])
        distance = hypodifferential_hull(a / f.unit, gradients, f.normals(x)).distance
        hull = hypodifferential_hull(a / ell, gradients, f.normals(x))  # its nearest point is (a, v)
        v, move = hull.nearest[1:], None
        if distance > task.tolerance and v.any():
            merit = replace(f, value=partial(kept_inside, task, violations.max(), excess)) if c else f
            move = exact_search(merit, x, excess or fx, -v / np.linalg.norm(v), length)
        count = sum(len(phi.values) for phi in own)
        yield HypoStep(x=x, value=fx, hull=hull, move=move, ell=ell, distance=distance, own=count, excess=excess)

        if move:
            x, fx, length = move.landing, f.value(move.landing) if excess else move.value, move.length
            ell = min(max(math.sqrt(ell * length), task.last_radius), f.length)  # it follows the steps
        elif excess:
            return not_feasible(x, excess)
        elif distance > task.tolerance:
            return stalled(task, x, distance)
        else:
            return stationary(task, f"The hypodifferential is within {number(task.tolerance, 2)} of 0")


HYPODIFFERENTIAL = Method(
    name="hypodifferential",
    title="Hypodifferential descent",
    solve=hypodifferential,
    takes=Optimization,
    needs=(maxima,),
    tolerance=1e-5,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take each ((φ − f)/ℓ, ∇φ)", 1),
        Line("nearest", "(a, v) ← the hull's point nearest 0", 1),
        Line("move", "exact line search along −v", 1),
        Line("scale", "ℓ ← √(ℓ · step length)", 1),
        Line("stop", "until (a, v) = 0"),
    ),
    explanation=Explanation(
        idea="Give each gradient one more coordinate: how far its piece is below the top. A low piece is then far from "
        "0 and has little weight, which grows gradually as it rises. So the direction never jumps, and there is no "
        "$\\varepsilon$ to choose. A constraint $c \\le 0$ joins as the point $(c, \\nabla c)$.",
        guarantee="If the pieces are continuously differentiable and the start's level set is bounded, every limit "
        "point is stationary.",
        failure="It is of first order: it zigzags in a narrow valley, and creeps along a curved kink. The article "
        "keeps $\\ell = 1$, but then a piece just below the top counts almost fully, and the last steps are very "
        "short. Here $\\ell$ follows the length of the steps, between fixed limits.",
        reference=DEMYANOV,
    ),
)


@dataclass(frozen=True, kw_only=True)
class HypoStep(DescentStep):
    ell: float  # ℓ, the length that turns a difference of values into a slope
    distance: float  # of the hypodifferential from 0
    own: int  # how many of the hull's points are from f; the rest are from constraints
    excess: float  # the violation, if x is not feasible

    @property
    def stationarity(self) -> float:
        return self.distance

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        others, (a, *v) = len(self.hull.points) - self.own, tidy(self.hull.nearest)
        if self.excess:
            seen = f"The weighted violation is {number(self.excess, 3)}, so only the constraints count"
        else:
            more = f", and {others} from the constraints" * bool(others)
            seen = f"It takes a point (a, v) for each of f's {counted(self.own, 'piece')}{more}"
        nearest = f"a = {say.value(a, 3)}, v = {say.slope(v)}, at a distance of {number(self.hull.distance, 3)}"
        phases = [
            Phase("ask", f"{self.standing(say)}. {seen}, with ℓ = {number(self.ell, 2)}."),
            Phase("nearest", f"The hull's nearest point to 0 has {nearest}."),
        ]
        if self.move and self.excess:
            outcome = "is feasible" if self.move.value <= 0 else f"leaves a violation of {number(self.move.value, 3)}"
            way = f"A search along {against(say, 'v')} leads to {vector(tidy(self.move.landing))}"
            phases.append(Phase("move", f"{way}, which {outcome}."))
        elif self.move:
            phases.append(self.moving(say, "An exact line search", "v"))
        return phases
