"""Newton's method for f = max φᵢ: go to the lowest point of the maximum of the pieces' quadratic models.

That maximum may have no lowest point, or mislead far from x, so the step keeps to a trust region.
"""

from dataclasses import dataclass, replace
from typing import Self

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.methods.nonconvex.parts.declarations import DEMYANOV, a_maximum
from solvers.methods.nonconvex.parts.endings import stalled, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.pieces import Pieces, TaylorModels
from solvers.methods.nonconvex.parts.quadratic_models import (
    ACCEPTABLE,
    Proposal,
    lowest_of_models,
    trust_region,
)
from solvers.methods.nonconvex.parts.steps import DescentStep, tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.line_search import Move
from solvers.problems import Optimization


@with_exact_penalty()
def minimax_newton(task: Subproblem) -> Steps["NewtonStep"]:
    f, pieces = task.f, Pieces(task.problem.objective, task.oracle)
    x, fx, radius = f.start, f.value(f.start), 4 * f.length
    models = pieces.at(x, second_order=True)  # φᵢ + ∇φᵢ·d + ½ d·∇²φᵢ d
    while radius > f.resolution(x):
        hull = models.hypodifferential(f, x)
        escape = models.negative_curvature(hull) if hull.distance <= task.tolerance else None  # from a saddle
        if hull.distance <= task.tolerance and escape is None:
            break
        proposal = lowest_of_models(models, x, trust_region(x, radius, f.box), escape)
        z, fz = proposal.landing, f.value(proposal.landing)
        gain_ratio = proposal.gain_ratio(fx, fz)  # the actual fall over the predicted one
        move = Move(proposal.length, z, fz) if gain_ratio > ACCEPTABLE else None
        yield NewtonStep(x=x, value=fx, hull=hull, move=move, radius=radius, models=models, proposal=proposal)

        radius = proposal.next_radius(radius, fx, fz)
        if move:
            x, fx, models = z, fz, pieces.at(z, second_order=True)

    yield NewtonStep(x=x, value=fx, hull=(hull := models.hypodifferential(f, x)), models=models)
    if hull.distance > task.tolerance:
        return stalled(task, x, hull.distance)
    return stationary(task, f"The hypodifferential is within {number(task.tolerance, 2)} of 0")


MINIMAX_NEWTON = Method(
    name="minimax-newton",
    title="Newton's method for a maximum",
    solve=minimax_newton,
    takes=Optimization,
    needs=(a_maximum,),
    max_steps=300,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "a quadratic model of each piece", 1),
        Line("model", "z ← their max's minimiser near x", 1),
        Line("move", "x ← z, or shrink the trust region", 1),
        Line("nearest", "until the hypodifferential holds 0"),
    ),
    explanation=Explanation(
        idea="No one quadratic can follow a kink, but the maximum of several can. Replace each piece by its Taylor "
        "model of second order, and go to the lowest point of their maximum within a trust region.",
        guarantee="Every step lowers $f$, up to rounding. Near a minimum at which the pieces are strongly convex, the "
        "error is squared at each step. If the pieces are quadratics, the model is $f$ itself.",
        failure="It needs every piece's Hessian, and each step solves a minimax problem of its own: only locally, if "
        "the models are not convex. Unlike the article's method, it keeps to a trust region, and it leaves a "
        "stationary point at which the models bend down.",
        reference=DEMYANOV,
    ),
)


@dataclass(frozen=True, kw_only=True)
class NewtonStep(DescentStep):
    models: TaylorModels
    proposal: Proposal | None = None

    def in_users_units(self, units: Vector) -> Self:
        proposal = self.proposal and self.proposal._replace(landing=self.proposal.landing * units)
        return replace(super().in_users_units(units), proposal=proposal)

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        models = f"It builds {counted(len(self.models.values), 'quadratic model')}, one a piece"
        test = f"The hypodifferential is {number(self.hull.distance, 3)} from 0"
        if self.proposal is None or self.radius is None:
            return [Phase("ask", f"{self.standing(say)}."), Phase("nearest", f"{test}.")]
        landing, predicted = self.proposal.landing, self.proposal.predicted
        if self.proposal.leaves_a_saddle:
            models = f"{test}, but the quadratic models bend {say['downhill']}: x is no {say['minimum']}"
        before, hoped, after = say.values(self.merit, self.merit - predicted, self.move.value if self.move else 0)
        lowest = f"their {say['maximum']} is {say['lowest']} at {vector(tidy(landing))}, where it is {hoped}"
        if self.move:
            outcome = f"There {self.name} = {after}, better than {before}, so x moves."
        else:
            outcome = f"There {self.name} gains too little of what was predicted, so the trust region shrinks."
        return [
            Phase("ask", f"{self.standing(say)}. {models}."),
            Phase("model", f"Within {number(self.radius, 3)} of x, {lowest}."),
            Phase("move", outcome),
        ]
