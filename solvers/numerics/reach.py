"""How large a problem seems to be, and when a run has gone so far that the problem seems unbounded."""

import math
from contextlib import suppress

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status
from solvers.common.wording import number
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.nearest import nearest_point
from solvers.problems import Optimization
from solvers.problems.regression.misfit import Misfit

MOST_CUTS, MOST_OPERATIONS = 200, 200_000
RUNAWAY = 1e12  # times the problem's size


def size_of(problem: Optimization) -> float:
    """Without a box, the start's distance from the origin is the only hint."""
    return math.hypot(*problem.box.widths) / 2 if problem.box else 2 * max(1.0, math.hypot(*problem.start))


def region_around(problem: Optimization, x: Vector) -> Box:
    """The box, or else as far around x as the problem seems to reach."""
    reach = max(size_of(problem), math.dist(problem.start, x))
    return problem.box or Box(x - reach, x + reach)


def has_run_away(problem: Optimization, x: Vector) -> bool:
    return problem.box is None and not math.dist(x, problem.start) < RUNAWAY * size_of(problem)


def unbounded(problem: Optimization, x: Vector, value: float) -> Ending:
    say = problem.voice
    return Ending(
        Status.DIVERGED,
        f"f seems unbounded {say['below']}, or has no {say['minimum']}: it {say['falls']} to {say.value(value, 3)} "
        f"at a distance of {number(math.dist(x, problem.start), 2)} from the start. Give a box, or a constraint.",
    )


def search_for_no_minimum(problem: Optimization) -> Ending | None:
    """Go to the nearest point where the cuts are `drop` below the best value, and ask more of each step that succeeds.

    If f is convex and has a minimum, the cuts soon leave no such point. The work is bounded by a count, not by a clock.
    """
    f = problem.objective
    if problem.box or (isinstance(f, Misfit) and not f.penalty):  # a misfit is never below 0
        return None
    feasible = FeasibleSet(problem)
    with suppress(Halt):
        x = best_point = feasible.project(problem.start)
        cuts, best = Cuts(problem.size, feasible.linear), f.value(x)
        drop = math.hypot(*f.subgradient(x)) * size_of(problem)
        for _ in range(min(MOST_CUTS, MOST_OPERATIONS // f.cost)):
            cuts.add(cut := feasible.cut_off(x) or Cut(x, f.value(x), f.subgradient(x)))
            if not np.isfinite([cut.value, *cut.slope]).all():
                break
            if not cut.is_feasibility and cut.value < best:
                if has_run_away(problem, x):
                    return unbounded(problem, x, cut.value)
                drop *= 4 if cut.value <= best - drop / 2 else 1
                best, best_point = cut.value, x
            if (found := nearest_point(cuts.slopes, cuts.slacks(best_point, best - drop))) is None:
                break
            x = best_point + found.point
    return None
