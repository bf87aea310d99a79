"""Newton's method for f = max φᵢ: go to the lowest point of the maximum of the pieces' quadratic models.

That maximum may have no lowest point, or mislead far from x, so the step keeps to a trust region.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.common.box import Box
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.methods.nonconvex.hypodifferential import lifted, lifted_hull
from solvers.methods.nonconvex.parts.pieces import Piece, Pieces, Survey
from solvers.methods.nonconvex.parts.quadratic_models import Proposal, lowest_of_models, trust_region
from solvers.methods.nonconvex.parts.steps import DescentStep, lost_in_rounding, stationary, tidy
from solvers.numerics.line_search import Move
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import ROUNDING, Terrain
from solvers.problems import Optimization

DEMAND = 0.05  # the share of the promised fall that a step must deliver


@supervised()
def minimax_newton(task: Task[Optimization]) -> Steps["NewtonStep"]:
    terrain, pieces = Terrain.of(task), Pieces(task.problem.objective, task.oracle)
    return newton_steps(terrain, pieces, None, task.tolerance, task.problem.voice)


def newton_steps(
    terrain: Terrain, pieces: Pieces, among: Sequence[Piece] | None, tolerance: float, say: Voice
) -> Steps["NewtonStep"]:
    """On all the pieces, or on those `among`."""
    x, value, radius = terrain.start, terrain.value(terrain.start), 4 * terrain.reach
    survey = pieces.survey(x, among, second_order=True)
    while True:
        hull = lifted_hull(lifted(survey, float(survey.values.max())), terrain.walls(x))
        if hull.distance <= tolerance or radius <= ROUNDING * max(float(abs(x).max()), 1e-6 * terrain.reach):
            yield NewtonStep(x=x, value=value, hull=hull, survey=survey)
            if hull.distance > tolerance:
                return pieces.stalled_at_a_tip(x, terrain.reach) or lost_in_rounding(hull.distance)
            return stationary(say, f"The hypodifferential is within {number(tolerance, 2)} of 0")

        region = trust_region(x, radius, terrain.box)
        proposal = lowest_of_models(survey, x, region)
        length, found = float(abs(proposal.landing - x).max()), terrain.value(proposal.landing)
        move = Move(length, proposal.landing, found) if value - found > max(DEMAND * proposal.promise, 0) else None
        yield NewtonStep(
            x=x, value=value, hull=hull, survey=survey, region=region, proposal=proposal, move=move, radius=radius
        )

        if move:
            radius = 4 * length if value - found > proposal.promise / 2 else length
            x, value, survey = move.landing, move.value, pieces.survey(move.landing, among, second_order=True)
        else:
            radius = length / 4 if proposal.promise > 0 else radius / 64


@dataclass(frozen=True, kw_only=True)
class NewtonStep(DescentStep):
    survey: Survey
    region: Box | None = None
    proposal: Proposal | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        models = f"It builds {counted(len(self.survey.values), 'quadratic model')}, one a piece"
        test = f"The hypodifferential is {number(self.hull.distance, 3)} from 0"
        if self.proposal is None or self.radius is None:
            return [Phase("ask", f"{self.standing(say)}."), Phase("nearest", f"{test}.")]
        landing, promise = self.proposal
        before, hoped, after = say.values(self.height, self.height - promise, self.move.value if self.move else 0)
        lowest = f"their {say['maximum']} is {say['lowest']} at {vector(tidy(landing))}, where it is {hoped}"
        if self.move:
            outcome = f"There {self.name} = {after}, better than {before}, so x moves."
        else:
            outcome = f"There {self.name} gains too little, or nothing, so x stays and the region shrinks."
        return [
            Phase("ask", f"{self.standing(say)}. {models}."),
            Phase("model", f"Within {number(self.radius, 3)} of x, {lowest}."),
            Phase("move", outcome),
        ]
