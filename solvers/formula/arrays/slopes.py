"""Gradients, Jacobians and Hessians by the chain rule on arrays. Callers silence NumPy's warnings.

Every tie is broken as it would be a little way along one direction that lies in no kink. The pieces that are taken
are then those of a real point nearby, so the result is a limit of true gradients, as in `formula.gradients`.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula.arrays.nodes import REDUCTIONS
from solvers.formula.arrays.partials import SWITCHES, Tie, just_beyond, partials, second_partials
from solvers.formula.arrays.tape import ArrayStep, ArrayTape
from solvers.formula.gradients import skew_direction
from solvers.formula.primitives import Number

MAPS = ("name", "number", "matvec", "take", "join")  # steps that have no partials of their own
_NEAR, _NEARER = 1e-9, 1e-12  # of the point's size
_FEW = 8  # fewer rows than one in so many are quicker picked out than multiplied by 0


class Linearization(NamedTuple):
    values: Sequence[Number]
    partials: Sequence[Sequence[Number]]  # of each step, in each of its operands


def linearized(tape: ArrayTape, values: Sequence[Number]) -> Linearization:
    """Approach from a side where the function does not jump, if either of two is one."""
    with suppress(Tie):
        found = [
            () if step.kind in MAPS else partials(step.kind, value, [values[i] for i in step.operands], None)
            for step, value in zip(tape.steps, values, strict=True)
        ]
        return Linearization(values, found)
    direction, here = skew_direction(len(values[0])), values[tape.result]
    for way in (direction, -direction):
        beyond = _leaning(tape, values, way, may_switch=True)
        if np.all(abs(beyond.values[tape.result] - here) <= 1e-12 * (1 + abs(here))):
            return beyond
    return _leaning(tape, values, direction, may_switch=False)


def _leaning(tape: ArrayTape, here: Sequence[Number], direction: Vector, may_switch: bool) -> Linearization:
    values, leans, found = list(here), [direction], list[Sequence[Number]]([()])
    has_switched = False
    for position, step in enumerate(tape.steps[1:], start=1):
        at, moves = [values[i] for i in step.operands], [leans[i] for i in step.operands]
        if has_switched and at:
            values[position] = step.apply(at)
        if may_switch and step.kind in SWITCHES:
            values[position], has_switched = just_beyond(step.kind, values[position], at, moves), True
        found.append(() if step.kind in MAPS else partials(step.kind, values[position], at, moves))
        lean = _pushed(tape, step, found[-1], moves) if at else np.zeros(step.size)
        leans.append(lean if np.isfinite(lean).all() else np.nan_to_num(lean, posinf=1e100, neginf=-1e100))
    return Linearization(values, found)


def _pushed(tape: ArrayTape, step: ArrayStep, slopes: Sequence[Number], moves: Sequence[Number]) -> Number:
    """How the step moves when its operands do. Axes before the last hold many directions."""
    if step.kind in MAPS:
        return step.apply(moves)
    parts = [slope * move for i, slope, move in zip(step.operands, slopes, moves, strict=True) if tape.varies[i]]
    if step.kind == "choose":  # a branch that is not taken need have no value
        parts = [np.where(slope, move, 0.0) for slope, move in zip(slopes[1:], moves[1:], strict=True)]
    total = sum(parts[1:], parts[0])
    if step.kind in REDUCTIONS:
        return total.sum(axis=-1, keepdims=True)
    return total if total.shape[-1] == step.size else np.broadcast_to(total, (*total.shape[:-1], step.size))


def weights_of(tape: ArrayTape, at: Linearization, may_mask: bool = False) -> list[Number]:
    """The slope of the result in each step, by the chain rule run backwards; None where it has none.

    With `may_mask`, a factor of 0 wins over one that is not finite. That is right only away from kinks.
    """
    weights: list[Number] = [None] * len(tape.steps)
    weights[tape.result] = np.ones(1)
    for position in range(tape.result, 0, -1):
        step, weight = tape.steps[position], weights[position]
        if weight is None:
            continue
        shares = _pulled(tape, step, weight) if step.kind in MAPS else at.partials[position]
        for i, share in zip(step.operands, shares, strict=True):
            if not tape.varies[i]:
                continue
            if step.kind not in MAPS:
                share = np.where((weight == 0) | (share == 0), 0.0, weight * share) if may_mask else weight * share
            if (size := tape.steps[i].size) != len(share):
                share = share.sum(keepdims=True) if size == 1 else np.full(size, share[0])
            weights[i] = share if weights[i] is None else weights[i] + share
    return weights


def _pulled(tape: ArrayTape, step: ArrayStep, weight: Vector) -> list[Vector]:
    """The transpose of a linear step."""
    sizes = [tape.steps[i].size for i in step.operands]
    if step.kind == "matvec":
        rows = (weight != 0).nonzero()[0]
        return [weight[rows] @ step.data[rows] if _FEW * len(rows) < len(weight) else weight @ step.data]
    if step.kind == "take":
        return [np.bincount(step.data, weight, sizes[0]).astype(float)]
    return np.split(weight, np.cumsum(sizes[:-1])) if sizes else []


def _gradient(tape: ArrayTape, values: Sequence[Number], may_mask: bool = False) -> Vector:
    slope = weights_of(tape, linearized(tape, values), may_mask)[0]
    return np.zeros(len(values[0])) if slope is None else slope


def subgradient(tape: ArrayTape, values: Sequence[Number]) -> Vector:
    """At a point where the function has a value."""
    if np.isfinite(slope := _gradient(tape, values)).all():
        return slope
    x = values[0]
    is_at_root = any(
        step.kind in ("sqrt", "power", "odd_power") and not np.all(values[step.operands[0]]) for step in tape.steps
    )
    if not is_at_root and np.isfinite(slope := _gradient(tape, values, may_mask=True)).all():
        return slope
    # As at the tip of a norm, the rule gives 0·∞. Look at the gradients nearby, and at where they are heading.
    direction = skew_direction(len(x)) * (abs(x).max() or 1.0)
    for way in (direction, -direction):
        runs = [tape.run(x + distance * way) for distance in (_NEAR, _NEARER)]
        if all(np.isfinite(run[tape.result]).all() for run in runs):
            near, nearer = (_gradient(tape, run, may_mask=True) for run in runs)
            is_unbounded = (abs(nearer) > 1.5 * abs(near)) & (abs(nearer) > 10)
            return np.where(is_unbounded, np.copysign(np.inf, nearer), nearer)
    return np.full(len(x), np.nan)


def _derivatives(tape: ArrayTape, at: Linearization) -> list[Matrix]:
    """The Jacobian of each step, transposed."""
    size = len(at.values[0])
    found = [np.eye(size)]
    for step, slopes in zip(tape.steps[1:], at.partials[1:], strict=True):
        if step.kind == "number":
            found.append(np.broadcast_to(0.0, (size, step.size)))
        elif step.kind == "matvec" and step.operands == (0,):
            found.append(step.data.T)
        else:
            found.append(_pushed(tape, step, slopes, [found[i] for i in step.operands]))
    return found


def jacobian(tape: ArrayTape, values: Sequence[Number]) -> Matrix:
    """A row is not finite where the chain rule fails for it."""
    return np.array(_derivatives(tape, linearized(tape, values))[tape.result].T, order="C")


def hessian(tape: ArrayTape, values: Sequence[Number]) -> Matrix:
    """That of the active pieces: each step adds its curvature, weighted by the result's slope in that step."""
    at = linearized(tape, values)
    moves, total = _derivatives(tape, at), np.zeros((len(values[0]),) * 2)
    for position, weight in enumerate(weights_of(tape, at, may_mask=True)):
        step, value = tape.steps[position], at.values[position]
        if weight is None or step.kind in MAPS:
            continue
        if step.kind == "length":
            inner, outer = moves[step.operands[0]], moves[position]
            total += weight / value * (inner @ inner.T - outer @ outer.T)
        counts = weight != 0
        for i, j, bend in second_partials(step.kind, value, [at.values[k] for k in step.operands]):
            pair = step.operands[i], step.operands[j]
            if tape.varies[pair[0]] and tape.varies[pair[1]]:
                left, right = (np.broadcast_to(moves[k], (len(total), step.size))[:, counts] for k in pair)
                part = (left * (weight * bend)[counts]) @ right.T
                total += part if i == j else part + part.T
    return total
