"""Values that come from outside, as plain JSON types or an InputError. `what` names the value in the message."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from solvers.common.errors import InputError, quoted, unknown_name

MOST_ITEMS = 200  # unknowns, equations, constraints or constants
LARGEST_COORDINATE = 1e100  # squares and products of coordinates must not overflow


def read_number(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {quoted(value)}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{what} must be a finite number, not {number}.")
    return number


def read_positive(value: Any, what: str) -> float:
    number = read_number(value, what)
    if number <= 0:
        raise InputError(f"{what} must be above 0, not {number:g}.")
    return number


def read_whole(value: Any, what: str, least: int, most: int) -> int:
    number = read_number(value, what)
    if not number.is_integer() or not least <= number <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {number:g}.")
    return int(number)


def read_format(value: Any, what: str, of: str, newest: int) -> int:
    """The version of a file's format, unless a later release wrote it."""
    version = read_whole(value, what, 1, 10**9)
    if version > newest:
        raise InputError(f"This {of} has format {version}, but this version of minorant reads up to {newest}.")
    return version


def read_flag(value: Any, what: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {quoted(value)}.")
    return value


def read_text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, not {quoted(value)}.")
    return value


def read_list(value: Any, what: str, example: str, most: int = MOST_ITEMS) -> list[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list such as {example}, not {quoted(value)}.")
    if len(value) > most:
        raise InputError(f"{what} has {len(value):,} entries; the limit is {most:,}.")
    return list(value)


def read_texts(value: Any, what: str) -> list[str]:
    entries = [value] if isinstance(value, str) else read_list(value, what, '["x", "y"]')
    return [read_text(entry, f"Each entry of {what}") for entry in entries]


def read_table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, Mapping) or not all(isinstance(name, str) for name in value):
        raise InputError(f"{what} must be an object of names and values, not {quoted(value)}.")
    if len(value) > MOST_ITEMS:
        raise InputError(f"{what} has {len(value):,} entries; the limit is {MOST_ITEMS}.")
    return {name: entry.item() if isinstance(entry, np.generic) else entry for name, entry in value.items()}


def read_point(value: Any, what: str, most: int = MOST_ITEMS) -> list[float]:
    point = [read_number(entry, f"Each entry of {what}") for entry in read_list(value, what, "[1, 2]", most)]
    if any(abs(entry) > LARGEST_COORDINATE for entry in point):
        raise InputError(f"The entries of {what} may be at most {LARGEST_COORDINATE:g} in size.")
    return point


def read_record(value: Any, what: str, readers: Mapping[str, Callable[[Any, str], Any]]) -> dict[str, Any]:
    """An object with exactly these keys."""
    given = read_table(value, what)
    if strangers := [key for key in given if key not in readers]:
        raise unknown_name(f"key of {what}", strangers[0], readers)
    if missing := [key for key in readers if given.get(key) is None]:
        raise InputError(f"In {what}, {quoted(missing[0])} is missing. It needs {', '.join(readers)}.")
    return {key: read(given[key], f"'{key}' in {what}") for key, read in readers.items()}


def read_places(value: Any, what: str) -> list[int]:
    """Of constraints, counted from 1. One number will do for a list of one."""
    entries = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    for each in entries:
        is_number = isinstance(each, int | float | np.number) and not isinstance(each, bool)
        if not (is_number and 1 <= each <= 10**6 and each == int(each)):
            raise InputError(f"{what} lists constraints by number, counted from 1, as in [1, 3]; found {quoted(each)}.")
    return sorted({int(each) for each in entries})
