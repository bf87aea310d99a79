"""The table: a row for each operation of the formula, worked out from the rows above it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.wording import number
from solvers.explorer.feed.calculus import Calculus, Index
from solvers.formula import Function
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import Step

MOST_ROWS, MOST_ORDER, MOST_UNKNOWNS = 20, 5, 3
_WRITTEN = {
    "negate": "−{}",
    "multiply": "{}·{}",
    "divide": "{}/{}",
    "power": "{}^{}",
    "odd_power": "{}^{}",
    "abs": "|{}|",
    "less": "{} < {}",
    "equal": "{} == {}",
    "choose": "if({}, {}, {})",
}


class Row(NamedTuple):
    name: str
    definition: str  # in the names of earlier rows
    kind: str
    operands: tuple[str, ...]  # each a row's name, or a number
    sources: tuple[int, ...]  # the rows among them
    entries: Vector  # NaN where the rules give none
    is_at_kink: bool = False


@dataclass(frozen=True)
class Table:
    function: Function
    x: Vector
    indices: list[Index]  # of the columns
    rows: list[Row]


def feed(function: Function, x: Vector, order: int) -> Table:
    """The caller silences NumPy's warnings."""
    tape, calculus = function.tape, Calculus(len(x), order)
    moving = [i for i, varies in enumerate(function.varies) if varies]
    if len(moving) > MOST_ROWS:
        raise InputError(
            f"This formula needs {len(moving):,} rows, and the table has room for {MOST_ROWS}. Shorten it."
        )
    if "max_over" in function.kinds:
        raise InputError("Feed has no rule for max_over, which is not a list of operations.")
    if not function.varies[tape.result]:
        raise InputError("This formula is a constant. Give it an unknown, such as x.")
    values, letters = tape.run(math, [*x.tolist(), *function.constants.values()]), _letters(tape.names)
    arrays, names, rows = [calculus.constant(value) for value in values], [*map(_written, values)], []
    for i in moving:
        step, is_at_kink = tape.steps[i], False
        operands = tuple(names[j] for j in step.operands)
        if step.kind == "name":
            arrays[i] = calculus.unknown(i, values[i])
        else:
            at, is_tied = [values[j] for j in step.operands], step.primitive.is_tied
            is_at_kink = bool(is_tied and is_tied(values[i], *at))
            arrays[i] = _rule(
                calculus, step, values[i], [arrays[j] for j in step.operands], function.varies[step.operands[-1]]
            )
            arrays[i] = np.append(values[i], arrays[i][1:] + (math.nan if is_at_kink or math.isnan(values[i]) else 0))
        names[i] = "f" if i == tape.result and "f" not in tape.names else next(letters)
        sources = tuple(moving.index(j) for j in step.operands if function.varies[j])
        definition = tape.names[i] if step.kind == "name" else _definition(step.kind, operands)
        rows.append(Row(names[i], definition, step.kind, operands, sources, arrays[i], is_at_kink))
    return Table(function, x, calculus.indices, rows[: moving.index(tape.result) + 1])


def _rule(calculus: Calculus, step: Step, value: float, arrays: Sequence[Vector], v_varies: bool) -> Vector:
    u, v = arrays[0], arrays[-1]
    match step.kind:
        case "multiply":
            return calculus.times(u, v)
        case "divide":
            return calculus.times(u, calculus.power(v, -1))
        case "power" if v_varies:  # u^v = exp(v·log u), even if v is level here
            return calculus.elementary("exp", calculus.times(v, calculus.elementary("log", u)))
        case "power":
            return calculus.power(u, v[0])
        case "odd_power":
            return (sign := math.copysign(1, u[0])) * calculus.power(sign * u, v[0])
        case name if name in ELEMENTARY:
            return calculus.elementary(name, u)
    if math.isnan(value):
        return calculus.constant(value)
    # The rest are linear on the piece that is active: sums, abs, max, min and switches.
    slopes = step.primitive.partials(math, value, *(each[0] for each in arrays))
    return np.sum([slope * arrays[place] for place, slope in slopes], axis=0)


def _letters(taken: Sequence[str]) -> Iterator[str]:
    return (letter for letter in ascii_lowercase + "αβγδ" if letter not in (*taken, "e", "f"))


def _written(value: float) -> str:
    return f"({number(value)})" if value < 0 else number(value)


def _definition(kind: str, operands: Sequence[str]) -> str:
    if kind == "add":
        return " + ".join(operands)
    return _WRITTEN[kind].format(*operands) if kind in _WRITTEN else f"{kind}({', '.join(operands)})"


def difference_errors(table: Table, order: int, steps: Vector, is_central: bool) -> Vector:
    """How far differences along the first unknown are from the table's derivative of that order, for each step h."""
    axis, exact = (
        np.eye(len(table.x))[0],
        table.rows[-1].entries[table.indices.index((order, *[0] * (len(table.x) - 1)))],
    )
    places = np.arange(order + 1) - is_central * order / 2
    weights = np.array([(-1) ** (order - j) * math.comb(order, j) for j in range(order + 1)])
    points = table.x + np.multiply.outer(np.outer(steps, places), axis)
    return abs((table.function.values(*np.moveaxis(points, -1, 0)) * weights).sum(axis=1) / steps**order - exact)
