"""Arrays that carry their derivatives, so that a model is written once, as in a book, for numbers and for intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.formula.intervals import Interval
from solvers.formula.intervals.functions import elementary
from solvers.methods.homotopy.parts.boxes.interval_tests import exactly, interval_sum

Numbers = Any  # an array, an Interval of arrays, or a Jet of either


@dataclass(frozen=True, slots=True)
class Jet:
    """The axes of the unknowns come first. So index with `...`, and join only jets with equally many axes."""

    value: Numbers
    slope: Numbers
    curvature: Numbers = None  # None if it is not wanted

    @classmethod
    def linear(cls, value: Numbers, slopes: Numbers, order: int) -> "Jet":
        """`value` has a row for each point, and `slopes` a row for each unknown."""
        slope, zeros = slopes[:, None, :], np.zeros((len(slopes), len(slopes), 1, slopes.shape[1]))
        if isinstance(value, Interval):
            return cls(value, exactly(slope), exactly(zeros) if order > 1 else None)
        return cls(value, slope, zeros if order > 1 else None)

    def each(self, linear: Any) -> "Jet":
        return Jet(linear(self.value), linear(self.slope), None if self.curvature is None else linear(self.curvature))

    def through(self, value: Numbers, first: Numbers, second: Any) -> "Jet":
        """The chain rule, given a function's value and derivatives here. `second` is called only if it is wanted."""
        if self.curvature is None:
            return Jet(value, self.slope * first)
        return Jet(value, self.slope * first, self.curvature * first + self.slope[:, None] * self.slope * second())

    def __getitem__(self, index: Any) -> "Jet":
        return self.each(lambda part: part[index])

    def __neg__(self) -> "Jet":
        return self.each(lambda part: -part)

    def __add__(self, other: Numbers) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.slope, self.curvature)
        curvature = None if self.curvature is None else self.curvature + other.curvature
        return Jet(self.value + other.value, self.slope + other.slope, curvature)

    def __sub__(self, other: Numbers) -> "Jet":
        return self + -other

    def __mul__(self, other: Numbers) -> "Jet":
        if not isinstance(other, Jet):
            return self.each(lambda part: part * other)
        u, v, curvature = self.value, other.value, None
        if self.curvature is not None:
            mixed = self.slope[:, None] * other.slope + other.slope[:, None] * self.slope
            curvature = self.curvature * v + other.curvature * u + mixed
        return Jet(u * v, self.slope * v + other.slope * u, curvature)

    def __rtruediv__(self, number: float) -> "Jet":
        assert number == 1
        inverse = 1 / self.value
        return self.through(inverse, -(inverse**2), lambda: inverse**3 * 2)


def exp(u: Numbers) -> Numbers:
    if isinstance(u, Jet):
        value = exp(u.value)
        return u.through(value, value, lambda: value)
    return elementary("exp", u) if isinstance(u, Interval) else np.exp(u)


def log(u: Numbers) -> Numbers:
    if isinstance(u, Jet):
        inverse = 1 / u.value
        return u.through(log(u.value), inverse, lambda: -(inverse**2))
    return elementary("log", u) if isinstance(u, Interval) else np.log(u)


def total(terms: Numbers, axis: int) -> Numbers:
    """The sum along an axis, which is counted from the end."""
    if isinstance(terms, Jet):
        return terms.each(lambda part: total(part, axis))
    return interval_sum(terms, terms.low.ndim + axis) if isinstance(terms, Interval) else np.add.reduce(terms, axis)
