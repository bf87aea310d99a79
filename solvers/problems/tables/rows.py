"""A file's rows of cells, each with the number of its line."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solvers.common.wording import listed
from solvers.problems.tables.columns import check_size
from solvers.problems.tables.numerals import Cell, is_gap, is_number

SPARE_ROWS = 100  # allowed beyond the limit while reading, for titles and the header
SAMPLE_ROWS = 300
MOST_LINES_NAMED = 5


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]

    def at(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        return [place for place, cell in enumerate(self.cells) if cell != ""]


def taken(rows: Iterable[Row]) -> list[Row]:
    """The rows that hold anything. It stops as soon as there are too many."""
    kept: list[Row] = []
    cells = 0
    for row in rows:
        if filled := len(row.cells) - row.cells.count(""):
            kept.append(row)
            cells += filled
            if len(kept) % SPARE_ROWS == 1:
                check_size(len(kept) - SPARE_ROWS, cells // len(kept))
    return kept


def places_in_use(rows: Iterable[Row]) -> list[int]:
    return sorted({place for row in rows for place, cell in enumerate(row.cells) if cell != ""})


def is_word(cell: Cell) -> bool:
    return not is_gap(cell) and not is_number(cell)


def named_lines(lines: Sequence[int]) -> str:
    """line 3; lines 3 and 5; 12 lines (3, 5, 6, 7, 9, …)."""
    numbers = list(map(str, lines[:MOST_LINES_NAMED]))
    if len(lines) > MOST_LINES_NAMED:
        return f"{len(lines):,} lines ({', '.join(numbers)}, …)"
    return f"line {numbers[0]}" if len(lines) == 1 else f"lines {listed(numbers)}"
