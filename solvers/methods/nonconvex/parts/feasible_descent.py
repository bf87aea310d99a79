"""Steepest descent for f = max φᵢ that keeps to the inequalities, with no penalty.

A flat side of the feasible set adds its normal cone to the hull, and −w is then the steepest way that keeps to it.
That way would leave a curved side at once. So its gradient joins the hull as a point, and −w then leads inwards.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.formula import Function
from solvers.formula.arrays.function import function_of
from solvers.formula.forms import forms_of
from solvers.methods.nonconvex.parts.endings import not_feasible, stationary, steps_shrank
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.minimax_step import SHORT_STEPS, MinimaxStep, is_short
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.steps import tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search


@with_exact_penalty(keeps_inequalities=True)
def feasible_descent(task: Subproblem) -> Steps["FeasibleStep"]:
    f, pieces, functions = task.f, Pieces(task.problem.objective, task.oracle), [c for c, _ in task.problem.constraints]
    sides = [Pieces(c, task.oracle, is_counted=False) for c in functions]
    are_flat = [_are_flat(c) for c in functions]
    x, fx, length, short_steps = f.start, f.value(f.start), f.length, 0
    while True:
        active, inactive = (phi := pieces.at(x)).split(phi.rounding(x, length))
        c = [side.at(x) for side in sides]
        worst = max((each.values.max() for each in c), default=-math.inf)
        excess = worst if any(each.values.max() > most for each, most in zip(c, task.allowances, strict=True)) else 0.0
        flat, curved = list[Vector](), list[Vector]()  # gradients of the sides that x is on; outside, of the worst
        for each, is_flat, allowance in zip(c, are_flat, task.allowances, strict=True):
            for i in np.flatnonzero(each.values >= excess - max(allowance / 100, each.rounding(x, length))):
                (flat if is_flat[each.pieces[i].form] and not excess else curved).append(each.gradients[i])
        hull = least_norm(
            np.vstack(curved if excess else [active.gradients, *curved]), np.vstack([f.normals(x), *flat])
        )
        move = None
        if hull.distance > task.tolerance and short_steps < SHORT_STEPS:
            allowed = max(worst, 0) + max((each.rounding(x, length) for each in c), default=0) / 50
            merit = replace(f, value=partial(kept_inside, task, allowed, excess))
            move = exact_search(merit, x, excess or fx, hull.descent, length)  # along −w, as far as the boundary
        yield FeasibleStep(
            x=x, value=fx, hull=hull, move=move, inactive=inactive, flat=len(flat), curved=len(curved), excess=excess
        )

        if move:
            short_steps = short_steps + 1 if is_short(task, move, hull) else 0
            x, fx, length = move.landing, f.value(move.landing) if excess else move.value, move.length
        elif excess:
            return not_feasible(x, excess)
        elif hull.distance <= task.tolerance:
            return stationary(task, f"With the sides that x is on, the hull is within {number(task.tolerance, 2)} of 0")
        else:
            return steps_shrank(task, phi, x, hull.distance, length)


def kept_inside(task: Subproblem, violation: float, excess: float, z: Vector) -> float:
    """f where no constraint is worse than at x; or, outside, the violation, until it is just below 0."""
    there, found = task.oracle.counted(task.problem.violation)(z), task.f.value(z)  # one point, one count
    if excess:
        return max(there, -0.1 * excess) if found < math.inf else math.inf
    return found if there <= violation else math.inf


def _are_flat(c: Function) -> list[bool]:
    """For each of a constraint's pieces."""
    return [not over and bool(function_of(piece, c.variables, c.constants).affine()) for piece, over in forms_of(c)]


@dataclass(frozen=True, kw_only=True)
class FeasibleStep(MinimaxStep):
    flat: int  # how many sides of each kind x is on
    curved: int
    excess: float  # the violation, if x is not feasible

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        w = f"w = {say.slope(tidy(self.hull.nearest))}; ‖w‖ = {number(self.hull.distance, 3)}"
        if self.excess:
            seen = f"x is not feasible, so only the worst violation counts: {number(self.excess, 3)}"
            phases = [
                Phase("ask", f"{self.standing(say)}. But {seen}."),
                Phase("nearest", f"It falls fastest against {w}."),
            ]
            return phases + (
                [Phase("move", f"A search leads to {vector(tidy(self.move.landing))}.")] if self.move else []
            )
        sides = [f"the normal cone of {counted(self.flat, 'flat side')}"] * bool(self.flat)
        sides += [f"the gradient of {counted(self.curved, 'curved side')}"] * bool(self.curved)
        nearest = f"With {' and '.join(sides)}, the nearest point to 0 is {w}" if sides else self.nearest(say)
        own = len(self.hull.points) - self.curved
        seen = "One piece is active" if own == 1 else f"Here {own:,} pieces are active"
        phases = [Phase("ask", f"{self.standing(say)}. {seen}."), Phase("nearest", f"{nearest}.")]
        return phases + ([self.moving(say, "A search within the feasible set")] if self.move else [])
