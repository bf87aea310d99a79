"""A problem's own scale. Tolerances shrink with it, so that 1e-10·f ends where f does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function

Quantity = Literal["value", "slope", "length", "residual", "ratio"]  # what a tolerance can measure
SAMPLES = 16
NEWTON_STEPS = 20


@dataclass(frozen=True)
class Scale:
    lengths: Vector  # of each unknown: half the box, or else the size of the start
    value: float = 1.0  # by how much f typically changes over those lengths
    slope: float = 1.0  # and how steep it typically is
    functions: tuple[float, ...] = ()  # of each constraint or equation: its change over a short way from its zero

    @property
    def short_lengths(self) -> Vector:
        """A start of 10⁶ may be a length or only an offset. This is the most that is short in either case."""
        return np.minimum(self.lengths, np.maximum(1, 1e-4 * self.lengths))

    def shrinkage(self, quantity: Quantity) -> float:
        """The factor for a default tolerance: a power of ten, and 1 unless the problem is small."""
        sizes = {"value": self.value, "slope": self.slope, "length": self.lengths.min(), "ratio": 1.0}
        size = sizes.get(quantity, min(self.functions, default=1.0))
        return 10.0 ** math.ceil(math.log10(min(1.0, size)))


def measure(start: Vector, box: Box | None, f: Function | None, functions: Sequence[Function]) -> Scale:
    """`functions` are those that must be 0, or at most 0."""
    lengths = box.widths / 2 if box else np.where(abs(start) > 1e-100, abs(start), 1.0)
    region, short = box or Box(start - lengths, start + lengths), Scale(lengths).short_lengths
    with np.errstate(all="ignore"):
        sizes = tuple(_near_its_zero(each, start, short) for each in functions)
        # A large coordinate of the start may be an offset, round which all is far smaller.
        if box is None and lengths.max() > min(10, 100 * lengths.min()):
            ways = (short, np.full_like(short, short.min()))
            depths = [min(_depth(each, start, way) for way in ways) for each in functions]
            sizes = tuple(min(size, 10 * depth) for size, depth in zip(sizes, depths, strict=True))
        if f is None:
            return Scale(lengths, functions=sizes)
        value, slope = _change_and_slope(f, region)
        if box is None and lengths.max() > 100:
            # If f is far less steep beside the start, then the start's size is an offset, and no length.
            near = np.minimum(lengths, 1)
            near_value, near_slope = _change_and_slope(f, Box(start - near, start + near))
            if near_slope < slope / 100:
                value, slope = near_value, near_slope
        return Scale(lengths, value, slope, sizes)


def _change_and_slope(f: Function, region: Box) -> tuple[float, float]:
    points, nudge = region.sample(SAMPLES), 5e-4 * region.widths * np.cos(np.arange(len(region.low)))
    values = _values(f, points)
    slopes = abs(_values(f, points[:5] + nudge) - values[:5]) / math.hypot(*nudge)
    return _typical(values - np.fmin.reduce(values)), _typical(slopes)


def _values(function: Function, points: Matrix) -> Vector:
    return np.array([function.value(x) for x in points])


def spread_over(function: Function, points: Matrix) -> float:
    """The range of its values at these points; 0 if it has none."""
    values = _values(function, points)
    return float(np.ptp(values[np.isfinite(values)])) if np.isfinite(values).any() else 0.0


def _typical(sizes: Vector) -> float:
    """The mean of the middle half. A function that is level or has no values has no scale, and gets 1."""
    usable = np.sort(sizes[np.isfinite(sizes) & (sizes > 1e-300)])
    return float(usable[len(usable) // 4 : len(usable) - len(usable) // 4].mean()) if usable.size else 1.0


def _near_its_zero(function: Function, x: Vector, short: Vector) -> float:
    """Its slope at a zero, which Newton's method finds, so that a small disc in a large region counts as small."""
    change = math.inf
    for _ in range(NEWTON_STEPS):
        value, slope = function.value(x), function.subgradient(x) * short
        if not 0 < (length := math.hypot(*slope)) < math.inf:
            break
        change, zero = length, x
        if abs(value) <= 1e-3 * length:
            break
        x = x - value / length * slope / length * short
    centre = x if change == math.inf else zero
    spread = _typical(abs(_values(function, Box(centre - short, centre + short).sample(8)) - function.value(centre)))
    size = min(max(change, 1e-4 * spread), spread)  # a double zero has no slope
    if change == math.inf:  # x may be the very centre of a tiny disc
        return min(size, 1e3 * abs(function.value(x)) or size)
    return min(size, 1e3 * _depth(function, centre, short)) if change < spread / 20 else size


def _depth(function: Function, x: Vector, short: Vector) -> float:
    """How far it passes 0 between two zeros that are a short way apart, as across a small disc. Else ∞."""
    for _ in range(2 * NEWTON_STEPS):
        value, slope = function.value(x), function.subgradient(x) * short
        if not 0 < (length := math.hypot(*slope)) < math.inf:
            return math.inf
        way = slope / length * short
        if abs(value) <= 1e-9 * length:
            break
        x = x - value / length * way
    else:
        return math.inf
    for side in (-1, 1):
        beyond = side * _values(function, x + side * np.outer(10.0 ** np.arange(-7, 2.1, 0.5), way))
        if beyond[0] > 0 and (beyond < 0).any():
            return float(beyond[: np.argmax(beyond < 0)].max())
    return math.inf
