"""What a job may use, and what a visitor is told when it would need more."""

from collections.abc import Callable
from typing import TypeVar

from solvers.common.errors import InputError

MOST_SECONDS = 5.0  # by the clock on the wall, unless the job is `allowed` another time
INTERRUPT_AFTER = 1.0  # further seconds
KILL_AFTER = 2.0  # only compiled code can ignore an interruption
MOST_MEGABYTES = 700  # of one worker
GROWTH_MEGABYTES = 100  # a worker that has grown by more is replaced, between two jobs
CACHE_MEGABYTES = 100
MOST_WAIT = 20.0  # seconds in the queue

AnyJob = TypeVar("AnyJob", bound=Callable[..., object])


def allowed(seconds: float) -> Callable[[AnyJob], AnyJob]:
    def mark(job: AnyJob) -> AnyJob:
        vars(job)["seconds"] = seconds
        return job

    return mark


class OverLimit(InputError):
    """A job was refused for what it would cost. Another try may succeed, on a quieter machine."""


def out_of_time(seconds: float = MOST_SECONDS) -> OverLimit:
    return OverLimit(
        f"This needs more than the {seconds:g} s that a page allows. Make the problem smaller, or run it on your "
        "own computer with the command minorant run, which allows more."
    )


def out_of_memory() -> OverLimit:
    return OverLimit(
        f"This needs more than the {MOST_MEGABYTES} MB of memory that a page allows. Make the problem smaller, or "
        "allow fewer steps."
    )


def too_busy() -> OverLimit:
    return OverLimit(f"The server is busy: no worker came free within {MOST_WAIT:g} s. Reload the page to try again.")


def crashed() -> OverLimit:
    return OverLimit(
        "The process that was computing this ended without an answer, and so did a second. The server may be short of "
        "memory. Make the problem smaller."
    )
