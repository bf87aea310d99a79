"""Constraints for a method that has none of its own: it runs on F = f + t·Σ max(0, c) + t·Σ |h|.

The penalty is exact: once t is above the constraints' multipliers, their solution is a stationary point of F. Its
kink along the boundary is no trouble to these methods.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any

import sympy

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.formula import Function, algebra
from solvers.formula.expression import operation
from solvers.formula.tape import tape_of
from solvers.methods.nonconvex.parts.steps import DescentStep, runs_away
from solvers.problems import Optimization
from solvers.problems.optimization import FEASIBLE_WITHIN, Restriction

FIRST_WEIGHT = 10.0
MOST_ROUNDS = 9

Solve = Callable[..., Steps[Any]]


def penalised(problem: Optimization, constraints: Sequence[Restriction], weight: float) -> Optimization:
    """The problem with these constraints moved into its objective."""
    if not constraints:
        return problem
    excesses = [
        operation("abs", _expression(function)) if equality else operation("max", _expression(function), algebra.ZERO)
        for function, equality in constraints
    ]
    total = algebra.add(
        _expression(problem.objective), algebra.multiply(sympy.Rational(weight), algebra.add(*excesses))
    )
    objective = Function(tape_of(total, (*problem.variables, *problem.constants)), problem.constants)
    kept = tuple(each for each in problem.constraints if each not in constraints)
    return replace(problem, objective=objective, constraints=kept)


def supervised(keeps_inequalities: bool = False) -> Callable[[Solve], Solve]:
    """Give a method a penalty that grows until it holds, and end its run if the path runs away."""

    def decorate(solve: Solve) -> Solve:
        @wraps(solve)
        def run(task: Task[Optimization], **options: Any) -> Steps[DescentStep]:
            problem, tolerance, weight = task.problem, task.tolerance, FIRST_WEIGHT
            moved = [each for each in problem.constraints if each.equality or not keeps_inequalities]
            x = problem.start
            for _ in range(MOST_ROUNDS):
                inner = replace(task, problem=penalised(replace(problem, start=x), moved, weight), tolerance=tolerance)
                x, ending = yield from _watched(solve(inner, **options), problem, x, weight if moved else 0)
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


def not_feasible(x: Vector, violation: float) -> Ending:
    return Ending(
        Status.INFEASIBLE,
        f"The constraints are violated by {number(violation, 3)} at {vector(x)}, and no way to lessen that was found "
        "nearby. They may have no solution, or only one elsewhere: try another start.",
    )


def _watched(steps: Steps[DescentStep], problem: Optimization, x: Vector, weight: float) -> Any:
    """The same steps, with the value of f in place of that of F. Returns the last point and the ending."""
    try:
        while not runs_away(x, problem.start) or problem.box:
            step = next(steps)
            x, value = step.x, problem.objective.value(step.x) if weight else step.value
            yield replace(step, value=value, fine=step.value - value, penalty=weight) if weight else step
    except StopIteration as stop:
        return x, stop.value
    message = f"The path ran away to {vector(x)}: f seems to have no {problem.voice['minimum']} that way. Add a box."
    return x, Ending(Status.DIVERGED, message)


def _expression(function: Function) -> sympy.Expr:
    return function.tape.steps[function.tape.result].expression
