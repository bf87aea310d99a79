"""Endings shared by the methods that close a gap between a value and a bound."""

import numpy as np

from solvers.common.records import Ending, Status
from solvers.common.wording import Voice, number
from solvers.core.method import Task
from solvers.problems import Problem


def gap_closed(say: Voice, best: float, bound: float, grounds: str, violation: float = 0.0) -> Ending:
    """`grounds` says what the bound rests on. With a `violation`, the best value may be beyond the optimum."""
    if violation > 0:
        limit, value = say.enclosure(bound, best)
        reached = f"a point that misses a constraint by only {number(violation, 2)} has {value}"
        where = f"at {'least' if say.sense > 0 else 'most'} {limit}, and {reached}"
    else:
        where = say.between(bound, best)
    return Ending(Status.CONVERGED, f"The gap is within the tolerance: the {say.optimum} is {where}. {grounds}")


def gap_stuck(gap: float) -> Ending:
    if not np.isfinite(gap):
        return Ending(Status.STALLED, "Rounding keeps it from finding a bound. Give a box, or units of like sizes.")
    enough = number(10 ** np.ceil(np.log10(2 * gap)))
    message = f"Rounding keeps the gap from closing beyond {number(gap, 2)}. Loosen the tolerance to {enough}."
    return Ending(Status.STALLED, message)


def is_closed(task: Task[Problem], best: float, bound: float) -> bool:
    """For a method that ends after finitely many steps. In large units a default tolerance is finer than rounding."""
    return best < np.inf and best - bound <= max(task.tolerance, 1e-11 * abs(best) * (not task.tolerance_is_given))


def gap_ended(task: Task[Problem], best: float, bound: float, grounds: str) -> Ending:
    """For such a method, when it has nothing more to try."""
    if not is_closed(task, best, bound):
        return gap_stuck(best - bound)
    ending = gap_closed(task.problem.voice, best, best if best - bound <= 1e-10 * abs(best) else bound, grounds)
    return Ending(ending.status, ending.message.strip())
