"""Hypodifferential descent for f = max φᵢ. Every piece counts, as the point (φᵢ − f, ∇φᵢ).

The lower a piece, the further its point is from 0, so its weight fades gradually and the direction never jumps. Pieces
of constraints join as (cⱼ, ∇cⱼ). While a constraint is violated, their maximum is lowered in place of f.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, maxima
from solvers.methods.nonconvex.parts.endings import not_feasible, stalled, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.steps import DescentStep, against, tidy
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search
from solvers.problems import Optimization
from solvers.problems.optimization import FEASIBLE_WITHIN


@with_exact_penalty(keeps_inequalities=True)
def hypodifferential(task: Task[Optimization]) -> Steps["HypoStep"]:
    f, pieces = BoxProblem.of(task), Pieces(task.problem.objective, task.oracle)
    constraints = [Pieces(each.function, task.oracle) for each in task.problem.constraints]
    x, fx, length = f.start, f.value(f.start), f.length
    while True:
        c = [each.at(x) for each in constraints]
        violation = max([0, *(each.values.max() for each in c)])
        excess = violation if violation > FEASIBLE_WITHIN else 0.0
        own = [] if excess else [np.column_stack([-(phi := pieces.at(x)).gaps, phi.gradients])]  # (φᵢ − f, ∇φᵢ)
        others = [np.column_stack([each.values - violation, each.gradients]) for each in c]  # (cⱼ, ∇cⱼ)
        hull = least_norm(np.vstack(own + others), np.insert(f.normals(x), 0, 0, axis=1))  # (a, v)
        v, move = hull.nearest[1:], None
        if hull.distance > task.tolerance and v.any():
            merit = replace(f, value=partial(_merit, task, f, violation, excess)) if c else f
            move = exact_search(merit, x, excess or fx, -v / np.linalg.norm(v), length)
        yield HypoStep(x=x, value=fx, hull=hull, move=move, own=sum(map(len, own)), excess=excess)

        if move:
            x, fx, length = move.landing, f.value(move.landing) if excess else move.value, move.length
        elif excess:
            return not_feasible(x, excess)
        elif hull.distance > task.tolerance:
            return stalled(task, x, hull.distance)
        else:
            return stationary(task, f"The hypodifferential is within {number(task.tolerance, 2)} of 0")


HYPODIFFERENTIAL = Method(
    name="hypodifferential",
    title="Hypodifferential descent",
    solve=hypodifferential,
    takes=Optimization,
    needs=(maxima,),
    tolerance=1e-5,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take (φ − f, ∇φ) of every piece", 1),
        Line("nearest", "(a, v) ← the hull's point nearest 0", 1),
        Line("move", "exact line search along −v", 1),
        Line("stop", "until (a, v) = 0"),
    ),
    explanation=Explanation(
        idea="Give each gradient one more coordinate: how far its piece is below the top. A low piece is then far from "
        "0 and has little weight, which grows gradually as it rises. So the direction never jumps, and there is no "
        "$\\varepsilon$ to choose. A constraint $c \\le 0$ joins as the point $(c, \\nabla c)$.",
        guarantee="If the pieces are continuously differentiable and the start's level set is bounded, every limit "
        "point is stationary.",
        failure="It mixes values with slopes, so its speed depends on the units of $x$. Near the end a piece just "
        "below the top counts almost fully, and the steps can become very short.",
        reference=DEMYANOV,
    ),
)


def _merit(task: Task[Optimization], f: BoxProblem, violation: float, excess: float, z: Vector) -> float:
    """f where no constraint is worse than at x; or, outside, the violation, until it is just below 0."""
    there, found = task.oracle.counted(task.problem.violation, "value")(z), f.value(z)
    if excess:
        return max(there, -0.1 * excess) if found < math.inf else math.inf
    return found if there <= violation else math.inf


@dataclass(frozen=True, kw_only=True)
class HypoStep(DescentStep):
    own: int  # how many of the hull's points are from f; the rest are from constraints
    excess: float  # the violation, if x is not feasible

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        others, (a, *v) = len(self.hull.points) - self.own, tidy(self.hull.nearest)
        if self.excess:
            seen = f"A constraint is violated by {number(self.excess, 3)}, so only the constraints' pieces count"
        else:
            more = f", and {others} from the constraints" * bool(others)
            seen = f"It takes a point (a, v) for each of f's {counted(self.own, 'piece')}{more}"
        nearest = f"a = {say.value(a, 3)}, v = {say.slope(v)}, at a distance of {number(self.hull.distance, 3)}"
        phases = [
            Phase("ask", f"{self.standing(say)}. {seen}."),
            Phase("nearest", f"The hull's nearest point to 0 has {nearest}."),
        ]
        if self.move and self.excess:
            outcome = "is feasible" if self.move.value <= 0 else f"violates them by {number(self.move.value, 3)}"
            way = f"A search along {against(say, 'v')} leads to {vector(tidy(self.move.landing))}"
            phases.append(Phase("move", f"{way}, which {outcome}."))
        elif self.move:
            phases.append(self.moving(say, "An exact line search", "v"))
        return phases
