"""A method's own settings. The checks, the page's widgets and the docs all come from these declarations."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_flag, read_number, read_places, read_text


@dataclass(frozen=True)
class Option(ABC):
    name: str
    label: str
    help: str
    default: Any  # None: the method chooses, from the problem
    only_with: tuple[str, tuple[Any, ...]] | None = None  # another option, and the values of it that use this one

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value as the method takes it, or an InputError."""

    def applies(self, settings: Mapping[str, Any]) -> bool:
        return self.only_with is None or settings[self.only_with[0]] in self.only_with[1]


class Scale(NamedTuple):
    """The stops of a slider. The middle one is marked, and stands for the option's default."""

    stops: tuple[float, ...]
    lower: str  # what the stops below the mark do
    mark: str
    higher: str


@dataclass(frozen=True, kw_only=True)
class Number(Option):
    above: float = -math.inf
    least: float = -math.inf  # unlike `above`, this limit is itself allowed
    below: float = math.inf
    whole: bool = False
    if_empty: Callable[[Mapping[str, Any]], str] = lambda settings: "automatic"  # what a default of None means
    words: tuple[str, ...] = ()  # accepted in place of a number
    scale: Callable[[Any, float, Mapping[str, Any]], Scale | None] | None = None  # of problem, tolerance, settings

    def check(self, value: Any) -> float | str:
        if isinstance(value, str) and self.words:
            if value in self.words:
                return value
            words = " or ".join(map(repr, self.words))
            raise InputError(f"The option {self.name} must be a number or {words}, not {quoted(value)}.")
        number = read_number(value, f"The option {self.name}")
        if not self.above < number < self.below or number < self.least or (self.whole and not number.is_integer()):
            limits = {"above": self.above, "at least": self.least, "below": self.below}
            wanted = " and ".join(f"{word} {limit:g}" for word, limit in limits.items() if math.isfinite(limit))
            kind = "a whole number " if self.whole else ""
            raise InputError(f"The option {self.name} must be {kind}{wanted}, not {number:g}.")
        return int(number) if self.whole else number


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    choices: Mapping[str, str]  # each name, and how a page describes it

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            raise unknown_name(self.name, value, self.choices)
        return value


@dataclass(frozen=True)
class Flag(Option):
    words: tuple[str, str] | None = None  # that tell entrants of a race apart, when it is off and on
    titles: tuple[str, str] | None = None  # or else, if the method then goes by names of its own

    def check(self, value: Any) -> bool:
        return read_flag(value, f"The option {self.name}")


@dataclass(frozen=True)
class Text(Option):
    """The method reads it, as a formula for instance."""

    def check(self, value: Any) -> str:
        return read_text(value, f"The option {self.name}")


@dataclass(frozen=True)
class Points(Option):
    """A list of points, or text that the method reads as one."""

    def check(self, value: Any) -> str | list[Any]:
        if isinstance(value, str) and value.strip():
            return value
        if not isinstance(value, list | tuple) or not value:
            raise InputError(f"The option {self.name} must be a list such as [[3, 3], [2, 0]], not {quoted(value)}.")
        rows = (row if isinstance(row, list | tuple) else [row] for row in value)
        what = f"Each entry of the option {self.name}"
        return [[read_number(entry, what) for entry in row or [row]] for row in rows]


@dataclass(frozen=True)
class Places(Option):
    """Some of the problem's constraints, by number."""

    def check(self, value: Any) -> list[int]:
        return read_places(value, f"The option {self.name}")


def settle(options: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value for every option: the one given, checked, or else the default."""
    by_name = {option.name: option for option in options}
    settings = {option.name: option.default for option in options}
    for name, value in given.items():
        if name not in by_name:
            raise unknown_name("option", name, by_name)
        if value is not None:
            settings[name] = by_name[name].check(value)
    return settings
