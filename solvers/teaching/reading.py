"""What the readers of lessons, questions and answer files share."""

from collections.abc import Callable
from typing import Any

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_table, read_text

MOST_CHARACTERS = 2000

Reader = Callable[[Any, str], Any]


def read_object(given: object, what: str, readers: dict[str, Reader], needed: tuple[str, ...]) -> dict[str, Any]:
    present = {key: value for key, value in read_table(given, what).items() if value is not None}
    for key in present:
        if key not in readers:
            raise unknown_name(f"key of {what.lower()}", key, readers)
    for key in needed:
        if key not in present:
            raise InputError(f"{what} needs the key {quoted(key)}.")
    return {key: readers[key](value, f"{what}'s {key}") for key, value in present.items()}


def read_prose(value: Any, what: str) -> str:
    if len(text := read_text(value, what)) > MOST_CHARACTERS:
        raise InputError(f"{what} has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}.")
    return text
