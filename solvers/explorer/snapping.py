"""A pointer never lands exactly on a kink, so a point that is near one is moved on to it."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.lapack import lstsq
from solvers.explorer.findings import TIE
from solvers.explorer.quasidifferential import Calculus, NoPair
from solvers.formula import Function
from solvers.formula.derivatives import Expansion, expand
from solvers.formula.peaks import peaks
from solvers.formula.tape import Step

REACH = 0.025  # of the view
MOST_SWITCHES = 4

Switch = Callable[[list[Expansion]], tuple[float, Vector]]  # a function that is 0 along a kink, and its gradient


def snapped(function: Function, x: Vector, view: Box) -> Vector:
    """The point within reach at which most pieces meet, or x itself. The caller silences NumPy's warnings."""

    def expansions(y: Vector) -> list[Expansion]:
        return expand(function.tape, [*y.tolist(), *function.constants.values()], len(y))

    def distance(switch: Switch) -> float:
        level, gradient = switch(here)
        return float(abs(level) / np.linalg.norm(gradient * view.widths))

    def solved(chosen: tuple[Switch, ...]) -> Vector:
        y = x
        for _ in range(50):
            at = expansions(y)
            levels, gradients = map(np.array, zip(*(switch(at) for switch in chosen), strict=True))
            if not (levels.any() and np.isfinite(levels).all() and np.isfinite(gradients).all()):
                break
            shift = lstsq(gradients * view.widths, levels)
            y = y - shift * view.widths
            if not 1e-15 < abs(shift).max() < 1:
                break
        return y

    here, width = expansions(x), float(view.widths.min())
    switches = [
        each
        for step, varies in zip(function.tape.steps, function.varies, strict=True)
        if varies
        for each in _switches(step, here)
    ]
    near = sorted((each for each in switches if distance(each) < REACH), key=distance)[:MOST_SWITCHES]
    places = [solved(chosen) for count in range(len(x), 0, -1) for chosen in combinations(near, count)]
    # Round numbers come first, so that a kink at 0.5 is met at 0.5.
    digits = -math.floor(math.log10(width))
    places = [np.round(y, digits + more) + 0.0 for y in places for more in (3, 13)]
    places = [y for y in places if np.linalg.norm((y - x) / view.widths) < 1.5 * REACH and view.holds(y)]
    best = max(places, key=lambda y: _meetings(function, y, width), default=x)
    return best if _meetings(function, best, width) else x


def _meetings(function: Function, x: Vector, width: float) -> int:
    if not math.isfinite(function.value(x)):
        return 0
    calculus = Calculus.at(function, x, TIE * width)
    try:
        calculus.pair(function.tape.result)
    except NoPair:
        return len(calculus.tied) + 2
    return len(calculus.tied)


def _switches(step: Step, here: list[Expansion]) -> Iterator[Switch]:
    operands = step.operands
    if step.kind in ("max", "min", "less", "equal"):
        leaders = sorted(operands, key=lambda i: here[i].value, reverse=step.kind == "max")[:3]
        for first, second in combinations(leaders, 2):
            yield partial(_difference, first, second)
    elif step.kind in ("abs", "sqrt") or (step.kind.endswith("power") and 0 < here[operands[1]].value < 1):
        yield partial(_offset, operands[0], 0)
    elif step.kind == "floor" and math.isfinite(here[operands[0]].value):
        yield partial(_offset, operands[0], round(here[operands[0]].value))
    elif step.kind == "max_over":
        found = peaks(step.expression.tape.array_code, [here[i].value for i in operands])
        for two in combinations(found.places[np.argsort(-found.heights)[:3]].tolist(), 2):
            yield partial(_between_peaks, step, two)


def _difference(first: int, second: int, at: list[Expansion]) -> tuple[float, Vector]:
    return at[first].value - at[second].value, at[first].gradient - at[second].gradient


def _offset(position: int, level: float, at: list[Expansion]) -> tuple[float, Vector]:
    return at[position].value - level, at[position].gradient


def _between_peaks(step: Step, places: tuple[float, float], at: list[Expansion]) -> tuple[float, Vector]:
    """The difference in height of the two peaks that are now nearest to these places."""
    term, operands = step.expression.tape, [at[i].value for i in step.operands]
    found = peaks(term.array_code, operands).places
    now = [float(found[abs(found - y).argmin()]) if len(found) else y for y in places]
    first, second = (expand(term, [y, *operands[2:]], len(term.names))[term.result] for y in now)
    inner = np.array([at[i].gradient for i in step.operands[2:]])
    return first.value - second.value, (first.gradient - second.gradient)[1:] @ inner
