"""The verdict on more equations than unknowns. The methods find a least sum of squares, which may be no root."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Compromise, Ending, Status
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.formula import Function
from solvers.formula.intervals import enclose
from solvers.numerics.linear_systems import sizes_along
from solvers.problems.overdetermined import KINKS, Overdetermined
from solvers.verdicts.objection import Conclusion, Objection
from solvers.verdicts.optima import check_optimum
from solvers.verdicts.roots import ACCURATE, newton_path, system_of

HOLDS = 1e-12  # a residual that counts as 0, as a share of its equation's terms
MOST_STARTS, WORK = 24, 3000  # of the search for a root; starts × steps of the equations' tapes
JUMPS = {"floor", "less", "equal", "choose"}  # their enclosures may span a jump, which is no rounding
MOST_LISTED = 6  # residuals in a message
HOW_TO_ASK = 'To ask for this point, tick “Accept a compromise”, or give "norm": "l2".'


def check_least_squares(result: Result, problem: Overdetermined) -> Objection | None:
    best = problem.best_of(result.steps)
    return None if best and _root_at(problem, best.x) is not None else check_optimum(result, problem)


def conclude_least_squares(result: Result, problem: Overdetermined) -> Conclusion:
    """If a search finds a root that the run missed, a round start near it is offered first, so that there are steps."""
    ending = result.ending
    best, has_ended = problem.best_of(result.steps), ending.status in (Status.CONVERGED, Status.STALLED)
    if best is None or (ending.status is Status.BUDGET and len(result.steps) < result.method.max_steps):
        return Conclusion(ending)
    if (root := _root_at(problem, best.x)) is not None:
        return Conclusion(_solved(problem, root) if has_ended else ending)
    failure = Status.STALLED if has_ended else ending.status
    missed = next((root for x in _starts(problem, best.x) if (root := _root_from(problem, x)) is not None), None)
    if missed is not None:
        found = f"This run ended at {vector(best.x)}, which is no solution. A search finds one at {vector(missed)}"
        near = np.array([float(f"{1.2 * each:.2g}") for each in missed])
        return Conclusion(Ending(failure, f"{found}: start there."), (near, missed))
    if not best.value or _has_faded(problem, best.x):  # the squares may underflow
        faded = f"At {vector(best.x)} an equation seems to hold, but only because its change is lost in rounding."
        return Conclusion(Ending(failure, f"No solution was found. {faded}"))
    if ending.status is Status.CONVERGED or (has_ended and _is_least(result, problem, best.x)):
        return Conclusion(_compromise(problem, best.x))
    return Conclusion(replace(ending, message=f"No solution was found. {ending.message}"))


def _solved(problem: Overdetermined, root: Vector) -> Ending:
    slopes = np.nan_to_num(problem.jacobian(root), posinf=0, neginf=0) * problem.scale.short_lengths
    rank = np.linalg.matrix_rank(slopes / sizes_along(slopes, 1)[:, None], 1e-10)
    is_only = problem.objective.is_linear and rank == problem.size
    others = "It is the only solution." if is_only else "There may be other solutions."
    return Ending(Status.CONVERGED, f"Every equation holds at {vector(root)}. {others}")


def _is_least(result: Result, problem: Overdetermined, x: Vector) -> bool:
    """Where J is singular, as at 0 for x² = −1, the methods' test cannot pass. So the check alone decides."""
    f, moves = problem.objective, np.diag(0.01 * np.maximum(abs(x), problem.scale.short_lengths))
    if not all(f.value(y) > f.value(x) * (1 + 1e-12) for y in (*(x + moves), *(x - moves))):
        return False
    return check_optimum(replace(result, ending=Ending(Status.CONVERGED, "")), problem) is None


def _compromise(problem: Overdetermined, x: Vector) -> Compromise:
    residuals = problem.residual(x)
    worst = int(abs(residuals).argmax())
    misses = f"the largest residual is {number(residuals[worst], 3)}, in equation {worst + 1:,}"
    if len(residuals) <= MOST_LISTED:
        misses = f"the residuals are {', '.join(number(each, 3) for each in residuals)}"
    found = f"The equations do not all hold at {vector(x)}"
    scope = "No point does better." if problem.objective.is_linear else "Another start might do better."
    if problem.takes_compromise:
        return Compromise(
            Status.CONVERGED, f"{found}, but it is the best compromise by least squares: {misses}. {scope}"
        )
    point = f"This point is the least-squares compromise: {misses}."
    return Compromise(Status.STALLED, f"{found}, and no solution was found. {point} {scope} {HOW_TO_ASK}")


def _root_at(problem: Overdetermined, x: Vector) -> Vector | None:
    if (root := _root_from(problem, x)) is None:
        return None
    sizes = np.where(root == 0, np.minimum(problem.scale.short_lengths, 1), abs(root))
    return root if (abs(x - root) <= ACCURATE * sizes).all() else None


def _starts(problem: Overdetermined, x: Vector) -> Iterator[Vector]:
    """The run's own end, and then points all round the origin and in the region that is drawn."""
    yield x
    count = 0 if problem.objective.is_linear else min(MOST_STARTS, WORK // problem.objective.model.cost)
    sizes = np.maximum(abs(x), 1)
    regions = [problem.drawn or Box(-3 * sizes, 3 * sizes), Box(-20 * sizes, 20 * sizes)]
    for region in regions if count > 1 else ():
        yield from region.sample(count // 2)


def _root_from(problem: Overdetermined, x: Vector) -> Vector | None:
    """By Newton's method, with each equation on its own scale. An entry that is all but 0 is tried as 0 first."""
    end = newton_path(system_of(problem), x)[0][-1]
    shares = abs(end) / problem.scale.short_lengths
    tries = [np.where(shares <= limit, 0.0, end) for limit in (1e-7, 1e-11, 1e-15, 1e-30) if (shares <= limit).any()]
    return next((each for each in (*tries, end) if _all_hold(problem, each)), None)


def _all_hold(problem: Overdetermined, x: Vector) -> bool:
    allowances = HOLDS * np.nan_to_num(abs(problem.jacobian(x)), posinf=0) @ abs(x)
    doubtful = np.flatnonzero(~(abs(problem.residual(x)) <= allowances))
    return all(_is_rounding(problem.functions[k], x) for k in doubtful) and not _has_faded(problem, x)


def _has_faded(problem: Overdetermined, x: Vector) -> bool:
    """A smooth equation that holds all along a stretch, but not everywhere, holds only by rounding: exp(x) = 0, say."""
    elsewhere = np.cos(np.arange(len(x)) + 0.5)
    aside = np.where(x == 0, problem.scale.short_lengths, x) * (0.15 + 0.05 * elsewhere)
    for y in (x + aside, x - aside):
        for k in np.flatnonzero(abs(problem.residual(y)) < HOLDS * abs(problem.residual(elsewhere))):
            function = problem.functions[k]
            if not KINKS & function.kinds and _is_rounding(function, y) and not _is_rounding(function, elsewhere):
                return True
    return False


def _is_rounding(function: Function, x: Vector) -> bool:
    hair = np.spacing(abs(x)) + 1e-300  # so that no sum is exact, and π is as uncertain as any number
    error = np.nan_to_num(enclose(function, (x - hair)[None], (x + hair)[None]).value.width[0], posinf=0)
    return bool(abs(function.value(x)) <= 4 * error * (not JUMPS & function.kinds))
