"""Branch points: where two paths cross, and which way each goes.

Newton's method on H = 0 breaks down there, so we solve Moore's system, which is regular at a simple crossing:
H + μφ = 0, H′ᵀφ = 0 and ‖φ‖ = 1. The paths really meet only if μ = 0. Their tangents are the two directions in the null
space of H′ along which the second derivative of φ·H vanishes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.linear_algebra import solve_or_none

MOST_ITERATIONS = 10
NUDGE = 1e-5  # for central differences of the Jacobian
NEAR_MISS = 1e-7  # paths that pass closer than this cannot be told from paths that cross
LEVEL = 1e-6  # a rise this small is the error of the differences
RADIUS = 2e-3  # of the sphere on which the paths that leave a point are sought; also the first step along each
TRIES = 48


class SpecialPoint(NamedTuple):
    kind: str  # "fold", "branch" or "hopf"
    point: PathPoint
    ways: tuple[PathPoint, ...] = ()  # of a branch point: the same place, facing along each of the other paths


def branch_point_between(curve: Curve, here: PathPoint, there: PathPoint) -> SpecialPoint | None:
    """The branch point between two points of opposite orientation; None if they are on paths that do not cross."""
    fraction = here.orientation / (here.orientation - there.orientation)
    guess = curve.arc(here, there, np.array([fraction]))[0]
    sizes = np.maximum(*(abs(curve.jacobian(end.u) * curve.units).max(axis=1) for end in (here, there)))
    found = _solve_moore(
        lambda s: curve.residual(s * curve.units) / sizes,
        lambda s: curve.jacobian(s * curve.units) * curve.units / sizes[:, None],
        guess / curve.units,
    )
    if found is None:
        return None
    u, tangents = found[0] * curve.units, found[1]
    chord = curve.length(there.u - here.u)
    if curve.length(u - here.u) + curve.length(there.u - u) > 1.05 * chord:
        return None
    cosines = tangents @ ((here.tangent + there.tangent) / curve.units)
    ours = int(abs(cosines).argmax())
    straight_on, across = np.sign(cosines[ours]) * tangents[ours], tangents[1 - ours]
    return SpecialPoint(
        "branch", leaving(curve, u, straight_on), (leaving(curve, u, across), leaving(curve, u, -across))
    )


def leaving(curve: Curve, u: Vector, direction: Vector) -> PathPoint:
    direction = np.append(direction[:-1], direction[-1] if abs(direction[-1]) > LEVEL else 0.0)
    return PathPoint(u, direction * curve.units, determinant=0.0, orientation=0.0)


def _solve_moore(
    residual: Callable[[Vector], Vector], jacobian: Callable[[Vector], Matrix], s: Vector
) -> tuple[Vector, Matrix] | None:
    """The crossing, and its two tangents as rows."""
    n, first = len(s) - 1, jacobian(s)
    if not np.isfinite(first).all():
        return None
    phi, mu = np.linalg.svd(first)[0][:, -1], 0.0
    for _ in range(MOST_ITERATIONS):
        slopes = jacobian(s)
        bends = np.array([phi @ (jacobian(s + h) - jacobian(s - h)) / (2 * NUDGE) for h in NUDGE * np.eye(n + 1)])
        matrix = np.block(
            [
                [slopes, mu * np.eye(n), phi[:, None]],
                [bends, slopes.T, np.zeros((n + 1, 1))],
                [np.zeros((1, n + 1)), phi[None], np.zeros((1, 1))],
            ]
        )
        change = solve_or_none(matrix, -np.concatenate([residual(s) + mu * phi, phi @ slopes, [(phi @ phi - 1) / 2]]))
        if change is None:
            return None
        s, phi, mu = s + change[: n + 1], phi + change[n + 1 : -1], mu + change[-1]
        if abs(change[: n + 1]).max() < 1e-10 * max(1.0, 1e-3 * abs(s).max()):
            break
    else:
        return None
    null_space = np.linalg.svd(slopes)[2][-2:]
    (down, up), axes = np.linalg.eigh(null_space @ (bends + bends.T) / 2 @ null_space.T)
    if not down < 0 < up or 2 * abs(mu) > NEAR_MISS**2 * max(-down, up):
        return None
    return s, np.sqrt([up, -down]) * [[1, 1], [1, -1]] / np.sqrt(up - down) @ axes.T @ null_space


def multiple_branch_point(curve: Curve, u: Vector, tangent: Vector) -> SpecialPoint:
    """A branch point whose other paths are found where they pierce a small sphere, from starts in the null space."""
    scaled, along = np.nan_to_num(curve.jacobian(u) * curve.units), tangent / curve.units
    _, sizes, rows = np.linalg.svd(scaled)
    null_space = rows[-max(2, 1 + int(np.sum(sizes <= 1e-5 * max(1.0, sizes[0])))) :]
    starts = [along, -along, *(np.random.default_rng(0).normal(size=(TRIES, len(null_space))) @ null_space)]
    found = [_piercing(curve, u, start / np.linalg.norm(start)) for start in starts]
    known = [own if pierced is None else pierced for own, pierced in zip(starts[:2], found, strict=False)]
    for direction in found[2:]:
        if direction is not None and all(np.linalg.norm(direction - other) > 1e-3 for other in known):
            known.append(direction)
    return SpecialPoint("branch", leaving(curve, u, along), tuple(leaving(curve, u, each) for each in known[2:]))


def _piercing(curve: Curve, centre: Vector, direction: Vector) -> Vector | None:
    """Newton's method on H = 0, kept on the sphere."""
    for _ in range(30):
        u = centre + RADIUS * direction * curve.units
        change = curve.solve(curve.jacobian(u), direction * curve.units, -curve.residual(u), 0) / curve.units
        if np.isnan(change).any():
            return None
        direction = direction + change / RADIUS
        direction /= np.linalg.norm(direction)
        if np.linalg.norm(change) < 1e-7 * RADIUS:
            return direction
    return None


def even_branch_point(curve: Curve, first: PathPoint, second: PathPoint, third: PathPoint) -> SpecialPoint | None:
    """Where an even number of paths cross ours, the orientation touches 0 and keeps its sign. Does it here?"""
    points = [curve.measured(point) for point in (first, second, third)]
    heights = np.array([point.orientation for point in points]) * np.sign(second.orientation)
    if not 0 < heights[1] < heights[0] or heights[1] > heights[2]:
        return None
    back, on = curve.length(first.u - second.u), curve.length(third.u - second.u)
    a, b, c = np.linalg.solve(np.vander([-back / on, 0, 1]), heights / heights.max())
    if c - b * b / (4 * a) > 1e-3:
        return None
    lowest = -b / (2 * a)
    start, end, fraction = (
        (points[1], points[2], lowest) if lowest >= 0 else (points[0], points[1], 1 + lowest * on / back)
    )
    return multiple_branch_point(curve, curve.arc(start, end, np.array([fraction]))[0], points[1].tangent)
