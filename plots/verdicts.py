"""How a run ended, in a word or two."""

from solvers.common.records import Compromise, Ending, GoalReached, MaybeNotBest, Status, YesOrNo
from solvers.compare.race import UNSUITED

VERDICTS: dict[str, str] = {
    Status.CONVERGED: "Converged",
    Status.BUDGET: "Out of budget",
    Status.STALLED: "Stalled",
    Status.DIVERGED: "Diverged",
    Status.INFEASIBLE: "Infeasible",
    Status.UNDEFINED: "Undefined",
    Status.ASSUMPTION_VIOLATED: "Assumption violated",
    UNSUITED: "Does not fit",
}
GOAL_REACHED = "Goal reached"


def verdict_of(ending: Ending) -> str:
    if isinstance(ending, MaybeNotBest) and ending.status is Status.CONVERGED:
        return "Done, not proved best"
    if isinstance(ending, Compromise):
        return "Best compromise" if ending.status is Status.CONVERGED else "No solution found"
    if isinstance(ending, YesOrNo):
        return "Not settled" if ending.status is Status.STALLED else "Settled"
    return GOAL_REACHED if isinstance(ending, GoalReached) else VERDICTS[ending.status]
