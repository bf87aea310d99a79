"""The abs, max and min of a formula: its smooth pieces, and which of them leads where."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Places, Vector
from solvers.formula import Function
from solvers.formula.arrays.function import ArrayFunction, function_of
from solvers.formula.arrays.pieces import switching
from solvers.formula.forms import NotAMaximum, forms_of
from solvers.formula.python.function import BlackBox
from solvers.formula.tape import Step

SWITCHES = {"abs", "max", "min"}
MOST_PIECES = 64  # of f, or of one constraint


def pieces_of(function: Function) -> list[Function]:
    """SLSQP loses its way at a corner. So a maximum of a few smooth pieces is given to it as those."""
    if function.can_be_written_out and SWITCHES & function.kinds:
        with suppress(NotAMaximum):
            if len(forms := forms_of(function)) <= MOST_PIECES and not any(form.over for form in forms):
                return [function_of(form.expression, function.variables, function.constants) for form in forms]
    return [function]


def switches_of_constant(function: Function) -> list[Callable[[float], int]]:
    """For each abs, max and min of the last variable alone, the piece that leads at a value of it."""
    if isinstance(function, BlackBox) or not function.can_be_written_out:
        return []
    *unknowns, name = function.variables

    def leader(switch: Step, t: float) -> int:
        point = np.full((len(unknowns) + 1, 1), t)
        return int(_leaders(switch, function.tape.run_arrays([*point, *function.constants.values()]), point[0])[0])

    return [
        partial(leader, step)
        for step in function.tape.steps
        if step.kind in SWITCHES
        and {each.name for each in step.expression.free_symbols}.intersection(function.variables) == {name}
    ]


def kinks_among(function: Function, points: Matrix) -> list[str]:
    """The abs, max and min of the formula, counted from 1, that switch between these points (the columns)."""
    if isinstance(function, BlackBox):
        return []
    if not function.can_be_written_out:
        assert isinstance(function, ArrayFunction)
        return [", ".join(map(str, places)) for places in [switching(function, points.T)] if places]
    values, found = function.tape.run_arrays([*points, *function.constants.values()]), []
    switches = [step for step in function.tape.steps if step.kind in SWITCHES]
    for place, step in enumerate(switches, start=1):
        leaders = np.unique(_leaders(step, values, points[0])) + 1
        if len(leaders) > 1:
            found.append(f"{place} (pieces {', '.join(map(str, leaders))})" if len(step.operands) > 2 else str(place))
    return found


def _leaders(switch: Step, values: Sequence[Any], like: Vector) -> Places:
    """The piece that leads at each point, counted from 0. `like` has an entry for each."""
    operands = np.broadcast_arrays(like, *(values[i] for i in switch.operands))[1:]
    pieces = [operands[0], -operands[0]] if switch.kind == "abs" else operands
    return np.argmin(pieces, axis=0) if switch.kind == "min" else np.argmax(pieces, axis=0)
