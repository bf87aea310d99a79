"""Where the table is among a file's rows: its title, header, units, body and totals."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted
from solvers.problems.tables.columns import LONGEST_TEXT, check_size
from solvers.problems.tables.numerals import UNIT, Cell, is_gap, is_number

SPARE_ROWS = 100  # allowed beyond the limit while reading, for titles and the header
SAMPLE_ROWS = 300
_UNIT = re.compile(rf"[(\[].*[)\]]|[-–%$€£]?|{UNIT}")
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|summe|gesamt|mean|average|mittelwert|moyenne|median):?", re.IGNORECASE
)


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]

    def at(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        return [place for place, cell in enumerate(self.cells) if cell != ""]


class Layout(NamedTuple):
    names: dict[int, str]  # by the column's place in a row
    body: list[Row]
    notes: list[str]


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


def find_layout(rows: list[Row]) -> Layout:
    if not rows:
        raise InputError("The table is empty.")
    numeric = _numeric_places(rows[:SAMPLE_ROWS])
    if not numeric:
        cause = "it has a header but no rows" if len(rows) == 1 else f"line {rows[1].line} holds only text"
        raise InputError(f"No numbers were found in the table: {cause}.")
    top, header = _top(rows, numeric)
    body, notes = rows[top:], []
    if titles := top if header is None else header:
        notes.append(f"{counted(titles, 'line')} above the table left out.")
    _check_body(body, None if header is None else rows[header], numeric)
    while len(body) > 2 and _is_summary(body[-1], body):
        notes.append(f"Line {body.pop().line:,} sums up the rows above it, and was left out.")
    used = sorted({place for row in body for place, cell in enumerate(row.cells) if cell != ""})
    if header is None:
        inputs = ["x"] if len(used) <= 2 else [f"x{count}" for count in range(1, len(used))]
        names = dict(zip(used, [*inputs, "y"], strict=False))
        notes.append(f"There is no header, so the columns are called {', '.join(names.values())}.")
        return Layout(names, body, notes)
    return Layout(_names(rows[header], used, body, notes), body, notes)


def _numeric_places(sample: list[Row]) -> list[int]:
    """The columns that hold numbers in many of the rows that hold any."""
    found = [[place for place, cell in enumerate(row.cells) if is_number(cell)] for row in sample]
    counts = Counter(place for places in found for place in places)
    return sorted(place for place, count in counts.items() if 3 * count > sum(map(bool, found)))


def _top(rows: list[Row], numeric: list[int]) -> tuple[int, int | None]:
    """The places of the body's first row, and of the header if there is one."""
    first = next((k for k, row in enumerate(rows) if _is_data(row, numeric)), len(rows) - 1)
    # "Rate, 100" above a wider header is a detail of the export, and no row of the table.
    for k in range(first + 1, min(first + 20, len(rows) - 1)):
        if _is_heading(rows[k], numeric) and all(len(row.filled) < len(rows[k].filled) for row in rows[first:k]):
            return k + 1, k
    headings = [k for k in range(first) if _is_heading(rows[k], numeric)]
    if not headings:  # names may be years or doses, as in "time, 10, 20"
        above = rows[first - 1]
        is_header = first > 0 and len(above.filled) >= min(2, len(numeric)) and above.line == rows[first].line - 1
        return first, first - 1 if is_header else None
    header = headings[-1]
    if header - 1 in headings and _are_units(rows[header], rows[header - 1]):
        return header + 1, header - 1
    has_units = header + 1 < first and _are_units(rows[header + 1], rows[header])
    return header + 1 + has_units, header


def _is_data(row: Row, numeric: list[int]) -> bool:
    cells = [cell for cell in map(row.at, numeric) if not is_gap(cell)]
    return bool(cells) and all(map(is_number, cells))


def _is_heading(row: Row, numeric: list[int]) -> bool:
    """Words over the columns of numbers. One column of several may go unnamed, as row numbers do."""
    cells = [row.at(place) for place in numeric]
    words = [cell for cell in cells if str(cell).strip("-–") and not is_number(cell)]
    if any(map(is_number, cells)) or all(map(is_gap, words)):
        return False
    return len(words) == len(cells) or (len(words) == len(cells) - 1 and (len(words) > 1 or cells[0] == ""))


def _are_units(row: Row, above: Row) -> bool:
    is_below = row.line == above.line + 1 and set(row.filled) <= set(above.filled)
    are_names = len({above.at(place) for place in above.filled}) == len(above.filled)
    return is_below and are_names and all(_UNIT.fullmatch(str(cell)) for cell in row.cells)


def _check_body(body: list[Row], header: Row | None, numeric: list[int]) -> None:
    width = len(header.cells) if header else Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for k, row in enumerate(body):
        # In a spreadsheet a cell keeps its column, whatever is beside it.
        if len(row.cells) > width and row.filled[-1] >= width and all(isinstance(cell, str) for cell in row.cells):
            raise InputError(
                f"Line {row.line:,} has {row.filled[-1] + 1} cells, but the table has {counted(width, 'column')}. "
                "If it holds a decimal comma or a thousands comma, part the cells by semicolons instead."
            )
        is_after_gap = 0 < k < len(body) - 1 and row.line > body[k - 1].line + 1
        if is_after_gap and _is_heading(row, numeric) and not (header and row.cells == header.cells):
            raise InputError(f"Line {row.line:,} looks like the header of a second table. Give one table at a time.")


def _is_summary(row: Row, body: list[Row]) -> bool:
    label = row.at(row.filled[0])
    return bool(_SUMMARY.fullmatch(str(label))) and sum(other.at(row.filled[0]) == label for other in body) == 1


def _names(header: Row, used: list[int], body: list[Row], notes: list[str]) -> dict[int, str]:
    names: dict[int, str] = {}
    for place in sorted({*used, *header.filled}):
        cell = header.at(place)
        text = f"{cell:.15g}" if isinstance(cell, float) else cell.removeprefix("# " * (place == 0))
        name = " ".join(unicodedata.normalize("NFC", text).split())[: LONGEST_TEXT - 10]
        if not name and place == used[0] and len(used) > 1 and _counts_rows(body, place):
            notes.append("The unnamed first column only numbers the rows, and was left out.")
            continue
        name = name or f"column{len(names) + 1}"
        if name in names.values():
            raise InputError(f"Two columns are called {quoted(name)}. Give each its own name, on line {header.line}.")
        names[place] = name
    return names


def _counts_rows(body: list[Row], place: int) -> bool:
    cells = [str(row.at(place)).removesuffix(".0") for row in body]
    return any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))
