"""A step of a first-order minimax method, in numbers and in words."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number
from solvers.methods.nonconvex.parts.pieces import Survey
from solvers.methods.nonconvex.parts.steps import DescentStep


def tie_margin(survey: Survey, x: Vector, travelled: float) -> float:
    """Pieces this near to the top cannot be told from it, after a line search in a computer's numbers."""
    slope = float(abs(survey.near_top(1e-6 * (1 + abs(survey.values.max()))).gradients).max())
    return 1e-13 * (abs(survey.values.max()) + slope * (float(np.abs(x).sum()) + travelled))


@dataclass(frozen=True, kw_only=True)
class MinimaxStep(DescentStep):
    ignored: Matrix  # the gradients of the nearest pieces that were left out
    next_gap: float | None  # how far the first of those is from the top
    epsilon: float | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        count, top = len(self.hull.points), "top" if say.sense > 0 else "bottom"
        where = f"at the {top}" if self.epsilon is None else f"within ε = {number(self.epsilon, 3)} of the {top}"
        seen = f"One piece is {where}" if count == 1 else f"There are {count:,} pieces {where}"
        unseen = "" if self.next_gap is None else f"; the next, {number(self.next_gap, 3)} away, is ignored"
        phases = [Phase("ask", f"{self.standing(say)}. {seen}{unseen}."), Phase("nearest", f"{self.nearest(say)}.")]
        if self.move:
            phases.append(self.moving(say, "An exact search"))
        elif self.epsilon is not None:
            phases.append(
                Phase("shrink", f"With ε = {number(self.epsilon, 3)} there is no way on, so this stage ends.")
            )
        return phases


def left_out(survey: Survey, within: float) -> tuple[Matrix, float | None]:
    """A step's `ignored` and `next_gap`."""
    rows = [i for i in np.argsort(survey.gaps) if survey.gaps[i] > within][:4]
    return survey.gradients[rows], float(survey.gaps[rows[0]]) if rows else None
