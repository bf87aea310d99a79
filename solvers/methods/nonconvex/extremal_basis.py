"""The extremal basis method for f = max φᵢ: keep only n + 2 pieces, and swap an idle one for the worst.

At the lowest point of their maximum, 0 is a mix of at most n + 1 of the gradients (Carathéodory), so one piece is
always idle. For best approximation by polynomials this is Remez's exchange of one point.
"""

from collections import deque
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.methods.nonconvex.hypodifferential import lifted, lifted_hull
from solvers.methods.nonconvex.minimax_newton import NewtonStep, newton_steps
from solvers.methods.nonconvex.parts.pieces import Piece, Pieces
from solvers.methods.nonconvex.parts.quadratic_models import trust_region
from solvers.methods.nonconvex.parts.steps import DescentStep, lost_in_rounding, stationary, tidy
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization

MOST_NEWTON_STEPS = 200


@supervised()
def extremal_basis(task: Task[Optimization]) -> Steps["BasisStep"]:
    terrain, pieces, tolerance = Terrain.of(task), Pieces(task.problem.objective, task.oracle), task.tolerance
    x, value, count = terrain.start, terrain.value(terrain.start), task.problem.size + 2
    survey = pieces.survey(x, pieces.peaks(x))
    basis = pieces.spread(count) or [survey.pieces[i] for i in np.argsort(survey.gaps)[:count]]
    yield BasisStep(x=x, value=value, hull=None, basis=basis, level=pieces.top(x, basis))

    # So few pieces may have no lowest point: a fence keeps x in sight, and moves out if the answer leans on it.
    fence = 10 * terrain.reach
    while True:
        fenced = replace(terrain, start=x, box=terrain.box or trust_region(terrain.start, fence, None))
        lowest = _lowest_of(pieces, basis, fenced, tolerance / 100)
        x, value = lowest.x, task.oracle.value(lowest.x)
        hull = lifted_hull(lifted(lowest.survey, lowest.value), terrain.walls(x))
        is_fenced = terrain.box is None and hull.distance > tolerance and len(fenced.walls(x)) > 0
        step = BasisStep(x=x, value=value, hull=hull, basis=basis, level=lowest.value, is_fenced=is_fenced)

        if value - lowest.value > tolerance:
            survey = pieces.survey(x, pieces.peaks(x))
            worst, idle = survey.pieces[int(survey.values.argmax())], basis[_idlest(lowest)]
            if worst not in basis:
                yield replace(step, worst=worst, idle=idle, names=(pieces.name(worst), pieces.name(idle)))
                basis = [*(piece for piece in basis if piece != idle), worst]
                continue
        yield step
        if is_fenced:
            fence *= 100
        elif max(hull.distance, value - lowest.value) > tolerance:
            return pieces.stalled_at_a_tip(x, terrain.reach) or lost_in_rounding(hull.distance)
        else:
            evidence = f"The basis is stationary, and no piece is beyond its level by more than {number(tolerance, 2)}"
            return stationary(task.problem.voice, evidence)


def _lowest_of(pieces: Pieces, basis: list[Piece], terrain: Terrain, tolerance: float) -> NewtonStep:
    steps = newton_steps(replace(terrain, value=lambda x: pieces.top(x, basis)), pieces, basis, tolerance, Voice())
    return deque(islice(steps, MOST_NEWTON_STEPS), maxlen=1)[0]


def _idlest(lowest: NewtonStep) -> int:
    """The oldest piece of no weight. Taking the oldest keeps a tie from sending the method round in circles."""
    assert lowest.hull is not None
    weights = lowest.hull.weights
    return int(np.argmax(weights <= max(weights.min(), 1e-9)))


@dataclass(frozen=True, kw_only=True)
class BasisStep(DescentStep):
    basis: list[Piece]  # those that chose x
    level: float  # their maximum at x
    is_fenced: bool = False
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
        level, gap = say.value(self.level, 6), number(max(self.height - self.level, 0), 3)
        fence = "Within a fence, the" if self.is_fenced else "The"
        phases = [
            Phase(
                "move",
                f"{fence} basis's {say['maximum']} is {say['lowest']} at {vector(tidy(self.x))}: its level is {level}.",
            ),
            Phase("ask", f"There {self.name} = {say.value(self.height, 6)}, which is {gap} {say['above']} that level."),
        ]
        if self.names:
            phases.append(Phase("swap", f"The worst, {self.names[0]}, takes the place of the idle {self.names[1]}."))
        return phases
