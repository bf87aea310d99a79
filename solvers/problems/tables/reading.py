"""Read a table as people save it. What cannot be told for certain is refused, with the line and the cause."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from solvers.common.errors import InputError
from solvers.problems.tables.columns import LONGEST_TEXT, Columns, check_size
from solvers.problems.tables.delimited import decoded, split_text
from solvers.problems.tables.layout import Row, find_layout
from solvers.problems.tables.numerals import Numerals, is_gap
from solvers.problems.tables.workbook import split_workbook

MOST_BYTES = 50_000_000
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Reading(NamedTuple):
    columns: Columns  # a cell that is no number, in a column of numbers, is a gap
    notes: list[str]  # what was left out or guessed
    empty_rows: int  # within the table


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Rows hold no cycles, but the garbage collector would walk them again and again as they pile up."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def read_table(content: bytes) -> Reading:
    """A CSV, TSV or xlsx file. Its content tells which, whatever its name."""
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_BYTES // 10**6} MB. Use fewer rows or columns.")
    if content.startswith(_OLD_OFFICE):
        raise InputError("This is an xls file, or a workbook with a password. Save it as xlsx or CSV, without one.")
    if content.startswith(_ZIP):
        rows, notes = split_workbook(content)
        return _columns(rows, "", notes)
    text, guessed = decoded(content)
    reading = read_pasted(text)
    if guessed and not all(name.isascii() for name in reading.columns):
        reading.notes.append(f"The file is not UTF-8, and was read as {guessed}. If a name looks wrong, save as UTF-8.")
    return reading


@_without_collecting()
def read_pasted(text: str) -> Reading:
    return _columns(*split_text(text), notes=[])


def _columns(rows: list[Row], separator: str, notes: list[str]) -> Reading:
    names, body, more_notes = find_layout(rows)
    check_size(len(body), len(names))
    lines = [row.line for row in body]
    read = [Numerals.of(name, [row.at(place) for row in body], lines) for place, name in names.items()]
    numeric = {column.name for column in read if column.are_numbers}
    if not numeric:
        raise InputError("No column of the table holds mostly numbers.")
    marks = {mark for column in read if column.name in numeric for mark in column.witnesses()}
    columns: Columns = {
        column.name: column.read(marks, separator) if column.name in numeric else _texts(column) for column in read
    }
    line_breaks = sum(str(cell).count("\n") for column in read if column.name not in numeric for cell in column.cells)
    empty_rows = lines[-1] - lines[0] + 1 - len(lines) - (line_breaks if separator else 0)
    return Reading(columns, notes + more_notes, max(0, empty_rows))


def _texts(column: Numerals) -> list[str | None]:
    return [None if is_gap(cell) else str(cell)[:LONGEST_TEXT] for cell in column.cells]
