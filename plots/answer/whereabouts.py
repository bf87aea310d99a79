"""The sentence of an ending that says where the answer is."""

from solvers.common.records import Compromise, Status
from solvers.common.wording import named, number
from solvers.core.result import Result
from solvers.problems import Inequalities, Optimization
from solvers.problems.fitting import Fit
from solvers.problems.overdetermined import Overdetermined

DIGITS = 6


def whereabouts(result: Result) -> str:
    """Empty where the ending's own message says it, as for a root, or where there is no one point."""
    problem, is_converged = result.problem, result.ending.status is Status.CONVERGED
    if isinstance(problem, Inequalities) and is_converged:
        return f"The point is {named(problem.variables, result.steps[-1].x, DIGITS)}."
    if isinstance(problem, Overdetermined) and (is_converged or isinstance(result.ending, Compromise)):
        return ""
    if not isinstance(problem, Optimization) or (best := problem.best_of(result.steps)) is None:
        return ""
    place, value = named(problem.variables, best.x, DIGITS), number(problem.sense * best.value, DIGITS)
    if isinstance(problem, Fit):
        return f"The best fit {'found' if is_converged else 'so far'} has {place}."
    if is_converged:
        return f"The {problem.voice['minimum']} found is f = {value}, at {place}."
    return f"The best value so far is f = {value}, at {place}."
