"""The part of an experiment's data that a problem uses, as an array, with a word on whatever was left out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.wording import counted, listed
from solvers.problems.tables.columns import Columns, holds_numbers, row_count

MOST_LISTED = 5
_TIME = re.compile(r"\d:\d\d|^\d{1,4}([-./])\w{1,3}\1\d{1,4}\b")
_AS_NUMBERS = "To use times, give the seconds, hours or days since the start."


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]  # users' text
    positions: tuple[int, ...]  # of the columns in `data`
    rows: NDArray[np.intp]  # the rows of `data` that were kept
    values: Matrix
    notices: tuple[str, ...]


def data_of(experiment: Mapping[str, Any]) -> Columns:
    if "data" not in experiment:
        raise InputError('There is no data. Give a table, such as "data": {"x": [1, 2, 3], "y": [2, 4, 7]}.')
    if not row_count(experiment["data"]):
        raise InputError("The data has no rows. Add some.")
    return experiment["data"]


def complete_rows(experiment: Mapping[str, Any], wanted: Sequence[str] | None = None) -> Table:
    """The wanted columns, or else all that hold numbers, in the rows where none of them has a gap."""
    data = data_of(experiment)
    notices = [f"About the data: {note}" for note in experiment.get("data_notes", [])]
    if wanted:
        names = list(dict.fromkeys(column_named(name, data) for name in wanted))
        notices += [note for name in data if name not in names and (note := _of_times(name, data[name]))]
    else:
        names = [name for name in data if holds_numbers(data[name])]
        if others := [name for name in data if name not in names]:
            notices.append(f"{counted(len(others), 'column')} without numbers left out: {quoted_list(others)}.")
    if not names:
        raise InputError("No column of numbers is left to work with. Add or choose one.")
    for name in names:
        if not holds_numbers(data[name]):
            example = next((f"text such as {quoted(cell)}" for cell in data[name] if cell is not None), "nothing")
            mend = f" {_AS_NUMBERS}" if _of_times(name, data[name]) else ""
            raise InputError(f"The column {quoted(name)} holds {example}, but numbers are needed.{mend}")

    values = np.array([data[name] for name in names], dtype=float).T
    gaps = np.isnan(values)
    kept, lost = np.flatnonzero(~gaps.any(axis=1)), np.flatnonzero(gaps.any(axis=1))
    lacking = quoted_list([name for name, column in zip(names, gaps.T, strict=True) if column.any()], "or")
    if not len(kept):
        raise InputError(f"No row is complete: each lacks a number in {lacking}.")
    if len(lost):
        which = f"row{'s' * (len(lost) > 1)} {quoted_list((lost[: MOST_LISTED + 1] + 1).tolist())}"
        notices.append(
            f"{len(lost):,} of {counted(len(values), 'row')} left out, with no number in {lacking}: {which}."
        )
    return Table(tuple(names), tuple(map(list(data).index, names)), kept, values[kept], tuple(notices))


def _of_times(name: str, cells: Sequence[Any]) -> str | None:
    """A notice, if the column holds clock times or dates. They look like numbers to the one who brings them."""
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, str) and _TIME.search(first):
        return (
            f"The column {quoted(name)} was left out: {quoted(first)} is a time or a date, not a number. {_AS_NUMBERS}"
        )
    return None


def column_named(name: str, data: Columns) -> str:
    """The column's own spelling. Capitals and outer spaces count only where they tell two columns apart."""
    if name in data:
        return name
    alike = [column for column in data if column.strip().casefold() == name.strip().casefold()]
    if len(alike) != 1:
        raise unknown_name("column", name, data)
    return alike[0]


def quoted_list(items: Sequence[object], joint: str = "and") -> str:
    """'a', 'b' and 'c'; a long list is cut short."""
    texts = [quoted(item) for item in items[:MOST_LISTED]]
    if len(items) > MOST_LISTED:
        return f"{', '.join(texts)}, …"
    return listed(texts, joint)
