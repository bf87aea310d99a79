"""A plane that is surely below a convex array formula, from the chain rule run backwards on intervals.

At a kink, rounding may leave it open which piece is active. Any piece is below the maximum everywhere, so the one that
floats chose will do, once the plane is lowered by the most that this piece can fall short here.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.rounding import EPSILON
from solvers.formula.arrays.function import ArrayFunction, Row
from solvers.formula.arrays.nodes import REDUCTIONS
from solvers.formula.arrays.slopes import MAPS, linearized
from solvers.formula.arrays.tape import ArrayTape
from solvers.formula.intervals.arithmetic import Interval, as_interval
from solvers.formula.intervals.arrays import array_jets, times
from solvers.formula.intervals.functions import LIBRARY, elementary, real_power
from solvers.formula.intervals.jets import STEEPEST
from solvers.formula.primitives import ELEMENTARY, Number

KINKS = ("abs", "max", "min", "largest", "length")


def plane_below(function: ArrayFunction, x: Vector) -> tuple[float, Interval]:
    """A height at x, and intervals that hold the slope. It rests on f being convex by `convexity`'s rules."""
    if isinstance(function, Row) and function.whole.planes and not x.any():
        heights, slopes = _planes(function.whole)
        return float(heights[function.place]), slopes[:, function.place]
    tape = function.arrays
    with np.errstate(all="ignore"):
        chosen = linearized(tape, function.steps_at(x)).partials
        values = [jet.value for jet in array_jets(tape, x[None], x[None], 0)]
        weights, shortfall = {tape.result: _column(1.0)}, as_interval(0.0)
        for position in range(tape.result, 0, -1):
            step = tape.steps[position]
            if (weight := weights.get(position)) is None or step.kind == "number":
                continue
            at = [values[i] for i in step.operands]
            if step.kind in MAPS:
                shares = _pulled(tape, position, weight)
            else:
                factors = _partials(step.kind, values[position], at, chosen[position])
                shares = [weight * slope for slope in factors]
            if step.kind in KINKS:
                piece = sum((slope * each for slope, each in zip(factors, at, strict=True)), as_interval(0.0))
                gap = values[position] - (_total(piece) if step.kind in REDUCTIONS else piece)
                shortfall += _total(abs(weight) * abs(gap))
            for i, share in zip(step.operands, shares, strict=True):
                if tape.varies[i]:
                    share = _fitted(share, tape.steps[i].size)
                    weights[i] = weights[i] + share if i in weights else share
        height = float(np.ravel((values[tape.result] - shortfall).low)[0])
    return -math.inf if math.isnan(height) else height, weights.get(0, _column(np.zeros(len(x))))[:, 0]


@lru_cache(maxsize=4)
def _planes(whole: ArrayFunction) -> tuple[Vector, Interval]:
    """Those of all the rows of a linear constraint at once, at the origin."""
    origin = np.zeros((1, len(whole.variables)))
    with np.errstate(all="ignore"):
        jet = array_jets(whole.arrays, origin, origin, 1)[whole.arrays.result]
    assert jet.slopes is not None
    return jet.value.low[:, 0], jet.slopes[:STEEPEST, :, 0]


def _partials(kind: str, result: Interval, at: Sequence[Interval], chosen: Sequence[Number]) -> list[Interval]:
    u, v = at[0], at[-1]
    match kind:
        case "multiply":
            return [v, u]
        case "divide":
            return [1 / v, -result / v]
        case "power" if np.ndim(v.low) == 0 and float(v.low).is_integer():
            return [u ** (int(v.low) - 1) * v, as_interval(0.0)]
        case "power":
            in_base = real_power(abs(u), v - 1) * v
            return [in_base if np.all(u.low >= 0) else in_base.hull(-in_base), result * elementary("log", u)]
        case "odd_power":
            return [real_power(abs(u), v - 1) * v, as_interval(0.0)]
        case "length":  # any vector no longer than 1 gives a plane below the norm
            return [_column(chosen[0] / (max(math.hypot(*chosen[0]), 1) * (1 + (len(chosen[0]) + 4) * EPSILON)))]
        case _ if kind in ELEMENTARY:
            return [as_interval(ELEMENTARY[kind].slope(LIBRARY, u.clipped(*ELEMENTARY[kind].domain)))]
    return list(map(_column, chosen))


def _pulled(tape: ArrayTape, position: int, weight: Interval) -> list[Interval]:
    step = tape.steps[position]
    sizes = [tape.steps[i].size for i in step.operands]
    if step.kind == "matvec":
        positive, negative = tape.signed_parts[position]
        return [times((positive.T, negative.T), weight)]
    if step.kind == "take":  # no place is taken twice
        low, high = np.zeros((2, sizes[0], 1))
        low[step.data], high[step.data] = weight.low, weight.high
        return [Interval(low, high)]
    return [weight[end - size : end] for size, end in zip(sizes, np.cumsum(sizes), strict=True)]


def _column(numbers: Number) -> Interval:
    column = np.reshape(numbers, (-1, 1)).astype(float)
    return Interval(column, column)


def _total(column: Interval) -> Interval:
    ones = np.ones((1, len(column.low)))
    return times((ones, 0 * ones), column)


def _fitted(column: Interval, size: int) -> Interval:
    """A number that met a vector collects the weights of all its entries, and each entry of a sum has the sum's."""
    if len(column.low) == size:
        return column
    return _total(column) if size == 1 else column[np.zeros(size, dtype=int)]
