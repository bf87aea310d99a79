"""The gradients that meet at a kink, found by looking around it. For drawing: a very thin piece can be missed."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from solvers.common.arrays import Matrix
from solvers.formula.gradients import chain_rule, subgradient
from solvers.formula.primitives import Number
from solvers.formula.tape import Tape

_DIRECTIONS = 720
_RING = 48  # gradients given at the tip of a norm


def gradients_around(
    tape: Tape, varies: Sequence[bool], inputs: Sequence[float], radius: float
) -> Iterator[list[float]]:
    """The gradient of each smooth piece that is met on a small sphere around a point. The caller silences NumPy."""
    moving = [position for position in range(len(inputs)) if varies[position]]
    sphere = _sphere(len(moving))
    points = np.tile(np.array(inputs, dtype=float), (len(sphere), 1))
    points[:, moving] += radius * sphere
    here, around = tape.run(math, inputs), tape.run_arrays(list(points.T))

    is_at_tip = _is_at_tip(tape, here, around)
    sectors = np.arange(len(points)) * (_RING * is_at_tip) // len(points)
    pieces = [
        piece(*(around[i] for i in step.operands))
        for step in tape.steps
        if step.operands and (piece := step.primitive.piece)
    ]
    values, *labels = np.broadcast_arrays(around[tape.result], sectors, *pieces)
    samples: dict[bytes, list[float]] = {}
    for point, value, label in zip(points.tolist(), values, np.array(labels).T, strict=True):
        if math.isfinite(value):
            samples.setdefault(label.tobytes(), point)

    if len(samples) <= 1:
        yield subgradient(tape, varies, inputs)
    else:
        for sample in samples.values():
            yield subgradient(tape, varies, sample) if is_at_tip else _piece_gradient(tape, varies, here, sample)


def _is_at_tip(tape: Tape, here: Sequence[float], around: Sequence[Number]) -> bool:
    """A norm's tip is inside the sphere if the norm more than doubles somewhere on it."""
    return any(np.any(np.abs(around[root]) > 2 * abs(here[root])) for root in tape.roots(here))


def _piece_gradient(tape: Tape, varies: Sequence[bool], here: Sequence[float], sample: list[float]) -> list[float]:
    """The gradient, at the centre if it has one there, of the piece that is active at the sample."""
    try:
        return chain_rule(tape, varies, math, here, pieces_as_in=tape.run(math, sample))
    except (ArithmeticError, ValueError):
        return subgradient(tape, varies, sample)


@cache
def _sphere(dimension: int) -> Matrix:
    if dimension <= 1:
        return np.array([[1.0], [-1.0]])[:, :dimension]
    if dimension == 2:
        angles = (np.arange(_DIRECTIONS) + 0.382) * (2 * np.pi / _DIRECTIONS)  # shifted off the axes and diagonals
        return np.column_stack([np.cos(angles), np.sin(angles)])
    directions = np.random.default_rng(0).normal(size=(_DIRECTIONS, dimension))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)
