"""A vector or a matrix that is pasted or uploaded: plain rows of numbers, a literal of NumPy or MATLAB, or a table."""

import re
from contextlib import suppress
from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.problems.constants import read_constants
from solvers.problems.tables.columns import holds_numbers
from solvers.problems.tables.reading import MOST_BYTES, read_pasted, read_table

_WRAPPING = re.compile(r"^\s*(?:\w+\s*=)?\s*(?:(?:np\.|numpy\.)?(?:array|matrix)\()?|\)?\s*;?\s*$")


def read_array(content: bytes | str, name: str) -> list[Any]:
    """As a constant holds it. One row, or one column, is a vector."""
    if len(content) > MOST_BYTES:
        raise InputError(f"That is too much to read: the limit is {MOST_BYTES:,} bytes.")
    rows = None
    with suppress(ValueError):
        rows = _plain_rows(content if isinstance(content, str) else content.decode("utf-8-sig"))
    rows = rows or _table_rows(content)
    is_vector = len(rows) == 1 or all(len(row) == 1 for row in rows)
    array = read_constants({name: [each for row in rows for each in row] if is_vector else rows}, "constants")[name]
    assert isinstance(array, list)
    return array


def _plain_rows(text: str) -> list[list[float]]:
    """It raises ValueError where there are words, or commas that may be decimal."""
    text = text.replace("−", "-").strip()
    if "[" in text:
        text = _WRAPPING.sub("", text[:200]) + text[200:].rstrip(");") if text[200:] else _WRAPPING.sub("", text)
        lines = re.split(r"\]" if text.count("[") > 1 else r"[;\n]", text)  # NumPy breaks a long row into lines
    elif "," in text and re.search(r"[0-9],[0-9]", text) and re.search(r"[;\t]|[0-9] +[-0-9]", text):
        raise ValueError
    else:
        lines = text.splitlines() if "\n" in text else text.split(";")
    if re.search(r"[,;\t] *[,;\t]", text):  # an empty cell, which the table's reader places
        raise ValueError
    rows = [list(map(float, re.sub(r"[][,;]", " ", line).split())) for line in lines]
    return [row for row in rows if row]


def _table_rows(content: bytes | str) -> list[list[float]]:
    columns = (read_table(content) if isinstance(content, bytes) else read_pasted(content)).columns
    for name, cells in columns.items():
        if not holds_numbers(cells):
            raise InputError(f"An array holds only numbers, and the column {quoted(name)} holds words. Leave it out.")
        if None in cells:
            raise InputError(f"Row {cells.index(None) + 1} has no number in the column {quoted(name)}. Fill it in.")
    return [list(row) for row in zip(*columns.values(), strict=True)]
