"""The lasso's path for a fit: the penalty starts so heavy that it holds every parameter, and falls to the one typed."""

from dataclasses import dataclass
from typing import Any

from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.numerics.penalty_path import penalty_path
from solvers.problems.fitting import Fit


def lasso_fit(task: Task[Fit]) -> Steps["PenaltyStep"]:
    with task.oracle.uncounted():
        path = penalty_path(task.problem.objective)
    assert path is not None
    (lasso, centres, start), knots = path, 0
    for knot in (start, *lasso.path(start, 1.0)):
        if not lasso.is_optimal(knot.x, knot.t):
            break
        x, event = centres + knot.x, ""
        if knot.entry is not None:
            name, knots = task.problem.variables[knot.entry], knots + 1
            freed = f"The pull on {name} has grown to its weight, so it starts to move."
            event = freed if knot.signs[knot.entry] else f"{name} has reached {number(x[knot.entry])}, and is held."
        yield PenaltyStep(x=x, value=task.oracle.value(x), multiple=knot.t, weight=path.weight, event=event)
        if knot.t == 1:
            found = f"The penalty has come down to the one typed, past {counted(knots, 'knot')}."
            return Ending(Status.CONVERGED, f"{found} The conditions of optimality hold at each, and here.")
    message = f"Rounding, or ties in the data, hide the way on.{task.problem.centring_advice}"
    return Ending(Status.STALLED, message, instead="proximal-newton")


def a_lasso_fit(problem: Fit) -> str | None:
    if problem.box:
        return "takes no box"
    if penalty_path(problem.objective) is None:
        return "needs least squares, a model that is linear in its parameters, and a penalty such as 2|b| + 2|c|"
    return None


@dataclass(frozen=True, kw_only=True)
class PenaltyStep(Step):
    multiple: float  # of the penalty, for which this is the best fit
    weight: float | None  # the penalty's own, if it has only one
    event: str

    def report(self) -> dict[str, Any]:
        return {"multiple": self.multiple}

    def narrate(self, say: Voice) -> list[Phase]:
        heavy = (
            f"the weight {number(self.multiple * self.weight)}"
            if self.weight
            else f"{number(self.multiple)} times the penalty"
        )
        best = (
            f"For {heavy}, the best fit has {say.point(self.x)}. With the penalty as typed, f = {number(self.value)}."
        )
        return [Phase("line", best)] + [Phase("knot", self.event)] * bool(self.event)
