"""Backtracking: halve a step until it is good enough."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Trial = TypeVar("Trial")


class Backtracked(NamedTuple, Generic[Trial]):
    accepted: Trial | None
    refused: list[Trial]


def backtrack(
    attempt: Callable[[float], Trial], is_enough: Callable[[Trial], object], shortest: float, first: float = 1.0
) -> Backtracked[Trial]:
    """Attempt the step sizes `first`, `first`/2, … down to `shortest`. `is_enough` is usually Armijo's condition."""
    size = first
    refused: list[Trial] = []
    while size >= shortest and size > 0:
        if is_enough(trial := attempt(size)):
            return Backtracked(trial, refused)
        refused.append(trial)
        size /= 2
    return Backtracked(None, refused)
