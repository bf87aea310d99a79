"""Numbers as tables write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, −3, (3), 3-, 12%, $5, 10 mm."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.problems.tables.columns import LARGEST_NUMBER

Cell = str | float  # only a spreadsheet gives floats
Mark = Literal[".", ","]  # the decimal mark

GAPS = frozenset({"", "-", "--", "–", "—", "?", ".", "…", "na", "n/a", "n.a.", "nd", "n.d.", "nan", "null", "none"})
_PLAIN = str.maketrans("０１２３４５６７８９．，－＋−–‐\u00a0\u202f\u2009'’", "0123456789.,-+---     ", "$€£¥")
_DRESS = re.compile(r"\((?P<bracketed>[\d.][^()]*)\)|(?P<trailing>[\d.].*)-")
_MEASURE = r"[kMGcmµμun]?(?:m|s|g|l|L|A|V|W|J|N|K|M|Pa|Hz|Ω|mol|bar|eV)|min|h|d|sec|days?|years?|°[CF]?|deg|rad|ppm|dB"
UNIT = rf"(?:1/)?(?:{_MEASURE})(?:\^?-?[23²³]|[/·*](?:{_MEASURE})){{0,5}}"
_MEASURED = re.compile(rf"(?P<number>.*\d) ?(?P<unit>{UNIT})")
_SURELY_DECIMAL = re.compile(r"[.,](?!\d{3}(?!\d))")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} ]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)? ?%?",
        re.ASCII,
    )
    for mark, thousands in ((".", ","), (",", "."))
}  # fmt: skip


class Numerals(NamedTuple):
    """A column's cells, read with each decimal mark in turn; None where a cell is no number that way."""

    name: str
    cells: Sequence[Cell]
    lines: Sequence[int]
    with_point: list[float | None]
    with_comma: list[float | None]

    @classmethod
    def of(cls, name: str, cells: Sequence[Cell], lines: Sequence[int]) -> "Numerals":
        if quick := _all_plain(cells):
            return cls(name, cells, lines, *quick)
        plain = [_undressed(cell) for cell in cells]
        return cls(name, cells, lines, [_value(each, ".") for each in plain], [_value(each, ",") for each in plain])

    @property
    def are_numbers(self) -> bool:
        """Whether at least half of what the column holds is numbers, and no two of them differ in their units."""
        count = sum(point is not None or comma is not None for point, comma in self._pairs())
        if count == len(self.cells) and not any(map(str.isalpha, set("".join(map(str, self.cells))) - set("eE"))):
            return True
        if not count or 2 * count < sum(not is_gap(cell) for cell in self.cells):
            return False
        measures = (_measure(cell.translate(_PLAIN)) for cell in self.cells if isinstance(cell, str))
        return len({measure["unit"] for measure in measures if measure}) <= 1

    def witnesses(self) -> dict[Mark, int]:
        """For each mark, the first cell that can be read with that one only."""
        found: dict[Mark, int] = {}
        for row, (point, comma) in enumerate(self._pairs()):
            if (point is None) != (comma is None):
                found.setdefault("," if point is None else ".", row)
        return found

    def read(self, marks_in_file: set[Mark], separator: str) -> list[float | None]:
        """The column's own cells decide its decimal mark; if they cannot, the other columns do."""
        own = self.witnesses()
        if len(own) == 2:
            both = " and ".join(map(self._place, own.values()))
            raise InputError(f"The column {quoted(self.name)} mixes decimal points and commas: {both}. Use one kind.")
        marks = set(own) or marks_in_file
        mark = next(iter(marks)) if len(marks) == 1 else self._customary_mark(separator)
        return self.with_point if mark == "." else self.with_comma

    def _customary_mark(self, separator: str) -> Mark:
        """For a column in which every mark has three digits after it, so that it might set off thousands."""
        doubtful = [row for row, (point, comma) in enumerate(self._pairs()) if point != comma]
        if not doubtful:
            return "."
        texts = [str(_undressed(self.cells[row])) for row in doubtful]
        seen = {mark for text in texts for mark in ".," if mark in text}
        # Whoever writes 950 without decimals does not write 1.200 with them, and would hardly write 1.234.
        whole = [abs(point) for point, comma in self._pairs() if point is not None and point == comma]
        look_grouped = bool(whole) and (max(whole) >= 100 or any(text.endswith("0") for text in texts))
        if seen == {"."} and (separator == "," or not look_grouped):
            return "."
        if seen == {","} and separator == ";" and not look_grouped:
            return ","
        small, large = sorted((self.with_point[doubtful[0]] or 0, self.with_comma[doubtful[0]] or 0), key=abs)
        raise InputError(
            f"In the column {quoted(self.name)}, {self._place(doubtful[0])} is ambiguous: it could be {small:g} or "
            f"{large:g}. Save the table without thousands separators, and with a decimal point."
        )

    def _pairs(self) -> Iterator[tuple[float | None, float | None]]:
        return zip(self.with_point, self.with_comma, strict=True)

    def _place(self, row: int) -> str:
        return f"{quoted(self.cells[row])} on line {self.lines[row]:,}"


def is_gap(cell: Cell) -> bool:
    """Whether the cell says that there is no value: n/a, say, or a spreadsheet's #DIV/0!."""
    return isinstance(cell, str) and (
        cell.lower() in GAPS or (cell[0] == "#" and cell[1:2].isupper() and cell.isupper())
    )


def is_number(cell: Cell) -> bool:
    plain = _undressed(cell)
    return _value(plain, ".") is not None or _value(plain, ",") is not None


def _all_plain(cells: Sequence[Cell]) -> tuple[list[float | None], list[float | None]] | None:
    """Both readings, several times quicker, for the usual column: bare numbers whose decimal mark is not in doubt."""
    if len({type(cell) for cell in cells if cell != ""}) > 1:  # a spreadsheet's own numbers say nothing of its text
        return None
    text = "\n".join(map(str, cells))
    mark = "," if "," in text else "."
    is_whole = not re.search("[.,]", text)
    if re.search(rf"[^0-9eE+\-\n{mark}]", text) or not (is_whole or _SURELY_DECIMAL.search(text)):
        return None
    try:
        values = [float(cell) if cell else None for cell in text.replace(",", ".").split("\n")]
    except ValueError:
        return None
    if len(values) != len(cells) or max(map(abs, filter(None, values)), default=0) > LARGEST_NUMBER:
        return None
    others: list[float | None] = values if is_whole else [None] * len(values)
    return (values, others) if mark == "." else (others, values)


def _undressed(cell: Cell) -> Cell:
    """In ASCII, without a currency or a unit, and with any minus sign in front."""
    if not isinstance(cell, str):
        return cell
    text = cell.translate(_PLAIN).strip()
    if measure := _measure(text):
        text = measure["number"]
    dressed = _DRESS.fullmatch(text) if text.endswith((")", "-")) else None
    return f"-{dressed['bracketed'] or dressed['trailing']}" if dressed else text


def _measure(text: str) -> re.Match[str] | None:
    return None if text.lstrip("+-.,0123456789") == "" else _MEASURED.fullmatch(text[:100])


def _value(cell: Cell, mark: Mark) -> float | None:
    if isinstance(cell, str):
        if not _FORMS[mark].fullmatch(cell):
            return None
        digits = cell.replace("," if mark == "." else ".", "").replace(" ", "").replace(",", ".")
        cell = float(digits[:-1]) / 100 if digits[-1] == "%" else float(digits)
    return cell if abs(cell) <= LARGEST_NUMBER else None
