"""Run a function's tape on boxes."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from types import MappingProxyType
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.function import Function
from solvers.formula.intervals.arithmetic import EVERYTHING, Interval, as_interval, select
from solvers.formula.intervals.arrays import array_jet
from solvers.formula.intervals.jets import (
    CONTINUOUS,
    DEFINED,
    NOTHING,
    ROUNDING,
    SMOOTH,
    STEEPEST,
    Calculus,
    Jet,
    constant,
)
from solvers.formula.intervals.logarithms import with_logarithm_bound
from solvers.formula.intervals.max_over import max_over_jet
from solvers.formula.intervals.roots import with_root_bound
from solvers.formula.python.function import BlackBox

_SWITCHES = ("less", "equal", "floor")
_MOST_SWITCHES = 4
_STEPS_BETWEEN_CHECKS = 300
_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


@contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """An enclosure of a long formula takes seconds. Within this block it calls `check`, which may raise, as it goes."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


@dataclass(frozen=True)
class Enclosure:
    """What is proved of f on each box; the boxes run along the first axis. A flag that is False proves nothing.

    Bounds hold at the points of the box where f has a value. They are bounds on f as restricted to the box: a switch
    of `if` that only borders the box is not seen. Slopes bound differences only where f is `continuous`.
    """

    value: Interval
    defined: NDArray[np.bool_]
    continuous: NDArray[np.bool_]
    smooth: NDArray[np.bool_]  # twice differentiable, and more
    gradient: Interval  # (boxes, n): holds the Clarke gradient; unbounded below order 1
    gradient_norm: Vector  # bounds the gradient's 1-norm, at times better than `gradient` does
    rounding: Vector  # bounds the error of `function.value`
    hessian: Interval  # (boxes, n, n): unbounded below order 2, and where f is not proved smooth


def enclose(function: Function, low: Matrix, high: Matrix, order: Literal[0, 1, 2] = 0) -> Enclosure:
    """Bound f, and its derivatives up to `order`, on finite boxes whose corners are the rows of `low` and `high`.

    The f that is bounded is the formula with each constant part, such as 0.1 or sqrt(2), taken at its value as a float.
    """
    boxes, n = low.shape
    with np.errstate(all="ignore"):
        if isinstance(function, BlackBox):
            jet = Jet(EVERYTHING, NOTHING, _spread(EVERYTHING, n + 2, boxes))
        elif isinstance(function, ArrayFunction):
            jet = array_jet(function.arrays, low, high, order)
        else:
            jet = enclose_steps(function, low, high, order)[function.tape.result]
        grade, value = np.broadcast_to(jet.grade, boxes), _spread(jet.value, boxes)
        slopes = _spread(jet.slopes or as_interval(0.0) if order else EVERYTHING, n + 2, boxes)
        hessian = select(grade == SMOOTH, jet.hessian or as_interval(0.0), EVERYTHING) if order == 2 else EVERYTHING
        hessian = _spread(hessian, n, n, boxes)
        sizes = abs(slopes)
        total = sum((sizes[row] for row in range(n)), as_interval(0.0)).high if order else math.inf
        norm = np.minimum(total, sizes.high[STEEPEST])
        # Rounding may carry a point across a jump, but never out of the enclosure.
        rounding = np.minimum(np.where(grade >= CONTINUOUS, sizes.high[ROUNDING], math.inf), value.width)
    return Enclosure(
        value=value,
        defined=grade >= DEFINED,
        continuous=grade >= CONTINUOUS,
        smooth=grade == SMOOTH,
        gradient=Interval(slopes.low[:n].T, slopes.high[:n].T),
        gradient_norm=norm,
        rounding=rounding,
        hessian=Interval(hessian.low.T, hessian.high.T),
    )


def enclose_by_cases(function: Function, low: Matrix, high: Matrix, order: Literal[0, 1] = 0) -> Interval:
    """Bound f, or with order 1 its slope in each unknown, by trying both outcomes of each open switch.

    This is tighter where a switch is used twice: near 1, (x < 1)·x + (x >= 1) is about 1, not anything from 0 to 2.
    """
    if isinstance(function, ArrayFunction):
        return enclose(function, low, high).value
    with np.errstate(all="ignore"):
        jets = enclose_steps(function, low, high, 0)
        outcomes = {
            position: (Interval(value.low, np.maximum(value.high - 1, value.low)), Interval(value.high, value.high))
            for position, (step, value) in enumerate(zip(function.tape.steps, (jet.value for jet in jets), strict=True))
            if step.kind in _SWITCHES and np.any(value.low < value.high)
        }
        switches = list(outcomes)[:_MOST_SWITCHES]
        cases = [
            enclose_steps(function, low, high, order, dict(zip(switches, case, strict=True)))[function.tape.result]
            for case in product(*(outcomes[position] for position in switches))
        ]
        if order:
            slopes = reduce(Interval.hull, (case.slopes or as_interval(0.0) for case in cases))
            return _spread(slopes, low.shape[1] + 2, len(low))[:STEEPEST]
        return _spread(reduce(Interval.hull, (case.value for case in cases)), len(low))


def enclose_steps(
    function: Function, low: Matrix, high: Matrix, order: int, assumed: Mapping[int, Interval] = MappingProxyType({})
) -> list[Jet]:
    """The jet of every step of the tape, given the `assumed` values of some. The caller silences NumPy's warnings."""
    (boxes, n), steps = low.shape, function.tape.steps
    is_flat = (low == high).T
    calculus = Calculus(order, np.vstack([is_flat, is_flat.any(axis=0), np.zeros(boxes, dtype=bool)]))
    jets = [
        Jet(Interval(low[:, i].astype(float), high[:, i].astype(float)), SMOOTH, _seed(i, n, boxes) if order else None)
        for i in range(n)
    ]
    for position, step in enumerate(steps[n:], start=n):
        if position % _STEPS_BETWEEN_CHECKS == _STEPS_BETWEEN_CHECKS - 1:
            _check.get()()
        if position in assumed:
            jets.append(Jet(assumed[position], NOTHING))
        elif function.varies[position] and step.kind == "max_over":
            jets.append(max_over_jet(calculus, step.expression.tape, *(jets[i] for i in step.operands)))
        elif function.varies[position]:
            jet = calculus.rule(step.kind)(*(jets[i] for i in step.operands))
            if order and jet.slopes is None:  # level, but what is computed from it is still rounded
                jet = replace(jet, slopes=_spread(as_interval(0.0), n + 2, boxes))
            jets.append(with_logarithm_bound(with_root_bound(jet, step, steps, jets), step, steps, jets))
        else:
            jets.append(constant(function.constant_parts[position]))
    return jets


def _seed(variable: int, count: int, boxes: int) -> Interval:
    low, high = np.zeros((2, count + 2, boxes))
    low[variable] = high[variable] = high[STEEPEST] = 1
    low[STEEPEST] = -1
    return Interval(low, high)


def _spread(interval: Interval, *shape: int) -> Interval:
    return Interval(np.broadcast_to(interval.low, shape), np.broadcast_to(interval.high, shape))
