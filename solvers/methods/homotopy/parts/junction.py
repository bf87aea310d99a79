"""Branch points: where two paths cross, and which way each goes.

Newton's method on H = 0 breaks down there, so we solve Moore's system, which is regular at a simple crossing:
H + μφ = 0, H′ᵀφ = 0 and ‖φ‖ = 1. The paths really meet only if μ = 0. Their tangents are the two directions in the null
space of H′ along which the second derivative of φ·H vanishes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, solve_or_none

MOST_ITERATIONS = 10
NUDGE = 1e-5  # for central differences of the Jacobian
NEAR_MISS = 1e-7  # paths that pass closer than this cannot be told from paths that cross
LEVEL = 1e-6  # a rise this small is the error of the differences


class Special(NamedTuple):
    kind: str  # "fold" or "branch"
    point: PathPoint
    ways: tuple[PathPoint, ...] = ()  # of a branch point: the same place, facing along each of the other paths


def junction_between(curve: Curve, here: PathPoint, there: PathPoint) -> Special | None:
    """The branch point between two points of opposite orientation; None if they are on paths that do not cross."""
    share = here.orientation / (here.orientation - there.orientation)
    guess = curve.arc(here, there, np.array([share]))[0]
    sizes = np.maximum(*(abs(curve.jacobian(end.y) * curve.units).max(axis=1) for end in (here, there)))
    found = _solve_moore(
        lambda u: curve.residual(u * curve.units) / sizes,
        lambda u: curve.jacobian(u * curve.units) * curve.units / sizes[:, None],
        guess / curve.units,
    )
    if found is None:
        return None
    y, tangents = found[0] * curve.units, found[1]
    chord = curve.length(there.y - here.y)
    if curve.length(y - here.y) + curve.length(there.y - y) > 1.05 * chord:
        return None
    cosines = tangents @ ((here.tangent + there.tangent) / curve.units)
    ours = int(abs(cosines).argmax())
    straight_on, across = np.sign(cosines[ours]) * tangents[ours], tangents[1 - ours]
    return Special("branch", leaving(curve, y, straight_on), (leaving(curve, y, across), leaving(curve, y, -across)))


def leaving(curve: Curve, y: Vector, direction: Vector) -> PathPoint:
    direction = np.append(direction[:-1], direction[-1] if abs(direction[-1]) > LEVEL else 0.0)
    return PathPoint(y, direction * curve.units, determinant=0.0, orientation=0.0)


def _solve_moore(
    residual: Callable[[Vector], Vector], jacobian: Callable[[Vector], Matrix], u: Vector
) -> tuple[Vector, Matrix] | None:
    """The crossing, and its two tangents as rows."""
    n, first = len(u) - 1, jacobian(u)
    if not np.isfinite(first).all():
        return None
    phi, mu = np.linalg.svd(first)[0][:, -1], 0.0
    for _ in range(MOST_ITERATIONS):
        slopes = jacobian(u)
        bends = np.array([phi @ (jacobian(u + h) - jacobian(u - h)) / (2 * NUDGE) for h in NUDGE * np.eye(n + 1)])
        matrix = np.block(
            [
                [slopes, mu * np.eye(n), phi[:, None]],
                [bends, slopes.T, np.zeros((n + 1, 1))],
                [np.zeros((1, n + 1)), phi[None], np.zeros((1, 1))],
            ]
        )
        change = solve_or_none(matrix, -np.concatenate([residual(u) + mu * phi, phi @ slopes, [(phi @ phi - 1) / 2]]))
        if change is None:
            return None
        u, phi, mu = u + change[: n + 1], phi + change[n + 1 : -1], mu + change[-1]
        if abs(change[: n + 1]).max() < 1e-10 * max(1.0, 1e-3 * abs(u).max()):
            break
    else:
        return None
    null_space = np.linalg.svd(slopes)[2][-2:]
    (down, up), axes = np.linalg.eigh(null_space @ (bends + bends.T) / 2 @ null_space.T)
    if not down < 0 < up or 2 * abs(mu) > NEAR_MISS**2 * max(-down, up):
        return None
    return u, np.sqrt([up, -down]) * [[1, 1], [1, -1]] / np.sqrt(up - down) @ axes.T @ null_space
