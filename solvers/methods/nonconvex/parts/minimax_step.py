"""A step of a first-order minimax method, in numbers and in words."""

from dataclasses import dataclass

from solvers.common.records import Phase
from solvers.common.wording import Voice, number
from solvers.methods.nonconvex.parts.pieces import TaylorModels
from solvers.methods.nonconvex.parts.steps import DescentStep
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import Hull
from solvers.numerics.line_search import Move

SHORT_STEPS = 4  # in a row make a jam; one alone may only have reached a kink that was very near


def is_short(task: Subproblem, move: Move, hull: Hull) -> bool:
    """Near a smooth minimum steps are short too, but there ‖w‖ shrinks with them."""
    return move.length < task.last_radius * min(1.0, hull.distance * task.tolerance_for("ratio") / task.tolerance)


@dataclass(frozen=True, kw_only=True)
class MinimaxStep(DescentStep):
    inactive: TaylorModels  # the nearest pieces that were left out, with their values measured from the top
    epsilon: float | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        count, top = len(self.hull.points), "top" if say.sense > 0 else "bottom"
        where = f"active (within ε = {number(self.epsilon, 3)} of the {top})" if self.epsilon else "active"
        seen = f"One piece is {where}" if count == 1 else f"Here {count:,} pieces are {where}"
        unseen = "".join(f"; the next, {number(-gap, 3)} away, is ignored" for gap in self.inactive.values[:1])
        phases = [Phase("ask", f"{self.standing(say)}. {seen}{unseen}."), Phase("nearest", f"{self.nearest(say)}.")]
        if self.move:
            phases.append(self.moving(say, "An exact line search"))
        elif self.epsilon is not None:
            phases.append(Phase("shrink", f"With ε = {number(self.epsilon, 3)} there is no way on, so it is halved."))
        return phases
