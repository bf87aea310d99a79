"""What goes wrong in reading a formula, and where."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from solvers.common.errors import InputError


class Place(Protocol):
    """Anything that knows its offsets in the typed text."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


class Span(NamedTuple):
    start: int
    end: int


class FormulaError(InputError):
    """Text that cannot be read: `text[start:end]` is the place, `reason` the cause and the mend."""

    def __init__(self, reason: str, text: str, start: int, end: int) -> None:
        super().__init__(reason, text, start, end)
        self.reason, self.text, self.start, self.end = reason, text, start, end

    def __str__(self) -> str:
        place = "at the end" if self.start >= len(self.text) else f"at character {self.start + 1}"
        return f"{self.reason} ({place})"


class Refusal(Exception):
    """A FormulaError raised by a stage that sees tokens or a tree, but not the text."""

    def __init__(self, reason: str, place: Place) -> None:
        super().__init__(reason)
        self.reason, self.place = reason, place


@contextmanager
def blaming(text: str) -> Iterator[None]:
    """Turn a refusal into an error that points into `text`."""
    try:
        yield
    except Refusal as refusal:
        raise FormulaError(refusal.reason, text, refusal.place.start, refusal.place.end) from None


def shortened(text: str) -> str:
    """A piece of the typed text as a message shows it."""
    text = " ".join(text.split())
    return text if len(text) <= 40 else f"{text[:37]}..."
