"""Read a table as people save it. What cannot be told for certain is refused, with the line and the cause."""

from typing import NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.common.garbage import without_collections
from solvers.problems.tables.columns import LONGEST_TEXT, Columns, check_size
from solvers.problems.tables.delimited import Split, decoded, split_text
from solvers.problems.tables.layout import find_layout
from solvers.problems.tables.numerals import Mark, Numerals, is_gap
from solvers.problems.tables.workbook import split_workbook

MOST_BYTES = 50_000_000
MOST_COLUMN_NOTES = 5
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Reading(NamedTuple):
    columns: Columns  # a cell that is no number, in a column of numbers, is a gap
    notes: list[str]  # what was left out or guessed
    empty_rows: int  # within the table


@without_collections()
def read_table(content: bytes, decimal: Mark | None = None) -> Reading:
    """A CSV, TSV or xlsx file. Its content tells which, whatever its name.

    `decimal` is the decimal mark of columns whose own cells leave it in doubt.
    """
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_BYTES // 10**6} MB. Use fewer rows or columns.")
    if content.startswith(_OLD_OFFICE):
        raise InputError("This is an xls file, or a workbook with a password. Save it as xlsx or CSV, without one.")
    if content.startswith(_ZIP):
        rows, notes = split_workbook(content)
        return _columns(Split(rows, "", [], notes), decimal)
    text, guessed = decoded(content)
    reading = read_pasted(text, decimal)
    if guessed and not all(name.isascii() for name in reading.columns):
        reading.notes.append(f"The file is not UTF-8, and was read as {guessed}. If a name looks wrong, save as UTF-8.")
    return reading


@without_collections()
def read_pasted(text: str, decimal: Mark | None = None) -> Reading:
    return _columns(split_text(text), decimal)


def _columns(split: Split, decimal: Mark | None) -> Reading:
    if decimal not in (None, ".", ","):
        raise InputError(f'The decimal mark must be "." or ",", not {quoted(decimal)}.')
    names, body, layout_notes = find_layout(split.rows)
    check_size(len(body), len(names))
    lines = [row.line for row in body]
    read = [Numerals.of(name, [row.at(place) for row in body], lines) for place, name in names.items()]
    numeric = {column.name for column in read if column.are_numbers}
    if not numeric:
        raise InputError("No column of the table holds mostly numbers.")
    marks = {mark for column in read if column.name in numeric for mark in column.witnesses()}
    columns: Columns = {}
    column_notes: list[str] = []
    for column in read:
        if column.name in numeric:
            columns[column.name], notes = column.read(marks, split.separator, decimal)
            column_notes += notes
        else:
            columns[column.name] = _texts(column)
    if len(column_notes) > MOST_COLUMN_NOTES:
        column_notes[MOST_COLUMN_NOTES:] = ["Further columns have such cells too."]

    line_breaks = sum(str(cell).count("\n") for column in read if column.name not in numeric for cell in column.cells)
    written = sum(lines[0] <= line <= lines[-1] for line in [*split.comments, *(row.line for row in split.rows)])
    empty_rows = lines[-1] - lines[0] + 1 - written - (line_breaks if split.separator else 0)
    return Reading(columns, split.notes + layout_notes + column_notes, max(0, empty_rows))


def _texts(column: Numerals) -> list[str | None]:
    return [None if is_gap(cell) else str(cell)[:LONGEST_TEXT] for cell in column.cells]
