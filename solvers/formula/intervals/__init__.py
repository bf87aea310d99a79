"""Bounds on a function and its derivatives over boxes, by interval arithmetic, for many boxes at once."""

from solvers.formula.intervals.arithmetic import Interval
from solvers.formula.intervals.enclosure import Enclosure, enclose, enclose_by_cases, interruptible

__all__ = ["Enclosure", "Interval", "enclose", "enclose_by_cases", "interruptible"]
