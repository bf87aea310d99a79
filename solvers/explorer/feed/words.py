"""The table in words: names for its columns, and a caption for each row."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import SUPERSCRIPTS, number
from solvers.core.method import Line
from solvers.explorer.feed.calculus import Index
from solvers.explorer.feed.table import Row, Table
from solvers.formula.primitives import ELEMENTARY

PSEUDOCODE = (
    Line("list", "list the operations of f"),
    Line("seed", "an unknown has slope 1 in itself"),
    Line("repeat", "for each further row"),
    Line("value", "its value, from earlier values", 1),
    Line("rule", "its derivatives, from earlier rows", 1),
    Line("stop", "the last row is f, with all of them"),
)


def column_name(alpha: Index, variables: Sequence[str]) -> str:
    """∂x²∂y."""
    powers = (
        f"∂{name}{str(n).translate(SUPERSCRIPTS) * (n > 1)}" for name, n in zip(variables, alpha, strict=True) if n
    )
    return "".join(powers) or "value"


def cell(value: float, digits: int = 4) -> str:
    return "none" if math.isnan(value) else number(value, digits)


def captions(table: Table, k: int) -> list[Phase]:
    row, x = table.rows[k], table.function.variables[0]
    if row.kind == "name":
        start = f"Row {row.name} is the unknown {row.definition} = {number(row.entries[0], 7)}."
        return [Phase("seed", f"{start} Its derivative in {row.definition} is 1, and all others are 0.")]
    if math.isnan(row.entries[0]):
        return [Phase("value", f"{row.name} = {row.definition} has no value at this point, and so no derivatives.")]
    value = Phase("value", f"{row.name} = {row.definition} = {number(row.entries[0], 7)}.")
    if row.is_at_kink:
        return [value, Phase("rule", "Two pieces meet here, so this operation has no derivative.")]
    title, rule = _rule(row)
    first = f"{title}: with ′ for ∂/∂{x}, {row.name}′ = {rule} = {cell(row.entries[1], 7)}."
    if np.isnan(row.entries).any():
        return [value, Phase("rule", f"{first} Where the rule needs a slope that does not exist, it gives none.")]
    return [value, Phase("rule", f"{first} The other columns use the same rows, and nothing else.")]


def _rule(row: Row) -> tuple[str, str]:
    u, v = row.operands[0], row.operands[-1]
    moving = [name for name in row.operands if name.isalpha()]
    match row.kind:
        case "add":
            return "Derivatives add", " + ".join(f"{name}′" for name in moving)
        case "negate":
            return "Signs change", f"−{u}′"
        case "multiply":
            terms = [f"{u}′·{v}"] * (u in moving) + [f"{u}·{v}′"] * (v in moving)
            return "Leibniz's rule", " + ".join(terms)
        case "divide":
            top = f"{u}′" if v not in moving else f"({u}′ − {row.name}·{v}′)" if u in moving else f"−{row.name}·{v}′"
            return "The quotient rule", f"{top}/{v}"
        case "power" | "odd_power" if v not in moving:
            return "The power rule", f"{v}·{u}^({v} − 1)·{u}′"
        case "power":
            return "The chain rule", f"{row.name}·({v}·log {u})′"
        case name if name in ELEMENTARY:
            return "The chain rule", f"{name}′({u})·{u}′"
    return "One piece is active", "that piece's slope"


def conclusion(table: Table) -> str:
    last, variables = table.rows[-1], table.function.variables
    if np.isnan(last.entries).any():
        culprit = next(row for row in table.rows if np.isnan(row.entries).any() and _leads_to_f(table, row))
        cause = "A derivative of it does not exist, or is too large for a computer."
        if culprit.is_at_kink:
            cause = "Two pieces meet there. Move the point a little."
        elif math.isnan(culprit.entries[0]):
            cause = "It has no value, or one too large for a computer. Choose another point."
        elif _needs_missing_log(table, culprit):
            cause = "An exponent that varies needs the logarithm of the base, which is not above 0. Move the point."
        return f"At this point the rules fail in the row {culprit.name} = {culprit.definition}. {cause}"
    pairs = [
        f"{column_name(a, variables)} = {number(each, 7)}" for a, each in zip(table.indices, last.entries, strict=True)
    ]
    return f"The last row is exact but for rounding: {'; '.join(pairs[:7])}{'; and more' * (len(pairs) > 7)}."


def _needs_missing_log(table: Table, row: Row) -> bool:
    return row.kind == "power" and len(row.sources) == 2 and table.rows[row.sources[0]].entries[0] <= 0


def _leads_to_f(table: Table, row: Row) -> bool:
    """Through rows that all lack something: a branch that is not taken does no harm."""
    k = [each.name for each in table.rows].index(row.name)
    users = (each for each in table.rows if k in each.sources and np.isnan(each.entries).any())
    return row is table.rows[-1] or any(_leads_to_f(table, each) for each in users)
