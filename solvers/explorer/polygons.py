"""Convex sets in the plane, each given by its corners in order. A set may be a segment, or a single point."""

import numpy as np
from scipy.spatial import ConvexHull

from solvers.common.arrays import Matrix
from solvers.numerics.hull import least_norm


def ring(count: int) -> Matrix:
    """Unit vectors, evenly once round."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(15)


def in_turn(directions: Matrix) -> Matrix:
    """Anticlockwise from the first axis, each once."""
    angles = np.round(np.arctan2(directions[:, 1], directions[:, 0]), 11) % np.round(2 * np.pi, 11)
    return directions[np.unique(angles.round(10), return_index=True)[1]]


def holds(corners: Matrix, points: Matrix, slack: float) -> bool:
    return all(least_norm(corners - point).distance <= slack for point in points)


def corners_of(points: Matrix, within: float = 1e-9) -> Matrix:
    """The hull's corners. It counts as flat if it is thinner than `within`, as a share of the longest point."""
    if len(points) == 1:
        return points
    scale = float(abs(points).max()) or 1.0
    offsets = (points - points[0]) / scale
    farthest = offsets[np.hypot(*offsets.T).argmax()]
    if np.hypot(*farthest) <= within:
        return points[:1]
    along, across = (offsets @ np.array([farthest, [-farthest[1], farthest[0]]]).T / np.hypot(*farthest)).T
    if abs(across).max() <= within:
        return points[[along.argmin(), along.argmax()]]
    corners = points[ConvexHull(np.column_stack([along / np.ptp(along), across / np.ptp(across)])).vertices]
    while len(corners) > 2:  # drop the corners that barely stand out
        before, after = (np.roll(corners, shift, axis=0) / scale for shift in (1, -1))
        chords, arms = after - before, corners / scale - before
        bulges = abs(chords[:, 0] * arms[:, 1] - chords[:, 1] * arms[:, 0]) / np.hypot(*chords.T)
        if bulges.min() > within:
            break
        corners = np.delete(corners, bulges.argmin(), axis=0)
    return corners


def added(first: Matrix, second: Matrix) -> Matrix:
    """Minkowski's sum: every point of one plus every point of the other."""
    sums = (first[:, None] + second).reshape(-1, 2)
    return sums if min(len(first), len(second)) == 1 else corners_of(sums)


def normals(corners: Matrix) -> Matrix:
    """The unit normals of the edges, both ways."""
    if len(corners) == 1:
        return np.empty((0, 2))
    edges = np.roll(corners, -1, axis=0) - corners
    turned = edges[:, ::-1] * [1, -1] / np.hypot(*edges.T)[:, None]
    return np.vstack([turned, -turned])


def cut_out(directions: Matrix, heights: Matrix, slack: float) -> Matrix:
    """The corners of {v: d·v ≤ height for each unit direction d}, which must be bounded; no rows if it is empty."""
    i, j = np.triu_indices(len(directions), 1)
    pairs = np.stack([directions[i], directions[j]], axis=1)
    cross = abs(np.linalg.det(pairs)) > 1e-4
    meetings = np.linalg.solve(pairs[cross], np.column_stack([heights[i], heights[j]])[cross, :, None])[..., 0]
    inside = meetings[np.all(meetings @ directions.T <= heights + slack, axis=1)]
    if not len(inside):
        return inside
    return corners_of(inside, max(1e-9, 300 * slack / (float(abs(inside).max()) or 1)))
