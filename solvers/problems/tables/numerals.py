"""Numbers as tables write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, −3, (3), 3-, 12%, $5, 10 mm, 1.5D+03, 2×10³."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.problems.tables.columns import LARGEST_NUMBER

Cell = str | float  # only a spreadsheet gives floats
Mark = Literal[".", ","]  # the decimal mark

GAPS = frozenset({"", "-", "--", "–", "—", "?", ".", "…", "na", "n/a", "n.a.", "nd", "n.d.", "nan", "null", "none"})
_PLAIN = str.maketrans("０１２３４５６７８９．，－＋−–‐\u00a0\u202f\u2009'’", "0123456789.,-+---     ", "$€£¥")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_DRESS = re.compile(r"\((?P<bracketed>[\d.][^()]*)\)|(?P<trailing>[\d.].*)-")
_MEASURE = r"[kMGcmµμun]?(?:m|s|g|l|L|A|V|W|J|N|K|M|Pa|Hz|Ω|mol|bar|eV)|min|h|d|sec|days?|years?|°[CF]?|deg|rad|ppm|dB"
UNIT = rf"(?:1/)?(?:{_MEASURE})(?:\^?-?[23²³]|[/·*](?:{_MEASURE})){{0,5}}"
_MEASURED = re.compile(rf"(?P<number>.*\d) ?(?P<unit>{UNIT})")
_OTHER_EXPONENT = re.compile(r"(?P<digits>[+-]?[\d.,]+)(?:[dD]| ?[×x·*] ?10\^|\*\^)(?P<exponent>[+-]?\d+)")
_THREE_DIGIT_EXPONENT = re.compile(r"(?P<digits>[+-]?\d?\.\d+)(?P<exponent>[+-]\d{3})")  # Fortran then drops the letter
_RAISED_EXPONENT = re.compile(r"(?<=[×x·*]10)[⁺⁻]?[⁰¹²³⁴-⁹]+|(?<=[×x·*] 10)[⁺⁻]?[⁰¹²³⁴-⁹]+")
_SURELY_DECIMAL = re.compile(r"[.,](?!\d{3}(?!\d))")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} ]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)? ?%?",
        re.ASCII,
    )
    for mark, thousands in ((".", ","), (",", "."))
}  # fmt: skip


class AmbiguousDecimal(InputError):
    """A cell has two values, as 1.200 has. `readings` gives the value for each decimal mark that can be chosen."""

    def __init__(self, message: str, cell: str, readings: dict[Mark, float]) -> None:
        super().__init__(message, cell, readings)
        self.cell, self.readings = cell, readings

    def __str__(self) -> str:
        return self.args[0]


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
        if self.with_point == self.with_comma:
            return found
        for row, (point, comma) in enumerate(self._pairs()):
            if (point is None) != (comma is None):
                found.setdefault("," if point is None else ".", row)
        return found

    def read(
        self, marks_in_file: set[Mark], separator: str, decimal: Mark | None
    ) -> tuple[list[float | None], list[str]]:
        """The values, and notes. The column's own cells decide its decimal mark; else the choice, else the others."""
        own = self.witnesses()
        if len(own) == 2:
            both = " and ".join(map(self._place, own.values()))
            raise InputError(f"The column {quoted(self.name)} mixes decimal points and commas: {both}. Use one kind.")
        doubtful = [] if own else [row for row, (point, comma) in enumerate(self._pairs()) if point != comma]
        if own or not doubtful:
            mark = next(iter(own), ".")
        elif decimal or len(marks_in_file) == 1:
            mark = decimal or next(iter(marks_in_file))
        else:
            mark = self._customary_mark(doubtful, separator)
        values = self.with_point if mark == "." else self.with_comma
        notes = list(self._notes(values))
        if doubtful:
            is_decimal = mark in str(self.cells[doubtful[0]])
            if not (is_decimal and (decimal or marks_in_file == {mark} or separator == ",")):
                meaning = "the decimal mark" if is_decimal else "setting off thousands"
                value = f"{values[doubtful[0]]:.15g}"
                notes.append(f"{self._place(doubtful[0])} is read as {value}, its mark as {meaning}.")
        return values, [f"In the column {quoted(self.name)}, {note}" for note in notes]

    def _notes(self, values: list[float | None]) -> Iterator[str]:
        if None in values and (lost := [k for k, v in enumerate(values) if v is None and not is_gap(self.cells[k])]):
            others = (
                f", as do {len(lost) - 1:,} more"
                if lost[2:]
                else f", as does {self._place(lost[1])}"
                if lost[1:]
                else ""
            )
            yield f"{self._place(lost[0])} is no number and counts as a gap{others}."
        for row, cell in enumerate(self.cells[:100]):
            if isinstance(cell, str) and cell.endswith("%") and values[row] is not None:
                yield f"percentages are read as fractions: {quoted(cell)} is {values[row]:g}."
                break

    def _customary_mark(self, doubtful: list[int], separator: str) -> Mark:
        """For a column in which every mark has three digits after it, so that it might set off thousands."""
        texts = [str(_undressed(self.cells[row])) for row in doubtful]
        seen = {mark for text in texts for mark in ".," if mark in text}
        # Whoever writes 950 without decimals does not write 1.200 with them, and would hardly write 1.234.
        whole = [abs(point) for point, comma in self._pairs() if point is not None and point == comma]
        look_grouped = bool(whole) and (max(whole) >= 100 or any(text.endswith("0") for text in texts))
        # Semicolons are the custom where the decimal mark is a comma.
        if seen == {"."} and (separator == "," or not (look_grouped or separator == ";")):
            return "."
        if seen == {","} and separator == ";" and not look_grouped:
            return ","
        row = doubtful[0]
        point, comma = self.with_point[row] or 0.0, self.with_comma[row] or 0.0
        small, large = sorted((point, comma), key=abs)
        raise AmbiguousDecimal(
            f"In the column {quoted(self.name)}, {self._place(row)} is ambiguous: it could be {small:g} or {large:g}. "
            "Say which is the decimal mark, or save the table without marks for thousands.",
            str(self.cells[row]),
            {".": point, ",": comma},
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


def readings(cell: Cell) -> tuple[float | None, float | None]:
    """The value with a decimal point, and with a decimal comma."""
    plain = _undressed(cell)
    return _value(plain, "."), _value(plain, ",")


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
    if not text.isascii():
        text = _RAISED_EXPONENT.sub(lambda match: f"^{match[0].translate(_LOWERED)}", text)
    if scaled := _OTHER_EXPONENT.fullmatch(text) or _THREE_DIGIT_EXPONENT.fullmatch(text):
        is_label = text.isalnum()  # 1D2 may be a seat
        return text if is_label else f"{scaled['digits']}e{scaled['exponent']}"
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
