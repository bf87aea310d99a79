"""Arrays of intervals. Every result is rounded outwards, so it holds the exact answer, and the computed one too.

A result known to be exact is not widened: 1 - x on [0, 1] must not dip below 0, or its root would seem undefined.
An end may be infinite, but is never NaN. Callers silence NumPy's warnings.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.common.rounding import EPSILON

Ends = Any  # a float, or an array of them
Flags = Any  # a bool, or an array of them

TINY = 2.0**-1022  # more than underflow can lose
LIBRARY_ULPS = 8  # the error allowed to exp, sin, pow and the like; NumPy's stay within 4
_LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True, slots=True)
class Interval:
    low: Ends
    high: Ends

    @property
    def magnitude(self) -> Ends:
        """The largest size of a member."""
        return np.maximum(-self.low, self.high)

    @property
    def width(self) -> Ends:
        return (self - self).high

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.low[index], self.high[index])

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        return Interval(np.maximum(np.maximum(self.low, -self.high), 0.0), self.magnitude)

    def __add__(self, other: "Interval | float") -> "Interval":
        other = as_interval(other)
        return Interval(_sum_rounded_down(self.low, other.low), -_sum_rounded_down(-self.high, -other.high))

    def __sub__(self, other: "Interval | float") -> "Interval":
        return self + -other

    def __rsub__(self, other: float) -> "Interval":
        return -self + other

    def __mul__(self, other: "Interval | float") -> "Interval":
        u, v = corners(self, as_interval(other))
        is_zero = (u == 0) | (v == 0)  # an infinite end stands for large numbers, so 0 times it is 0
        return around(np.where(is_zero, 0.0, u * v), is_exact=is_zero | (is_short(u) & is_short(v)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: "Interval | float") -> "Interval":
        return self * as_interval(other).reciprocal()

    def __rtruediv__(self, other: float) -> "Interval":
        return self.reciprocal() * other

    def __pow__(self, exponent: int) -> "Interval":
        if exponent in (0, 1):
            return self if exponent else as_interval(1.0)
        if exponent < 0:
            return (self**-exponent).reciprocal()
        base = self if exponent % 2 else abs(self)
        ends = base.ends()
        is_exact = (ends == 0) | (np.abs(ends) == 1) | (is_short(ends) & (exponent == 2))
        result = around(ends ** float(exponent), is_exact, LIBRARY_ULPS)
        return Interval(np.where(base.low >= 0, np.maximum(result.low, 0.0), result.low), result.high)

    def reciprocal(self) -> "Interval":
        """1/u over the members other than 0."""
        ends = np.array([self.low + 0.0, -(-self.high + 0.0)])  # a zero end takes the sign of the other members
        inverses = 1 / ends
        is_exact = np.isinf(ends) | (np.abs(np.frexp(ends)[0]) == 0.5) & np.isfinite(inverses)
        return select((self.low < 0) & (self.high > 0), EVERYTHING, around(inverses, is_exact))

    def ends(self) -> NDArray[np.float64]:
        return np.array([self.low, self.high])

    def hull(self, other: "Interval") -> "Interval":
        return Interval(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def clipped(self, low: Ends, high: Ends) -> "Interval":
        """The part between two numbers; the nearer of them, if there is no such part."""
        return Interval(np.minimum(np.maximum(self.low, low), high), np.minimum(np.maximum(self.high, low), high))

    def excludes_zero(self) -> Flags:
        return (self.low > 0) | (self.high < 0)


EVERYTHING = Interval(-math.inf, math.inf)


def as_interval(number: Interval | float) -> Interval:
    if isinstance(number, Interval):
        return number
    point = np.float64(number)
    return Interval(point, point)


def select(condition: Flags, chosen: Interval, other: Interval) -> Interval:
    return Interval(np.where(condition, chosen.low, other.low), np.where(condition, chosen.high, other.high))


def hull_of_possible(options: Sequence[Interval], is_possible: Sequence[Flags]) -> Interval:
    """The hull of the options that are possible, of which there is at least one."""
    nothing = result = Interval(math.inf, -math.inf)
    for option, possible in zip(options, is_possible, strict=True):
        result = result.hull(select(possible, option, nothing))
    return result


def around(candidates: NDArray[np.float64], is_exact: Flags, ulps: int = 1) -> Interval:
    """The hull of computed numbers along the first axis, each widened by its possible error."""
    finite = np.minimum(np.maximum(candidates, -_LARGEST), _LARGEST)
    error = np.abs(finite) * (ulps * EPSILON) + TINY
    error = np.where(is_exact & (finite == candidates), 0.0, error)
    return Interval((finite - error).min(axis=0), (finite + error).max(axis=0))


def corners(u: Interval, v: Interval) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each end of u beside each end of v, along a new first axis."""
    if v.low is v.high:
        left, right = u.ends(), np.array([v.low])
    elif u.low is u.high:
        left, right = np.array([u.low]), v.ends()
    else:
        left, right = np.array([u.low, u.low, u.high, u.high]), np.array([v.low, v.high, v.low, v.high])
    missing = left.ndim - right.ndim
    return left[(slice(None), *[None] * -missing)], right[(slice(None), *[None] * missing)]


def is_short(numbers: NDArray[np.float64]) -> Flags:
    """Whether a number has at most 24 bits, so that the product of two is exact."""
    return numbers.astype(np.float32) == numbers


def _sum_rounded_down(u: Ends, v: Ends) -> Ends:
    """Knuth's two-sum finds the error of u + v exactly, so the sum is lowered only if it was rounded up."""
    total = np.add(u, v)
    part = total - u
    error = (u - (total - part)) + (v - part)
    return np.where(error >= 0, total, np.nextafter(total, -np.inf))
