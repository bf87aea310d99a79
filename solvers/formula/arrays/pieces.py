"""The pieces of an array formula's kinks: which are active, and by how much the others fall short."""

import numpy as np

from solvers.common.arrays import Matrix
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.primitives import PRIMITIVES, Number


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
