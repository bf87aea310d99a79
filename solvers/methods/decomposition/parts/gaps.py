"""The ending of a method whose master has nothing more to learn."""

from dataclasses import replace

from solvers.common.records import Ending
from solvers.common.wording import Voice
from solvers.core.endings import gap_closed, gap_stuck
from solvers.core.method import Task
from solvers.problems import Problem

UNPROVED = (
    "The bound takes the solver's word, since an unknown has no limit or there are too many whole points to list."
)


def is_closed(task: Task[Problem], best: float, bound: float) -> bool:
    """In large units a default tolerance is finer than rounding."""
    return best - bound <= max(task.tolerance, 1e-11 * abs(best) * (not task.tolerance_is_given))


def final(task: Task[Problem], say: Voice, best: float, bound: float, grounds: str) -> Ending:
    if not is_closed(task, best, bound):
        return gap_stuck(best - bound)
    ending = gap_closed(say, best, best if best - bound <= 1e-10 * abs(best) else bound, grounds)
    return replace(ending, message=ending.message.strip())
