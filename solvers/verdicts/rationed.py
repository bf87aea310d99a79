"""The check of a Python function, which may be slow: it keeps to the experiment's `check_calls`."""

from collections.abc import Callable
from dataclasses import replace

from solvers.common.records import Ending, Status, Untested
from solvers.common.wording import counted
from solvers.core.result import Result
from solvers.formula.python.calls import Budget, within
from solvers.problems import Equations
from solvers.verdicts.objection import Objection

USUAL_CALLS, USUAL_SLOPES = 300, 20
FEWEST_CALLS, FEWEST_SLOPES = 30, 3  # with less, finding nothing would mean nothing


def rationed(check: Callable[[Result], Objection | None], result: Result) -> Objection | None:
    problem, ending = result.problem, result.ending
    slope = max(problem.calls_per_slope, 1)
    calls = result.experiment.get("check_calls", USUAL_CALLS + USUAL_SLOPES * slope)
    if calls >= FEWEST_CALLS + FEWEST_SLOPES * slope:
        with within(budget := Budget(calls)):
            objection = check(result)
        if not (budget.was_short and isinstance(problem, Equations)):  # Newton's method must be seen to settle
            if budget.was_short and objection is None and ending.status is Status.CONVERGED:
                result.remarks.append(f"The check of the point stopped at check_calls, {counted(calls, 'call')}.")
            return objection
    if ending.status is not Status.CONVERGED:
        return None
    reason = f"The point was not checked, since check_calls is only {calls:,}"
    if isinstance(ending, Untested):
        return Objection(Ending(Status.STALLED, f"{reason}, so it cannot be called converged."))
    return Objection(replace(ending, message=f"{ending.message} {reason}."))
