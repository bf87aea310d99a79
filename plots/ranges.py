"""What part of space a picture shows. It is chosen once, from the whole run, so that axes never jump."""

import math

import numpy as np
from numpy.typing import ArrayLike

from plots.scene import Axis
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box

WILD = 1e100


def padded(low: float, high: float, below: float = 0.05, above: float = 0.05) -> tuple[float, float]:
    """A little wider; and of some width, even for a constant."""
    size = max(abs(low), abs(high))
    if high - low <= 1e-13 * size or high - low < 1e-140:
        half = size / 2 if size > 1e-140 else 1.0
        return low - half, high + half
    return low - below * (high - low), high + above * (high - low)


def bulk(values: ArrayLike) -> tuple[float, float]:
    """The range of the values, less any spike so tall that it would flatten all the rest."""
    values = np.asarray(values, dtype=float)
    values = values[abs(values) < WILD]
    if not values.size:
        return -1.0, 1.0
    least, low, high, most = map(float, np.quantile(values, [0, 0.04, 0.96, 1]))
    reach = high - low
    if not reach:
        return least, most
    return (least if low - least < 8 * reach else low - reach), (most if most - high < 8 * reach else high + reach)


def graph_range(heights: Vector) -> tuple[float, float]:
    """The bulk of an evenly sampled graph, less a wall at its end that would flatten the rest, as in e¹⁰ˣ − x."""
    low, high = bulk(heights)
    middle = float(np.median(np.nan_to_num(heights, nan=np.inf)))
    is_wall = max(heights[0], heights[-1]) >= high and 0 < middle - low < 1e-4 * (high - low)
    return low, low + 4 * (middle - low) if is_wall else high


def region_around(points: Matrix) -> Box:
    """A view of a path that has no box. If the path runs away, the view keeps to where it began."""
    points = points[np.all(abs(points) < WILD, axis=1)]
    distances = abs(points - points[0]).max(axis=1)
    early = max(float(distances[:12].max()), 1e-300)
    if distances.max() > 300 * early:
        points = points[distances <= 3 * early]
    low, high = points.min(axis=0), points.max(axis=0)
    widest = float((high - low).max())
    if widest <= 1e-9 * float(abs(points).max()):
        widest = 4 * max(1.0, float(abs(points).max()))
    half = np.maximum(0.7 * (high - low), 0.45 * widest)
    return Box((low + high) / 2 - half, (low + high) / 2 + half)


def log_axis(title: str, values: ArrayLike) -> Axis:
    values = np.asarray(values, dtype=float)
    values = values[(values > 1 / WILD) & (values < WILD)]
    low, high = (float(values.min()), float(values.max())) if values.size else (1e-3, 1.0)
    margin = max(2.5, (high / low) ** 0.06)
    return Axis(title, low / margin, high * margin, log=True)


def contour_levels(values: Matrix, sense: int, count: int = 14) -> Vector:
    """Round levels that share the area out evenly, and a little finer near the optimum: even steps would spend
    nearly all their contours on the steepest corner."""
    values = values[abs(values) < WILD]
    if not values.size or np.ptp(values) <= max(1e-13 * float(abs(values).max()), 1e-140):
        return np.array(padded(*bulk(values)))
    shares = np.linspace(0, 1, count + 2) ** 1.7
    levels = np.unique(np.quantile(values, shares if sense > 0 else 1 - shares))
    gaps = np.minimum(np.diff(levels)[:-1], np.diff(levels)[1:])
    rounded = [round(level, -math.floor(math.log10(gap * 0.9))) for level, gap in zip(levels[1:-1], gaps, strict=True)]
    return np.unique(rounded) if len(set(rounded)) > 1 else np.linspace(levels[0], levels[-1], 5)[1:-1]
