"""Singular points that are no simple crossing: several paths that meet at once, and corners."""

from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, solve_bordered
from solvers.methods.homotopy.parts.junction import Special, leaving
from solvers.methods.homotopy.parts.predictor import first_point

RADIUS = 2e-3  # of the sphere on which the paths that leave a point are sought; also the first step along each
TRIES = 48


def tangle_at(curve: Curve, y: Vector, tangent: Vector) -> Special:
    """A branch point whose other paths are found where they pierce a small sphere, from starts in the null space."""
    scaled, along = np.nan_to_num(curve.jacobian(y) * curve.units), tangent / curve.units
    _, sizes, rows = np.linalg.svd(scaled)
    null_space = rows[-max(2, 1 + int(np.sum(sizes <= 1e-5 * max(1.0, sizes[0])))) :]
    starts = [along, -along, *(np.random.default_rng(0).normal(size=(TRIES, len(null_space))) @ null_space)]
    found = [_piercing(curve, y, start / np.linalg.norm(start)) for start in starts]
    known = [own if pierced is None else pierced for own, pierced in zip(starts[:2], found, strict=False)]
    for direction in found[2:]:
        if direction is not None and all(np.linalg.norm(direction - other) > 1e-3 for other in known):
            known.append(direction)
    return Special("branch", leaving(curve, y, along), tuple(leaving(curve, y, each) for each in known[2:]))


def _piercing(curve: Curve, centre: Vector, direction: Vector) -> Vector | None:
    """Newton's method on H = 0, kept on the sphere."""
    for _ in range(30):
        y = centre + RADIUS * direction * curve.units
        change = solve_bordered(curve.jacobian(y) * curve.units, direction, np.append(-curve.residual(y), 0))
        if change is None:
            return None
        direction = direction + change / RADIUS
        direction /= np.linalg.norm(direction)
        if np.linalg.norm(change) < 1e-7 * RADIUS:
            return direction
    return None


def touch_among(curve: Curve, first: PathPoint, second: PathPoint, third: PathPoint) -> Special | None:
    """Where an even number of paths cross ours, the orientation touches 0 and keeps its sign. Does it here?"""
    points = [curve.measured(point) for point in (first, second, third)]
    heights = np.array([point.orientation for point in points]) * np.sign(second.orientation)
    if not 0 < heights[1] < heights[0] or heights[1] > heights[2]:
        return None
    back, on = curve.length(first.y - second.y), curve.length(third.y - second.y)
    a, b, c = np.linalg.solve(np.vander([-back / on, 0, 1]), heights / heights.max())
    if c - b * b / (4 * a) > 1e-3:
        return None
    lowest = -b / (2 * a)
    start, end, share = (
        (points[1], points[2], lowest) if lowest >= 0 else (points[0], points[1], 1 + lowest * on / back)
    )
    return tangle_at(curve, curve.arc(start, end, np.array([share]))[0], points[1].tangent)


def round_corner(curve: Curve, here: PathPoint, beyond: Vector) -> PathPoint | None:
    """At a kink of H: the same point, facing along the next piece, in the sense that keeps the orientation."""
    other = first_point(curve, beyond)
    if other is None or not other.orientation * here.orientation:
        return None
    other = other if other.orientation * here.orientation > 0 else other.reversed()
    return replace(other, y=here.y) if curve.length(other.tangent - here.tangent) > 0.1 else None
