"""From the bytes of an xlsx file to rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.problems.tables.columns import MOST_COLUMNS, check_size
from solvers.problems.tables.numerals import Cell, is_number
from solvers.problems.tables.restyling import unstyled
from solvers.problems.tables.rows import SPARE_ROWS, Row, taken

MOST_UNPACKED_BYTES = 150_000_000
MOST_SHEETS = 30
SAMPLE_ROWS = 60
LAST_ROW = 2**20  # of any spreadsheet
_FILLED_ROW = re.compile(rb"</(?:v|is)></c></row>")


def split_workbook(content: bytes) -> tuple[list[Row], list[str]]:
    """The rows of the first sheet that holds a table, and a note if others do too."""
    try:
        _check_archive(content)
        try:
            return _first_table(content)
        except InputError:
            raise
        except Exception:
            return _first_table(unstyled(content))
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError("This file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from None


def _first_table(content: bytes) -> tuple[list[Row], list[str]]:
    import openpyxl  # slow to import, and most runs never need it

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets[:MOST_SHEETS] if sheet.sheet_state == "visible"]
        counts = [_numbers_near_top(sheet) for sheet in sheets]
        # A sheet of notes may hold a stray number or two.
        tables = [sheet for sheet, count in zip(sheets, counts, strict=True) if count >= min(6, max(counts))]
        rows = taken(_rows(tables[0]))
    note = f"{len(tables)} sheets hold numbers; the first of them, {quoted(tables[0].title)}, was read."
    if len(tables) == 1 and len(sheets) > 1 and tables[0] is not sheets[0]:
        return rows, [f"The sheet {quoted(tables[0].title)} was read, as those before it hold no table."]
    return rows, [note] if len(tables) > 1 else []


def _check_archive(content: bytes) -> None:
    """Refuse what is too large before the slow work of parsing it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError("The workbook is too large to read. Keep only the rows and columns that you need.")
        sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
        if len(sheets) == 1:
            check_size(len(_FILLED_ROW.findall(archive.read(sheets[0]))) - SPARE_ROWS, 1)


def _numbers_near_top(sheet: Any) -> int:
    return sum(is_number(cell) for row in islice(_rows(sheet), SAMPLE_ROWS) for cell in row.cells)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs write a wrong size
    for line, values in enumerate(islice(sheet.iter_rows(values_only=True), LAST_ROW), start=1):
        if any(value is not None for value in values[2 * MOST_COLUMNS :]):
            check_size(1, len(values))
        yield Row(line, [_cell(value) for value in values[: 2 * MOST_COLUMNS]])


def _cell(value: object) -> Cell:
    """Dates and truth values are text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
