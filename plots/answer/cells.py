"""Tables of text, with numbers spelt so that any program can read them back."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

DIGITS = 10


class Table(NamedTuple):
    title: str
    columns: list[str]  # with none, each row is a name and its value
    rows: list[list[str]]
    note: str = ""
    is_folded: bool = False  # until it is asked for


def cell(value: float | None, digits: int = DIGITS) -> str:
    """Empty where there is no number. A large number keeps its decimals, since it may be mostly an offset."""
    if value is None or not math.isfinite(value):
        return ""
    return f"{value + 0.0:.{_digits_of(value, digits)}g}"


def cells(values: Iterable[float | None], digits: int = DIGITS) -> list[str]:
    return [cell(value, digits) for value in values]


def outwards(bound: float, is_lower: bool, digits: int = DIGITS) -> str:
    """Rounded so that what is printed is still a bound."""
    digits = min(_digits_of(bound, digits), 15)  # so many survive being made a float again
    rounded = Context(prec=digits, rounding=ROUND_FLOOR if is_lower else ROUND_CEILING).create_decimal(bound)
    return f"{float(rounded) + 0.0:.{digits}g}"


def complex_cell(real: float, imaginary: float) -> str:
    return f"{cell(real)}{'+' * (imaginary > 0)}{cell(imaginary)}i" if imaginary else cell(real)


def _digits_of(value: float, digits: int) -> int:
    if digits < DIGITS or not 1e3 <= abs(value) < 1e15:
        return digits
    return max(digits, min(15, digits + int(math.log10(abs(value))) - 2))
