"""Are the constraints met? And where a method says that they cannot be, can they?"""

from collections.abc import Iterator

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Evidence, Status
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.numerics.restoring import NEWTON_STEPS, SPARING, restored
from solvers.problems import Inequalities
from solvers.problems.optimization import Constrained
from solvers.verdicts.objection import Objection, overruled

STARTS = 16


def check_infeasible(result: Result, problem: Constrained) -> Objection | None:
    if (x := next(_feasible_points(result, problem), None)) is None:
        return _lost_in_rounding(problem, result.steps[-1].x)
    if (problem.violations(x) > SPARING * problem.allowances).any():
        message = (
            f"The method found no way to meet the constraints exactly. {vector(x)} misses them "
            f"by {number(problem.violation(x), 2)}, "
            "which is within the allowance. If that is much for this problem, state it in smaller units."
        )
        return Objection(Ending(Status.STALLED, message, evidence=Evidence("within the allowance", x[None])))
    message = (
        f"The method found no way to meet the constraints, but they can be met: {vector(x)} is feasible. "
        "Start from there, or try a method that does not assume that they are convex."
    )
    return Objection(Ending(Status.STALLED, message, evidence=Evidence("a feasible point", x[None])))


def _lost_in_rounding(problem: Constrained, x: Vector) -> Objection | None:
    """In large units, the last digit of x can move a constraint by more than its allowance."""
    if (nearer := restored(problem, x, 3 * NEWTON_STEPS, must_be_feasible=False)) is not None:
        x = nearer
    if not problem.is_whole(x):
        return None
    grains = [4 * abs(each.function.subgradient(x)) @ np.spacing(abs(x)) for each in problem.constraints]
    if not (problem.violations(x) <= problem.allowances + grains).all():
        return None
    message = (
        f"{vector(x)} meets the constraints as closely as a computer's numbers can, but not within the allowance. "
        "Divide each constraint by its size."
    )
    return Objection(Ending(Status.STALLED, message))


def _feasible_points(result: Result, problem: Constrained) -> Iterator[Vector]:
    yield from filter(problem.is_feasible, [*(step.x for step in result.steps), problem.start])
    lengths = problem.scale.lengths
    region = problem.box or Box(problem.start - 3 * lengths, problem.start + 3 * lengths)
    for start in [result.steps[-1].x, *region.sample(STARTS if problem.size <= 20 else 1)]:
        if (x := restored(problem, start, 3 * NEWTON_STEPS)) is not None:
            yield x


def breach(problem: Constrained, x: Vector) -> Objection:
    """For a point that a method has returned, and that is not feasible."""
    evidence = Evidence("not feasible", x[None])
    if problem.box and not problem.box.holds(x):
        return Objection(overruled(f"{vector(x)} is outside the box.", evidence))
    if not problem.is_whole(x):
        place = int(np.argmax(abs(x - problem.rounded(x))))
        return Objection(overruled(f"{problem.variables[place]} = {number(x[place], 12)} is not whole.", evidence))
    violations = problem.violations(x)
    worst = int(np.argmax(violations / problem.allowances))
    finding = (
        f"{vector(x)} violates constraint {worst + 1} by {number(violations[worst], 2)}, and on that constraint's "
        f"own scale only {number(problem.allowances[worst], 2)} is allowed."
    )
    return Objection(overruled(finding, evidence), float(violations[worst]))


def check_inequalities(result: Result, problem: Inequalities) -> Objection | None:
    x, status = result.steps[-1].x, result.ending.status
    if status is Status.INFEASIBLE:
        return check_infeasible(result, problem)
    is_as_asked = problem.violation(x) <= result.given_tolerance and problem.is_in_box(x)
    return breach(problem, x) if status is Status.CONVERGED and not (problem.is_feasible(x) or is_as_asked) else None
