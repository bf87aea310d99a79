"""Polygons and curves for drawing."""

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box

BREAK = np.full((1, 2), np.nan)


def corners(box: Box) -> Matrix:
    (left, bottom), (right, top) = box.low, box.high
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]])


def clip(polygon: Matrix, excess: Vector) -> Matrix:
    """The part of a convex polygon where an affine function is at most 0, given its `excess` at the corners."""
    points, heights = polygon.tolist(), excess.tolist()  # for a handful of corners, NumPy is slower than lists
    if all(height <= 0 for height in heights):
        return polygon
    kept = []
    for p, q, at_p, at_q in zip(points, points[1:] + points[:1], heights, heights[1:] + heights[:1], strict=True):
        if at_p <= 0:
            kept.append(p)
        if at_p < 0 < at_q or at_q < 0 < at_p:
            kept.append([a + at_p / (at_p - at_q) * (b - a) for a, b in zip(p, q, strict=True)])
    return np.array(kept).reshape(-1, polygon.shape[1])


def line_across(box: Box, point: Vector, height: float, slope: Vector) -> Matrix:
    """The ends of the line on which height + slope·(x − point) = 0, within a box; no rows if it misses."""
    polygon = corners(box)
    excess = height + (polygon - point) @ slope
    following, next_excess = np.roll(polygon, -1, axis=0), np.roll(excess, -1)
    crossed = (excess <= 0) != (next_excess <= 0)
    share = excess[crossed] / (excess - next_excess)[crossed]
    return polygon[crossed] + share[:, None] * (following - polygon)[crossed]


def around_centre(points: Matrix) -> Matrix:
    """The corners of a convex polygon, put in order."""
    offsets = points - points.mean(axis=0)
    return points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def ellipse(centre: Vector, axes: Matrix, count: int = 48) -> Matrix:
    """The outline of the points centre + axes @ w in the plane, for ‖w‖ ≤ 1 in any dimension."""
    directions, lengths, _ = np.linalg.svd(np.pad(axes, ((0, 0), (0, 2))), full_matrices=False)
    angles = np.linspace(0, 2 * np.pi, count + 1)
    return centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ (directions * lengths).T


def area(polygon: Matrix) -> float:
    x, y = (polygon - polygon[:1]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def bar_outline(at: ArrayLike, heights: Vector, half_width: float = 0.38) -> Matrix:
    """Bars as one outline, which runs along the axis between them. So each can rise or fall to its next height."""
    across = np.add.outer(at, half_width * np.array([-1, -1, 1, 1]))
    return np.column_stack([across.ravel(), np.outer(heights, [0, 1, 1, 0]).ravel()])


def joined(pieces: list[Matrix]) -> Matrix:
    """Several polylines as one, with a break between each."""
    return np.concatenate([part for piece in pieces for part in (piece, BREAK)] or [BREAK])[:-1]


def broken(shapes: Matrix) -> Matrix:
    """Shapes with equally many corners as one mark, with a break after each."""
    count, _, size = shapes.shape
    return np.concatenate([shapes, np.full((count, 1, size), np.nan)], axis=1).reshape(-1, size)


def thinned(curve: Matrix, spans: Vector, within: float = 4e-4) -> Matrix:
    """A polyline with few points where it is straight. It strays by about `within` of the view's `spans`."""
    if len(curve) < 4 or not within:
        return curve
    edges = np.diff(curve, axis=0) / spans
    turns = abs(np.diff(np.unwrap(np.arctan2(edges[:, 1], edges[:, 0]))))
    # A chord of length s across a turn of θ strays by sθ/8, so each point adds √(sθ/8) to the need for a new one.
    need = np.sqrt(turns * np.hypot(*edges[1:].T) / (8 * within))
    keep = np.diff(np.floor(np.cumsum(need)), prepend=0) > 0
    keep[:-1] |= need[1:] > 0.5  # both sides of a corner
    return curve[np.concatenate([[True], keep | (need > 0.5), [True]])]


def zero_curves(x: Vector, y: Vector, z: Matrix, within: float = 4e-4) -> Matrix:
    """Where a function sampled on a grid is 0."""
    spans = np.array([np.ptp(x), np.ptp(y)])
    curves = contour_generator(x, y, z, line_type="Separate").lines(0.0)
    return joined([thinned(np.asarray(curve), spans, within) for curve in curves])


def positive_part(x: Vector, y: Vector, z: Matrix) -> Matrix:
    """The outlines of where a function sampled on a grid is above 0. Holes run the other way round."""
    regions = contour_generator(x, y, np.ma.masked_invalid(z), fill_type="OuterOffset").filled(0.0, np.inf)
    return joined([ring for points, ends in zip(*regions, strict=True) for ring in np.split(points, ends[1:-1])])
