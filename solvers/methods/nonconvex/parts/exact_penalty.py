"""Constraints for a method that has none of its own: it runs on F = f + t·Σ max(0, c) + t·Σ |h|.

The penalty is exact: once t is above the constraints' multipliers, their solution is a stationary point of F. Its
kink along the boundary is no trouble to these methods.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import vector
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.endings import not_feasible
from solvers.methods.nonconvex.parts.steps import DescentStep
from solvers.numerics.penalty import penalised
from solvers.problems import Optimization
from solvers.problems.optimization import FEASIBLE_WITHIN

FIRST_WEIGHT = 10.0
MOST_ROUNDS = 9

Solve = Callable[..., Steps[Any]]


def with_exact_penalty(keeps_inequalities: bool = False) -> Callable[[Solve], Solve]:
    """Give a method a penalty that grows until it holds, and end its run if the path runs away."""

    def decorate(solve: Solve) -> Solve:
        @wraps(solve)
        def run(task: Task[Optimization], **options: Any) -> Steps[DescentStep]:
            problem, tolerance, weight = task.problem, task.tolerance, FIRST_WEIGHT
            moved = [each for each in problem.constraints if each.equality or not keeps_inequalities]
            x = problem.start
            with task.oracle.uncounted():
                task.oracle.value(x)  # it halts the run if there is none
            for _ in range(MOST_ROUNDS):
                merit = penalised(replace(problem, start=x), moved, weight)
                inner = replace(task, problem=merit, tolerance=tolerance)
                x, ending = yield from _reported(solve(inner, **options), task, merit, weight if moved else 0)
                with task.oracle.uncounted():
                    violation = max((each.violation(x) for each in moved), default=0)
                if not violation > FEASIBLE_WITHIN or ending.status in (Status.UNDEFINED, Status.INFEASIBLE):
                    return ending
                if violation < 100 * tolerance:  # on the boundary, but not closely enough
                    tolerance /= 10
                else:
                    weight *= 10
                x = problem.start if ending.status is Status.DIVERGED else x
            return ending if ending.status is Status.DIVERGED else not_feasible(x, violation)

        return run

    return decorate


def _reported(steps: Steps[DescentStep], task: Task[Optimization], merit: Optimization, weight: float) -> Any:
    """The same steps, with the value of f in place of that of F. Returns the last point and the ending."""
    problem, x = task.problem, merit.start
    try:
        while problem.box or not abs(x).max() > 1e10 * max(1.0, abs(problem.start).max()):
            with task.oracle.about(merit):
                step = next(steps)
            with task.oracle.uncounted():
                x, value = step.x, task.oracle.trial_value(step.x) if weight else step.value
            yield replace(step, value=value, penalty_term=step.value - value, weight=weight) if weight else step
    except StopIteration as stop:
        return x, stop.value
    message = f"The path ran away to {vector(x)}: f seems to have no {problem.voice['minimum']} that way. Add a box."
    return x, Ending(Status.DIVERGED, message)
