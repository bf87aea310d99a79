"""The pieces of an array formula's kinks: which are active, and by how much the others fall short."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.arrays.tape import ArrayStep
from solvers.formula.function import Function
from solvers.formula.primitives import PRIMITIVES, Number

_KINKS = ("largest", "abs", "max", "min")


class Pieces(NamedTuple):
    """Those of a maximum; or, for each of many terms with a kink, something that is 0 there."""

    name: str  # of the operation
    is_maximum: bool
    size: int
    at: Callable[[Matrix], Matrix]  # a row for each point


def widest_kink(function: Function) -> Pieces | None:
    """The max, abs or min with the most pieces. Of two that are as wide, the outer one."""
    found = _in_arrays(function) if isinstance(function, ArrayFunction) else _in_numbers(function)
    return max(found[::-1], key=lambda pieces: pieces.size, default=None)


def _in_arrays(function: ArrayFunction) -> list[Pieces]:
    tape = function.arrays

    def pieces(step: ArrayStep) -> Pieces:
        def at(points: Matrix) -> Matrix:
            values = tape.run(points)
            first, *other = (values[i] for i in step.operands)
            return first - other[0] if other else first

        return Pieces(step.kind, step.kind == "largest", max(tape.steps[i].size for i in step.operands), at)

    return [pieces(step) for step in tape.steps if step.kind in _KINKS and len(step.operands) <= 2]


def _in_numbers(function: Function) -> list[Pieces]:
    if type(function) is not Function:  # any other is no typed formula
        return []
    tape = function.tape

    def among(places: Sequence[int]) -> Callable[[Matrix], Matrix]:
        def at(points: Matrix) -> Matrix:
            values = tape.run_arrays([*points.T, *function.constants.values()])
            return np.column_stack([values[i] + np.zeros(len(points)) for i in places])

        return at

    steps = [step for step, varies in zip(tape.steps, function.varies, strict=True) if varies]
    inner = [step.operands[0] for step in steps if step.kind == "abs"]
    maxima = [Pieces("max", True, len(step.operands), among(step.operands)) for step in steps if step.kind == "max"]
    return [Pieces("abs", False, len(inner), among(inner))] * bool(inner) + maxima


def piece_labels(function: ArrayFunction, points: Matrix) -> Matrix:
    """For each point, and each entry of each switch, a number for the smooth piece that is active."""
    tape, columns = function.arrays, [np.zeros((len(points), 0))]
    with np.errstate(all="ignore"):
        values = tape.run(points)
        for step in tape.steps:
            at: list[Number] = [values[i] for i in step.operands]
            if step.kind == "largest":
                columns.append(at[0].argmax(axis=-1, keepdims=True))
            elif step.kind in PRIMITIVES and (piece := PRIMITIVES[step.kind].piece):
                columns.append(np.broadcast_to(piece(*at), (len(points), step.size)))
    return np.hstack(columns)


def switching(function: ArrayFunction, points: Matrix) -> list[int]:
    """The switches, counted from 1 entry by entry, that differ between these points."""
    return (np.flatnonzero(np.ptp(piece_labels(function, points), axis=0)) + 1).tolist()
