"""Lets whoever started a run hear how far it has come."""

from collections.abc import Callable
from contextvars import ContextVar

LISTENER: ContextVar[Callable[[str, int], None] | None] = ContextVar("listener", default=None)


def report_step(method: str, steps: int) -> None:
    if listener := LISTENER.get():
        listener(method, steps)
