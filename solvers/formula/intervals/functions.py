"""Powers and elementary functions of intervals. Each bounds the values on the part of an interval in its domain."""

import math
from functools import partial
from types import SimpleNamespace

import numpy as np

from solvers.common.rounding import EPSILON
from solvers.formula.intervals.arithmetic import (
    EVERYTHING,
    LIBRARY_ULPS,
    Flags,
    Interval,
    around,
    as_interval,
    corners,
    hull_of_possible,
    select,
)
from solvers.formula.primitives import ELEMENTARY, array_function


def elementary(name: str, argument: Interval | float) -> Interval:
    facts, u = ELEMENTARY[name], as_interval(argument)
    ends = (abs(u) if facts.shape == "valley" else u.clipped(*facts.domain)).ends()
    values = array_function(name)(ends)
    is_exact = ((ends == 0) | (ends == 1)) & ((values == 0) | (values == 1))
    result = around(values, is_exact, LIBRARY_ULPS)
    if facts.shape == "wave":
        result = Interval(
            np.where(_may_meet(u, facts.crest + 0.5, period=2 * math.pi), -1.0, result.low),
            np.where(_may_meet(u, facts.crest, period=2 * math.pi), 1.0, result.high),
        )
    elif facts.shape == "tangent":
        result = select(_may_meet(u, 0.5, period=math.pi), EVERYTHING, result)
    return result.clipped(*facts.range)


def defined_and_smooth(name: str, u: Interval) -> tuple[Flags, Flags]:
    """Whether all of u lies in the function's domain, and whether it also keeps off the domain's ends."""
    facts = ELEMENTARY[name]
    low, high = facts.domain
    if facts.shape == "tangent":
        inside = ~_may_meet(u, 0.5, period=math.pi)
        return inside, inside
    if facts.shape == "wave":
        inside = np.isfinite(u.magnitude)  # the sine of a number that overflowed cannot be computed
        return inside, inside
    inside = ((u.low > low) | (low == -math.inf)) & ((u.high < high) | (high == math.inf))
    return inside if facts.has_poles else (u.low >= low) & (u.high <= high), inside


def _may_meet(u: Interval, phase: float, period: float) -> Flags:
    """Whether u may hold a point (k + phase)·period, for a whole k."""
    doubt = 4 * EPSILON * (u.magnitude / period + 1)
    first, last = u.low / period - phase - doubt, u.high / period - phase + doubt
    return np.logical_not(np.floor(last) < first)


def real_power(base: Interval, exponent: Interval | float) -> Interval:
    """u^p for u ≥ 0. It is monotone in each of them, so its extremes are at corners."""
    u, p = corners(base.clipped(0.0, math.inf), as_interval(exponent))
    is_exact = (u == 0) | (u == 1) | (p == 0) | (p == 1)
    return around(np.abs(u) ** p, is_exact, LIBRARY_ULPS).clipped(0.0, math.inf)


def odd_power(base: Interval, exponent: Interval | float) -> Interval:
    """sign(u) |u|^p."""
    sides = [real_power(base, exponent), -real_power(-base, exponent)]
    return hull_of_possible(sides, [base.high >= 0, base.low < 0])


# What the table of primitives calls `m`.
LIBRARY = SimpleNamespace(
    pi=Interval(math.pi, math.nextafter(math.pi, 4)), **{name: partial(elementary, name) for name in ELEMENTARY}
)
