"""Hypodifferential descent for f = max φᵢ. Every piece counts, as the point (φᵢ − f, ∇φᵢ).

The lower a piece, the further its point is from 0, so its say fades gradually and the direction never jumps. Pieces of
constraints join as (cⱼ, ∇cⱼ). While a constraint is violated, their maximum is lowered in place of f.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.pieces import Pieces, Survey
from solvers.methods.nonconvex.parts.steps import DescentStep, against, lost_in_rounding, stationary, tidy
from solvers.numerics.hull import Hull, least_norm
from solvers.numerics.line_search import exact_search
from solvers.numerics.penalty import not_feasible, supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization
from solvers.problems.optimization import FEASIBLE_WITHIN


@supervised(keeps_inequalities=True)
def hypodifferential(task: Task[Optimization]) -> Steps["HypoStep"]:
    problem, terrain = task.problem, Terrain.of(task)
    pieces = Pieces(problem.objective, task.oracle)
    constraints = [Pieces(each.function, task.oracle) for each in problem.constraints]
    x, value, length = terrain.start, terrain.value(terrain.start), terrain.reach
    while True:
        violation = problem.violation(x)
        excess = violation if violation > FEASIBLE_WITHIN else 0.0
        rows = [lifted(each.survey(x), max(violation, 0)) for each in constraints]
        own = [] if excess else [lifted(pieces.survey(x), value)]
        hull = lifted_hull(np.vstack(own + rows), terrain.walls(x))
        v, move = hull.nearest[1:], None
        if hull.distance > task.tolerance and v.any():
            searched, height = _searched(problem, terrain, violation, excess), excess or value
            move = exact_search(searched, x, height, -v / np.linalg.norm(v), length)
        yield HypoStep(x=x, value=value, hull=hull, move=move, own=sum(map(len, own)), excess=excess)

        if move:
            x, value, length = move.landing, terrain.value(move.landing) if excess else move.value, move.length
        elif excess:
            return not_feasible(x, excess)
        elif hull.distance > task.tolerance:
            return pieces.stalled_at_a_tip(x, terrain.reach) or lost_in_rounding(hull.distance)
        else:
            return stationary(problem.voice, f"The hypodifferential is within {number(task.tolerance, 2)} of 0")


def lifted(survey: Survey, top: float) -> Matrix:
    return np.column_stack([np.minimum(survey.values - top, 0), survey.gradients])


def lifted_hull(rows: Matrix, walls: Matrix) -> Hull:
    return least_norm(rows, np.column_stack([np.zeros(len(walls)), walls]))


def _searched(problem: Optimization, terrain: Terrain, violation: float, excess: float) -> Terrain:
    """f where no constraint is worse than at x; or, outside, the violation, until it is just below 0."""

    def value(y: Vector) -> float:
        there, found = problem.violation(y), terrain.value(y)
        if excess:
            return max(there, -0.1 * excess) if found < math.inf else math.inf
        return found if there <= max(violation, 0) else math.inf

    return replace(terrain, value=value) if problem.constraints else terrain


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
            phases.append(self.moving(say, "An exact search", "v"))
        return phases
