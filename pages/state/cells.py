"""Text that is typed or pasted into the cells of a table."""

from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.problems.tables.columns import Columns, check_columns, check_size, row_count
from solvers.problems.tables.numerals import Mark, Numerals, is_gap, is_number


def with_text(data: Columns, row: int, column: int, text: str, decimal: Mark | None = None) -> Columns:
    """From this cell on. Only tabs and line breaks part the cells, so a comma is always part of one."""
    lines = [line.split("\t") for line in text.removesuffix("\n").replace("\r", "").split("\n")]
    names, row = list(data)[column:], min(row, row_count(data))
    if (width := max(map(len, lines))) > len(names):
        raise InputError(f"That is {width} columns, and there is room for {len(names)}. For a new table, use Paste.")
    check_size(rows := max(row_count(data), row + len(lines)), len(data))
    table = {name: [*cells, *[None] * (rows - len(cells))] for name, cells in data.items()}
    numbered = range(row + 1, row + len(lines) + 1)
    blocks = [
        Numerals.of(name, [line[j].strip() if j < len(line) else "" for line in lines], numbered)
        for j, name in enumerate(names[:width])
    ]
    marks = {mark for block in blocks for mark in block.witnesses()}
    for block in blocks:
        cells = table[block.name]
        cells[row : row + len(lines)] = _read(block, cells[:row] + cells[row + len(lines) :], marks, decimal)
    return check_columns(table)


def without_row(data: Columns, row: int) -> Columns:
    return {name: cells[:row] + cells[row + 1 :] for name, cells in data.items()}


def _read(block: Numerals, others: list[Any], marks: set[Mark], decimal: Mark | None) -> list[Any]:
    """The column's other cells say whether it holds numbers."""
    words = [cell for cell in block.cells if not is_gap(cell) and not is_number(cell)]
    known = next((cell for cell in others if cell is not None), None)
    if isinstance(known, str) or (known is None and words):
        return [None if is_gap(cell) else cell for cell in block.cells]
    if words:
        raise InputError(f"The column {quoted(block.name)} holds numbers, and {quoted(words[0])} is none.")
    return block.read(marks, "\t", decimal)[0]
