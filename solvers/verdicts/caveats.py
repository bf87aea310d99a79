"""What a reader should be told beside a verdict. Nothing here changes a status."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.numerics.linear_systems import sizes_along
from solvers.numerics.restoring import NEWTON_STEPS, SPARING, restored
from solvers.problems import Equations, Optimization

MOVE = "Move the start."
DEPENDENT = (
    "It is singular at every other point that was tried, too. So the equations seem to repeat or contradict each "
    "other, and have many roots or none."
)
MOST_UNKNOWNS = 50


def with_caveats(result: Result) -> Ending:
    ending, problem = result.ending, result.problem
    if ending.status not in (Status.CONVERGED, Status.STALLED) or problem.size > MOST_UNKNOWNS:
        return ending
    if type(problem) is Equations and "singular" in ending.message and _is_singular_everywhere(problem):
        return replace(ending, message=ending.message.replace(MOVE, DEPENDENT))
    if type(problem) is not Optimization or (best := problem.best_of(result.steps)) is None:
        return ending
    caveat = _leaning(result, problem, best) or (ending.status is Status.CONVERGED and _not_attained(problem, best))
    return replace(ending, message=f"{ending.message} {caveat}") if caveat else ending


def _is_singular_everywhere(problem: Equations) -> bool:
    lengths = problem.scale.lengths
    for x in (problem.box or Box(problem.start - lengths, problem.start + lengths)).sample(6):
        if not np.isfinite(jacobian := problem.jacobian(x)).all() or not jacobian.any(axis=1).all():
            return False
        jacobian = jacobian / sizes_along(jacobian, 1)[:, None]
        if np.linalg.matrix_rank(jacobian / sizes_along(jacobian, 0)) == problem.size:
            return False
    return True


def _leaning(result: Result, problem: Optimization, best: Step) -> str | None:
    """Where two discs only touch, an allowance of 10⁻⁶ lets a point go 10⁻³ beyond their one common point."""
    if not problem.constraints or (problem.violations(best.x) <= SPARING * problem.allowances).all():
        return None
    missed = f"The point misses a constraint by {number(problem.violation(best.x), 2)}. That is allowed, but"
    inside = restored(problem, best.x, 5 * NEWTON_STEPS)
    if inside is None or problem.violation(inside) > problem.violation(best.x) / 10:
        is_stalled = result.ending.status is Status.STALLED
        return f"{missed} no point nearby was found that keeps them all exactly." if is_stalled else None
    value, say = problem.objective.value(inside), problem.voice
    if not value - best.value > max(10 * result.tolerance, 1e-5 * abs(value), 1e-5 * min(1, problem.scale.value)):
        return None
    closer = f"at {vector(inside)}, which misses by far less, f is {say.values(value, best.value)[0]}"
    return f"{missed} here it matters: {closer}."


def _not_attained(problem: Optimization, best: Step) -> str | None:
    """As for 1/x with x ≥ 1: the slope is within any tolerance, and yet each point further out is better."""
    if problem.box or not (way := best.x - problem.start).any():
        return None
    points: list[Vector] = []
    values = [best.value]
    for times in (1, 10, 100):
        if (x := restored(problem, best.x + times * way)) is None or abs(x - best.x).max() < abs(way).max() / 2:
            return None
        points.append(x)
        values.append(problem.objective.value(x))
    if not (values[1] < values[0] - 1e-12 * abs(values[0]) and all(b <= a for a, b in pairwise(values))):
        return None
    if problem.constraints and any(abs(problem.violation(x)) <= problem.allowances.max() for x in (best.x, *points)):
        return None  # along a level edge, rounding alone can seem a gain
    say = problem.voice
    return (
        f"Further out, f still {say['falls']} a little: to {say.values(values[2], values[0])[0]} at "
        f"{vector(points[1])}. So there may be no {say['minimum']}, but only a limit that no point reaches."
    )
