"""The one quadratic program that every method here needs: the point of a polyhedron nearest to the origin."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.lapack import lstsq


class Nearest(NamedTuple):
    point: Vector
    weights: Vector  # a multiplier for each face: point = −Σ weightᵢ·normalᵢ


def nearest_point(normals: Matrix, limits: Vector) -> Nearest | None:
    """The least ‖z‖ with normals @ z ≤ limits. None if there is no such z, or rounding hides it."""
    lengths = np.hypot.reduce(normals, axis=1, initial=0)
    distances = np.where(lengths > 0, limits / lengths, np.where(limits < 0, np.nan, np.inf))
    unit, weights = -distances.min(initial=0), np.zeros(len(limits))
    if not unit:
        return Nearest(np.zeros(normals.shape[1]), weights)
    if not (np.isfinite(unit) and np.isfinite(lengths).all()):
        return None
    # The solver's tolerances are absolute, so it is given unit normals and distances near 1.
    rows = distances < 1e15 * unit
    found = _solve(normals[rows] / lengths[rows, None], distances[rows] / unit)
    if found is None:
        return None
    weights[rows] = np.maximum(found.weights, 0) * unit / lengths[rows]
    return Nearest(unit * found.point, weights)


def _solve(normals: Matrix, limits: Vector) -> Nearest | None:
    lengths = np.hypot(1, limits)
    try:
        shares, residual = dual_weights(normals / lengths[:, None], limits / lengths)
    except RuntimeError:
        return None
    if residual < 1e-9:
        return None
    point = lstsq(normals[shares > 0], limits[shares > 0], rcond=None).astype(float)
    return Nearest(point, shares / lengths / residual**2) if np.all(normals @ point - limits <= 1e-6) else None


def dual_weights(normals: Matrix, limits: Vector) -> tuple[Vector, float]:
    """The u ≥ 0 that minimises ‖Σ uᵢ·normalᵢ‖² + (1 + u·limits)², and the root of that minimum, r.

    The nearest point's multipliers are u/r², and there is no such point if r = 0 (Lawson and Hanson, Solving Least
    Squares Problems, chapter 23). This form does not square the condition number, so faces may be nearly parallel.
    """
    columns = -np.vstack([normals.T, limits])
    return nnls(columns, np.eye(len(columns))[-1], maxiter=30 * sum(columns.shape))


def with_sides(normals: Matrix, limits: Vector, box: Box | None, x: Vector) -> tuple[Matrix, Vector]:
    """Faces that bound a move from x, followed by those of the box."""
    if box is None:
        return normals, limits
    axes = np.eye(len(x))
    return np.vstack([normals, axes, -axes]), np.concatenate([limits, box.high - x, x - box.low])


def units_of(box: Box | None, size: int) -> Vector:
    """How distance weighs the unknowns: alike, unless the box's sides differ so much that it must be made a cube."""
    if box is None or box.widths.max() <= 4 * box.widths.min():
        return np.ones(size)
    return box.widths / box.widths.max()


def moved(x: Vector, move: Vector, box: Box) -> Vector:
    """x + move, within the box. Where the two cancel but for rounding, the entry is 0."""
    return box.project(np.where(abs(x + move) <= 1e-15 * abs(x), 0.0, x + move))
