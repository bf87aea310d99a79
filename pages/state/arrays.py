"""The arrays among a draft's constants, and the unknowns that are vectors."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from solvers.formula import canonical_name
from solvers.formula.arrays.nodes import entry_names


def definitions(constants: Mapping[str, Any]) -> dict[str, Any]:
    """Lists and formulas, and the numbers that those formulas use, in their order. None of them is a slider."""
    formulas = " ".join(value for value in constants.values() if isinstance(value, str))
    used = set(map(canonical_name, re.findall(r"[^\W\d]\w*", formulas)))
    return {name: value for name, value in constants.items() if isinstance(value, list | str) or name in used}


def expanded(names: Sequence[str], vectors: Mapping[str, int]) -> list[str]:
    return [entry for name in names for entry in (entry_names(name, vectors[name]) if name in vectors else [name])]


def collapsed(entries: Sequence[str], vectors: Mapping[str, int]) -> list[str]:
    """With each vector by its own name."""
    owners = {entry: name for name, size in vectors.items() for entry in entry_names(name, size)}
    return list(dict.fromkeys(owners.get(entry, entry) for entry in entries))


def shape_of(array: list[Any]) -> tuple[int, ...]:
    return (len(array), len(array[0])) if isinstance(array[0], list) else (len(array),)


def as_text(value: Any, most: int) -> str:
    """As it can be typed; nothing for a list with more entries than `most`."""
    if not isinstance(value, list):
        return value if isinstance(value, str) else repr(value).removesuffix(".0")
    if len(value) * shape_of(value)[-1] ** (len(shape_of(value)) - 1) > most:
        return ""
    return f"[{', '.join(as_text(each, most) for each in value)}]"
