"""An experiment's `data`: named columns of equal length, each all numbers or all text, with None for a gap."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solvers.common.errors import InputError, quoted

MOST_ROWS = 100_000
MOST_COLUMNS = 200
MOST_CELLS = 2_000_000
LONGEST_TEXT = 200  # of a name or a cell
LARGEST_NUMBER = 1e100  # sums of squares must not overflow

Columns = dict[str, list[Any]]


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"The table has more than {MOST_ROWS:,} rows, which is the limit. Use a sample of them.")
    if columns > MOST_COLUMNS:
        raise InputError(f"The table has {columns:,} columns; the limit is {MOST_COLUMNS}. Keep those that you need.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"The table has more than {MOST_CELLS:,} cells, which is the limit. Keep fewer columns.")


def check_columns(given: Any) -> Columns:
    """A checked copy, in plain lists. Arrays and pandas' tables are taken too."""
    if isinstance(given, str):
        raise InputError(
            "data can be the path of a table only in a file given to minorant.load or to the command. Here it must "
            'hold the columns themselves, such as {"x": [1, 2], "y": [3, 5]}.'
        )
    is_table = isinstance(given, Mapping) or (hasattr(given, "columns") and hasattr(given, "items"))
    if not is_table or not (named := dict(given.items())):
        raise InputError(f'data must hold columns, such as {{"x": [1, 2], "y": [3, 5]}}, not {quoted(given)}.')
    for name, cells in named.items():
        if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_TEXT:
            raise InputError(f"A column's name must be text of 1 to {LONGEST_TEXT} characters, not {quoted(name)}.")
        if not isinstance(cells, list | tuple | range) and getattr(cells, "ndim", 0) != 1:
            raise InputError(f"The column {quoted(name)} must be a list of numbers, not {quoted(cells)}.")
    shortest, longest = (pick(named, key=lambda name: len(named[name])) for pick in (min, max))
    check_size(len(named[longest]), len(named))
    if len(named[shortest]) != len(named[longest]):
        lengths = " and ".join(f"{quoted(name)} has {len(named[name]):,}" for name in (longest, shortest))
        raise InputError(f"Each column must have the same length in rows, but {lengths}.")
    return {name: _checked(name, cells) for name, cells in named.items()}


def holds_numbers(cells: Sequence[Any]) -> bool:
    return isinstance(next((cell for cell in cells if cell is not None), None), int | float)


def row_count(columns: Columns) -> int:
    return len(next(iter(columns.values()), ()))


def _checked(name: str, given: Any) -> list[Any]:
    cells = given.tolist() if hasattr(given, "tolist") else list(given)
    types = set(map(type, cells))
    kinds, gaps = types - {type(None)}, cells.count(None) if type(None) in types else 0
    # The usual cases, at the speed of arrays. None becomes NaN there, so the two counts agree unless a cell is amiss.
    if kinds <= {float} and np.sum(~(abs(np.array(cells, dtype=float)) <= LARGEST_NUMBER)) == gaps:
        return cells
    if kinds == {str} and max(map(len, filter(None, cells)), default=0) <= LONGEST_TEXT:
        return cells
    cells = [_cell(cell, name, row) for row, cell in enumerate(cells, start=1)]
    if holds_numbers([cell for cell in cells if not isinstance(cell, str)]):
        for row, cell in enumerate(cells, start=1):
            if isinstance(cell, str):
                raise InputError(
                    f"Row {row:,} of the column {quoted(name)} holds the text {quoted(cell)} among numbers. "
                    "Write a number, or null for a gap."
                )
    return cells


def _cell(cell: Any, name: str, row: int) -> float | str | None:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return None
    if isinstance(cell, str):
        return cell[:LONGEST_TEXT]
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        if abs(cell) <= LARGEST_NUMBER:
            return float(cell)
        raise InputError(
            f"Row {row:,} of the column {quoted(name)} must be a finite number, at most {LARGEST_NUMBER:g} in size."
        )
    raise InputError(f"Row {row:,} of the column {quoted(name)} must be a number, not {quoted(cell)}.")
