"""How large a problem seems to be, and when a run has gone so far that the problem seems unbounded."""

import math

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.common.wording import number
from solvers.problems import Optimization

RUNAWAY = 1e12  # times the problem's size


def size_of(problem: Optimization) -> float:
    """Without a box, the start's distance from the origin is the only hint."""
    return math.hypot(*problem.box.widths) / 2 if problem.box else 2 * max(1.0, math.hypot(*problem.start))


def has_run_away(problem: Optimization, x: Vector) -> bool:
    return problem.box is None and not math.dist(x, problem.start) < RUNAWAY * size_of(problem)


def unbounded(problem: Optimization, x: Vector, value: float) -> Ending:
    say = problem.voice
    return Ending(
        Status.DIVERGED,
        f"f seems unbounded {say['below']}, or has no {say['minimum']}: it {say['falls']} to {say.value(value, 3)} "
        f"at a distance of {number(math.dist(x, problem.start), 2)} from the start. Give a box, or a constraint.",
    )
