"""Notes beside a table, such as a fitted slope to the right of its rows."""

from collections.abc import Collection, Sequence
from itertools import groupby, islice

from solvers.common.errors import quoted
from solvers.problems.tables.numerals import Cell, is_number
from solvers.problems.tables.rows import SAMPLE_ROWS, Row, is_word, named_lines, places_in_use

_SPARSE = 0.6  # notes fill at most this share of the table's rows
_LONGEST_STUB = 5


class Margins:
    """Takes notes off the rows, and remembers them by line."""

    def __init__(self) -> None:
        self.cells: dict[int, list[Cell]] = {}

    def without_blocks_apart(self, rows: list[Row]) -> list[Row]:
        """Without what an empty column parts from the table, if it is much shorter than the table."""
        if len(_blocks(places_in_use(rows[:SAMPLE_ROWS]))) < 2:
            return rows
        blocks = _blocks(places_in_use(rows))
        heights = [sum(any(cell != "" for cell in row.cells[b[0] : b[-1] + 1]) for row in rows) for b in blocks]
        numbers = [sum(is_number(row.at(place)) for row in rows[:SAMPLE_ROWS] for place in block) for block in blocks]
        table = numbers.index(max(numbers))
        short = [block for block, height in zip(blocks, heights, strict=True) if height <= _SPARSE * heights[table]]
        return self._without(rows, {place for block in short for place in block})

    def without_unnamed(self, body: list[Row], header: Row, numeric: Sequence[int]) -> list[Row]:
        """Without cells to the right of the last name, if they stand apart or few rows have them."""
        end = header.filled[-1] + 1
        beyond = [row for row in body if len(row.cells) > end and row.filled[-1] >= end]
        is_apart = all(row.at(end) == "" for row in beyond)
        if not is_apart:
            if len(beyond) > _SPARSE * len(body):
                return body
            # In a text file, one cell too many may come from a comma in a number or a name.
            beyond = [
                row
                for row in beyond
                if float in map(type, row.cells) or row.at(end) == "" or (is_word(row.at(end)) and end - 1 in numeric)
            ]
        cleared = {row.line: row for row in self._without(beyond, range(end, max(map(_width, beyond), default=0)))}
        lines = {row.line for row in beyond}
        return [cleared.get(row.line, row) for row in body if row.line in cleared or row.line not in lines]

    def without_stubs(self, header: Row, body: list[Row]) -> list[Row]:
        """The header and the body, without last columns that hold one result, or a few at the top, and no more."""
        stubs: list[int] = []
        for place in reversed(header.filled[2:]):
            filled = list(islice((k for k, row in enumerate(body) if row.at(place) != ""), _LONGEST_STUB + 1))
            is_at_top = filled == list(range(len(filled))) and len(filled) <= _LONGEST_STUB
            if not (3 * len(filled) < len(body) and (is_at_top or len(filled) == 1)):
                break
            stubs.append(place)
        has_number = any(is_number(row.at(place)) for place in stubs for row in body)
        return self._without([header, *body], stubs) if has_number else [header, *body]

    @property
    def notes(self) -> list[str]:
        if not self.cells:
            return []
        lines = sorted(self.cells)
        return [
            f"Notes beside the table, such as {quoted(self.cells[lines[0]][0])}, were left out: {named_lines(lines)}."
        ]

    def _without(self, rows: list[Row], places: Collection[int]) -> list[Row]:
        kept = []
        for row in rows:
            if aside := [row.cells[place] for place in row.filled if place in places]:
                self.cells.setdefault(row.line, []).extend(aside)
            cells = ["" if place in places else cell for place, cell in enumerate(row.cells)]
            if any(cell != "" for cell in cells):
                kept.append(Row(row.line, cells))
        return kept


def _width(row: Row) -> int:
    return len(row.cells)


def _blocks(places: list[int]) -> list[list[int]]:
    """The runs of neighbouring places."""
    return [[place for _, place in run] for _, run in groupby(enumerate(places), lambda pair: pair[1] - pair[0])]
