"""The chain rule on intervals: one rule for each primitive, taking its operands' jets to its own.

A jet's `slopes` bound derivatives along several directions at once, one in each row:

- one row for each variable, which together are the gradient;
- STEEPEST, along every direction with entries in [-1, 1], which bounds the gradient's 1-norm;
- ROUNDING, in which the variables stand still but each operation adds its own error, so that the same chain rule
  carries rounding errors to the result.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from solvers.common.rounding import EPSILON
from solvers.formula.intervals.arithmetic import (
    EVERYTHING,
    LIBRARY_ULPS,
    TINY,
    Flags,
    Interval,
    as_interval,
    hull_of_possible,
    select,
)
from solvers.formula.intervals.functions import LIBRARY, defined_and_smooth, elementary, odd_power, real_power
from solvers.formula.primitives import ELEMENTARY

STEEPEST, ROUNDING = -2, -1
_ZERO = as_interval(0.0)

# How much is proved of a function on a box. Each grade includes those before it.
NOTHING, DEFINED, CONTINUOUS, SMOOTH = range(4)


@dataclass(frozen=True, slots=True)
class Jet:
    """What is known of one step on every box; the boxes run along the last axis."""

    value: Interval
    grade: Flags
    slopes: Interval | None = None  # None if they are 0, or not wanted
    hessian: Interval | None = None  # likewise
    number: float | None = None  # of a step that does not vary


def constant(number: float) -> Jet:
    if math.isfinite(number):
        return Jet(as_interval(number), SMOOTH, number=number)
    return Jet(EVERYTHING, NOTHING)


def _total(*terms: Interval | None) -> Interval | None:
    present = [term for term in terms if term is not None]
    return reduce(Interval.__add__, present) if present else None


def _scaled(derivative: Interval | None, factor: Interval) -> Interval | None:
    return None if derivative is None else derivative * factor


def _outer(u: Jet, v: Jet) -> Interval | None:
    if u.slopes is None or v.slopes is None:
        return None
    return u.slopes[:STEEPEST, None] * v.slopes[None, :STEEPEST]


def _grade(is_defined: Flags, is_smooth: Flags) -> Flags:
    """Of a function that is continuous where it is defined."""
    return np.where(is_defined, np.where(is_smooth, SMOOTH, CONTINUOUS), NOTHING)


def _rounded(jet: Jet, ulps: int = 1) -> Jet:
    """Add the error of the operation that gave this jet."""
    if jet.slopes is None:
        return jet
    low, high = jet.slopes.low.copy(), jet.slopes.high.copy()
    error = np.maximum(-low[ROUNDING], high[ROUNDING]) + jet.value.magnitude * (ulps * EPSILON) + TINY
    high[ROUNDING] = error * (1 + 4 * EPSILON)
    low[ROUNDING] = -high[ROUNDING]
    return Jet(jet.value, jet.grade, Interval(low, high), jet.hessian)


@dataclass(frozen=True)
class Calculus:
    """The rules, for one batch of boxes."""

    order: int
    is_flat: Flags  # for each row of slopes and each box: whether the box has no width that way

    def rule(self, name: str) -> Callable[..., Jet]:
        return partial(self.elementary, name) if name in ELEMENTARY else getattr(self, name)

    def add(self, *terms: Jet) -> Jet:
        return reduce(self._add_two, terms)

    def _add_two(self, u: Jet, v: Jet) -> Jet:
        grade = np.minimum(u.grade, v.grade)
        return _rounded(Jet(u.value + v.value, grade, _total(u.slopes, v.slopes), _total(u.hessian, v.hessian)))

    def negate(self, u: Jet) -> Jet:
        return Jet(-u.value, u.grade, u.slopes and -u.slopes, u.hessian and -u.hessian)

    def multiply(self, u: Jet, v: Jet) -> Jet:
        if u is v:
            return self.power(u, constant(2))
        slopes, hessian = _total(_scaled(u.slopes, v.value), _scaled(v.slopes, u.value)), None
        if self.order == 2:
            hessian = _total(_scaled(u.hessian, v.value), _scaled(v.hessian, u.value), _outer(u, v), _outer(v, u))
        return _rounded(Jet(u.value * v.value, np.minimum(u.grade, v.grade), slopes, hessian))

    def divide(self, u: Jet, v: Jet) -> Jet:
        return self.multiply(u, self.power(v, constant(-1)))

    def elementary(self, name: str, u: Jet) -> Jet:
        facts = ELEMENTARY[name]
        inside = u.value.clipped(*facts.domain)
        return self._chain(
            u,
            elementary(name, u.value),
            _grade(*defined_and_smooth(name, u.value)),
            slope=lambda: facts.slope(LIBRARY, inside),
            curvature=lambda: facts.curvature(LIBRARY, inside),
        )

    def power(self, u: Jet, exponent: Jet) -> Jet:
        p, base = exponent.number, u.value
        if p is None:
            return self._varying_power(u, exponent)
        if p == int(p):
            n = int(p)
            is_defined = base.excludes_zero() | (n >= 0)
            grade = _grade(is_defined, True)
            return self._chain(
                u, base**n, grade, lambda: base ** (n - 1) * p, lambda: base ** (n - 2) * (exponent.value - 1) * p
            )
        return self._chain(
            u,
            real_power(base, p),
            _grade(base.low >= 0 if p > 0 else base.low > 0, base.low > 0),
            slope=lambda: real_power(base, exponent.value - 1) * p,
            curvature=lambda: real_power(base, exponent.value - 2) * (exponent.value - 1) * p,
        )

    def _varying_power(self, u: Jet, v: Jet) -> Jet:
        """u^v = exp(v log u), which says nothing of a base that may be 0 or negative."""
        jet = self.elementary("exp", self.multiply(v, self.elementary("log", u)))
        base = u.value
        value = select(base.low >= 0, real_power(base, v.value), EVERYTHING)
        if u is v:  # u^u falls from 1 until u = 1/e
            least = real_power(Interval(base.high, base.high), Interval(base.high, base.high)).low * (1 - 1e-14)
            value = value.clipped(np.where((base.low >= 0) & (base.high < 0.36), least, -math.inf), math.inf)
        at_zero = np.where((base.low == 0) & (v.value.low > 0), np.minimum(u.grade, v.grade), NOTHING)
        grade = np.where(base.low > 0, jet.grade, np.minimum(at_zero, CONTINUOUS))
        return Jet(value, grade, jet.slopes and select(base.low > 0, jet.slopes, EVERYTHING), jet.hessian)

    def odd_power(self, u: Jet, exponent: Jet) -> Jet:
        p, base = exponent.value, u.value
        return self._chain(
            u,
            odd_power(base, p),
            _grade(base.excludes_zero() | (p.low > 0), base.excludes_zero()),
            slope=lambda: real_power(abs(base), p - 1) * p,
            curvature=lambda: odd_power(base, p - 2) * (p - 1) * p,
        )

    def _chain(
        self, u: Jet, value: Interval, grade: Flags, slope: Callable[[], Interval], curvature: Callable[[], Interval]
    ) -> Jet:
        """The jet of φ(u), from bounds on φ, φ′ and φ″."""
        grade = np.minimum(u.grade, grade)
        if u.slopes is None:
            return Jet(value, grade)
        factor, hessian = slope(), None
        slopes = u.slopes * factor
        if np.any(self.is_flat):
            # A slope of 0 across a box shows that u is constant. At a single point it does not: take cbrt(x^3) at 0.
            slopes = select(self.is_flat & np.isinf(factor.magnitude), EVERYTHING, slopes)
        if self.order == 2:
            hessian = _total(_scaled(u.hessian, factor), _scaled(_outer(u, u), curvature()))
        return _rounded(Jet(value, grade, slopes, hessian), LIBRARY_ULPS)

    def abs(self, u: Jet) -> Jet:
        return replace(self.max(u, self.negate(u)), value=abs(u.value))

    def min(self, *pieces: Jet) -> Jet:
        return self.negate(self.max(*map(self.negate, pieces)))

    def max(self, *pieces: Jet) -> Jet:
        low = reduce(np.maximum, (piece.value.low for piece in pieces))
        high = reduce(np.maximum, (piece.value.high for piece in pieces))
        may_lead = [piece.value.high >= low for piece in pieces]
        grade = np.where(np.sum(may_lead, axis=0) == 1, SMOOTH, CONTINUOUS)
        for piece, leads in zip(pieces, may_lead, strict=True):
            # A piece that never leads matters only in that it must have a value.
            grade = np.minimum(grade, np.where(leads | (piece.grade == NOTHING), piece.grade, SMOOTH))
        return _any_of(pieces, may_lead, Interval(low, high), grade)

    def floor(self, u: Jet) -> Jet:
        return _staircase(np.floor(u.value.low), np.floor(u.value.high), u)

    def less(self, u: Jet, v: Jet) -> Jet:
        return _staircase(u.value.high < v.value.low, u.value.low < v.value.high, u, v)

    def equal(self, u: Jet, v: Jet) -> Jet:
        always = (u.value.high <= v.value.low) & (v.value.high <= u.value.low)
        return _staircase(always, (u.value.low <= v.value.high) & (v.value.low <= u.value.high), u, v)

    def choose(self, condition: Jet, then: Jet, otherwise: Jet) -> Jet:
        branches, is_possible = (then, otherwise), [condition.value.high >= 1, condition.value.low <= 0]
        grade = np.minimum(condition.grade, np.where(is_possible[0] & is_possible[1], DEFINED, SMOOTH))
        for branch, possible in zip(branches, is_possible, strict=True):
            grade = np.minimum(grade, np.where(possible, branch.grade, SMOOTH))
        value = hull_of_possible([then.value, otherwise.value], is_possible)
        return _any_of(branches, is_possible, value, grade)


def _any_of(pieces: Sequence[Jet], is_possible: Sequence[Flags], value: Interval, grade: Flags) -> Jet:
    """The jet of a function that is, at each point, one of the possible pieces."""
    slopes, hessian = (
        hull_of_possible([part or _ZERO for part in parts], is_possible) if any(parts) else None
        for parts in ([piece.slopes for piece in pieces], [piece.hessian for piece in pieces])
    )
    return Jet(value, grade, slopes, hessian)


def _staircase(low: Flags, high: Flags, *operands: Jet) -> Jet:
    """A step that takes whole values: it is smooth on a box where it takes only one."""
    is_defined = reduce(np.minimum, (operand.grade for operand in operands)) >= DEFINED
    value = Interval(low + 0.0, high + 0.0)
    return Jet(value, np.where(is_defined, np.where(low == high, SMOOTH, DEFINED), NOTHING))
