"""Calls of the user's code: their budget, and the way back for their exceptions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any


class UsersError(BaseException):
    """Carries an exception of the user's code past every handler of ours. The API raises the original again."""

    def __init__(self, error: Exception) -> None:
        super().__init__(error)
        self.error = error


def call(function: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
    try:
        return function(*arguments, **named)
    except Exception as error:
        raise UsersError(error) from error


def name_of(function: Any) -> str:
    """That of a partial is its function's, and that of an object is its class's."""
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    return str(name).strip("<>")


@dataclass
class Budget:
    """For calls that no method makes. Once it is spent, the function seems to have no value at a new point."""

    left: int
    is_for_drawing: bool = False
    was_short: bool = False
    sheets: list[Any] = field(default_factory=list)  # samples that pictures share
    runs: dict[str, Any] = field(default_factory=dict)  # and what runs that were made only for them have found

    def allows_a_call(self) -> bool:
        self.was_short |= not self.left
        self.left, allows = max(self.left - 1, 0), self.left > 0
        return allows


BUDGET: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def within(budget: Budget | None) -> Iterator[None]:
    token = BUDGET.set(budget)
    try:
        yield
    finally:
        BUDGET.reset(token)


def calls_for_drawing() -> int:
    """How many more a picture may make."""
    return budget.left if (budget := BUDGET.get()) and budget.is_for_drawing else 0
