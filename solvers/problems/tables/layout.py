"""Where the table is among a file's rows: its title, header and body, and what else stands in and around it."""

import unicodedata
from collections import Counter
from typing import NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted
from solvers.problems.tables.columns import LONGEST_TEXT
from solvers.problems.tables.margins import Margins
from solvers.problems.tables.numerals import is_gap, is_number
from solvers.problems.tables.rows import SAMPLE_ROWS, Row, is_word, named_lines, places_in_use
from solvers.problems.tables.summaries import summary_lines
from solvers.problems.tables.units import are_units

NO_HEADER = "There is no header, so the columns are called"


class Layout(NamedTuple):
    names: dict[int, str]  # by the column's place in a row
    body: list[Row]
    notes: list[str]


def find_layout(rows: list[Row]) -> Layout:
    if not rows:
        raise InputError("The table is empty.")
    margins = Margins()
    rows = margins.without_blocks_apart(rows)
    numeric = _numeric_places(rows[:SAMPLE_ROWS])
    if not numeric:
        cause = "it has a header but no rows" if len(rows) == 1 else f"line {rows[1].line} holds only text"
        raise InputError(f"No numbers were found in the table: {cause}.")
    top, above = _top(rows, numeric)
    header, body, notes = None if above is None else rows[above], rows[top:], []
    if titles := top if above is None else above:
        notes.append(f"{counted(titles, 'line')} above the table left out.")
    if above is not None and top > above + 1:
        notes.append(f"Line {rows[above + 1].line} gives units, and was left out.")
    if header:
        numeric = [place for place in numeric if place <= header.filled[-1]] or numeric
    width = len(header.cells) if header else _usual_width(body)

    _refuse_second_table(body, header, numeric)
    if remarks := _remark_lines(body, numeric, width):
        body = _without(body, remarks)
        notes.append(f"Text among or below the rows was left out: {named_lines(remarks)}.")
    if header:
        body = margins.without_unnamed(body, header, numeric)
        header, *body = margins.without_stubs(header, body)
    if not body:
        raise InputError("No numbers were found in the table: it has a header but no rows.")
    if summaries := summary_lines(body, numeric, margins.cells):
        body = _without(body, summaries)
        verbs = ("sums", "it", "was") if len(summaries) == 1 else ("sum", "them", "were")
        notes.append("{} {} up the rows above {}, and {} left out.".format(named_lines(summaries).capitalize(), *verbs))
    _refuse_wide_rows(body, width)
    notes += margins.notes

    used = places_in_use(body)
    if header is None:
        inputs = ["x"] if len(used) <= 2 else [f"x{count}" for count in range(1, len(used))]
        names = dict(zip(used, [*inputs, "y"], strict=False))
        notes.append(f"{NO_HEADER} {', '.join(names.values())}.")
        return Layout(names, body, notes)
    return Layout(_names(header, used, body, notes), body, notes)


def _without(body: list[Row], lines: list[int]) -> list[Row]:
    gone = set(lines)
    return [row for row in body if row.line not in gone]


def _usual_width(body: list[Row]) -> int:
    return Counter(len(row.cells) for row in body).most_common(1)[0][0]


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
        widest = max(len(row.filled) for row in rows[first:k])
        if _is_heading(rows[k], numeric) and widest < len(rows[k].filled):
            below = (row for row in rows[k + 1 : k + 6] if any(map(is_number, row.cells)))
            if any(len(row.filled) > widest for row in below):
                return k + 1 + are_units(rows[k + 1], rows[k]), k
    headings = [k for k in range(first) if _is_heading(rows[k], numeric)]
    if not headings:  # names may be years or doses, as in "time, 10, 20"
        above = rows[first - 1]
        is_header = first > 0 and len(above.filled) >= min(2, len(numeric)) and above.line == rows[first].line - 1
        return first, first - 1 if is_header else None
    header = headings[-1]
    for names in (header - 1, header - 2):  # a logger may say more of each column below its unit
        if names in headings and are_units(rows[names + 1], rows[names]):
            return names + 2, names
    has_units = header + 1 < first and are_units(rows[header + 1], rows[header])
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


def _refuse_second_table(body: list[Row], header: Row | None, numeric: list[int]) -> None:
    for before, row, after in zip(body, body[1:], body[2:], strict=False):
        is_new = row.line > before.line + 1 and not (header and row.cells == header.cells)
        if is_new and _is_heading(row, numeric) and _is_data(after, numeric):
            raise InputError(f"Line {row.line:,} looks like the header of a second table. Give one table at a time.")


def _remark_lines(body: list[Row], numeric: list[int], width: int) -> list[int]:
    """Lines of words: a footnote, a remark among the rows, the header once more."""
    lines = []
    for row in body:
        first = row.at(numeric[0])
        if isinstance(first, float) or (first.lstrip("-")[:1].isdigit() and len(row.cells) <= width):
            continue
        cells = [row.at(place) for place in numeric]
        opening = row.cells[row.filled[0]]
        if any(map(is_number, cells)):
            # Split at its spaces, a sentence can have a number in any place.
            is_remark = len(row.cells) > width and is_word(first) and is_word(opening)
        else:
            is_caption = len(row.filled) == 1 and " " in str(opening)
            is_remark = any(map(is_word, cells)) or (is_caption and is_word(opening))
        if is_remark and (len(numeric) > 1 or row.filled[0] == numeric[0] or len(row.filled) != width):
            lines.append(row.line)
    return lines


def _refuse_wide_rows(body: list[Row], width: int) -> None:
    for row in body:
        # In a spreadsheet a cell keeps its column, whatever is beside it.
        if len(row.cells) > width and row.filled[-1] >= width and all(isinstance(cell, str) for cell in row.cells):
            raise InputError(
                f"Line {row.line:,} has {row.filled[-1] + 1} cells, but the table has {counted(width, 'column')}. "
                "If it holds a decimal comma or a thousands comma, part the cells by semicolons instead."
            )


def _names(header: Row, used: list[int], body: list[Row], notes: list[str]) -> dict[int, str]:
    names: dict[int, str] = {}
    for place in sorted({*used, *header.filled}):
        cell = header.at(place)
        text = f"{cell:.15g}" if isinstance(cell, float) else cell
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
