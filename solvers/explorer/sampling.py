"""What the formula does not give is found from values and gradients near the point."""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.findings import Findings, KinkTest
from solvers.explorer.limiting import met_along, tidied
from solvers.explorer.polygons import corners_of, cut_out, ring
from solvers.formula import Function
from solvers.formula.intervals import enclose
from solvers.numerics.differences import successive_differences

SIDES = np.array([[1.0, 0], [-1, 0]])


def sampled(function: Function, x: Vector, value: float, width: float, test: KinkTest | None) -> Findings:
    """For a point at which the formula gives no pair."""
    directions = SIDES if len(x) == 1 else ring(120)
    slopes, slack = _limits_of_quotients(function, x, value, directions[:, : len(x)], width)
    turned = directions + 0.013 * directions[:, ::-1] * [-1, 1]  # off the kinks that run along axes and diagonals
    radii = np.geomspace(1e-8, 1e-7, 100 if len(x) == 1 else 2) * width
    # In one unknown a walk leads outwards on each side; in two, round x.
    paths = (
        [np.outer(_with_extremes(function, x, d[0], radii), d) for d in directions]
        if len(x) == 1
        else [r * np.vstack([turned, turned[:1]]) for r in radii]
    )
    walks = [_walk(function, x, path) for path in paths]
    gradients = np.vstack([rows for _, rows in walks])

    clarke = frechet = limiting = None
    has_values = np.isfinite(function.values(*(x + radii[-1] * directions[:, : len(x)]).T)).all()
    if has_values and not np.isinf(slopes).any() and len(gradients) and abs(gradients).max() <= 1e7 * slack:
        clarke = corners_of(np.where(abs(gradients) <= slack, 0, gradients), 1e-4)
        if not np.isnan(slopes).any():
            normals, heights = (ring(4), np.insert(slopes, [1, 2], 0)) if len(x) == 1 else (directions, slopes)
            frechet = cut_out(normals, heights, slack / 10)
        limits = [piece for each in walks[: 3 - len(x)] for piece in met_along(*each)]
        limiting = tidied(limits, frechet, clarke, 10 * slack)
    return Findings(x, value, directions, slopes, None, clarke, frechet, False, False, 3 * slack, test, limiting)


def _limits_of_quotients(
    function: Function, x: Vector, value: float, directions: Matrix, width: float
) -> tuple[Vector, float]:
    """Where (f(x + td) − f(x))/t is heading as t shrinks, NaN if nowhere; and how small a slope counts as 0."""
    steps = np.array([0.05, 1e-5, 1e-6, 1e-7]) * width
    wide, far, near, nearest = ((function.values(*(x + t * directions).T) - value) / t for t in steps)
    first, second = near / far, nearest / near
    grows = (first > 1.2) & (second > 1.2)
    fades = (second > 0) & (second < 0.8) & (abs(first - second) < 0.05 * second)
    sizes = abs(np.append(nearest[~grows], min(abs(wide[np.isfinite(wide)]), default=0)))
    slack = 1e-4 * float(np.nanmax(sizes)) + 1e-14 * abs(value) / steps[-1]
    settles = abs(nearest - near) <= 20 * slack
    return np.select([fades, settles, grows], [0, nearest, np.copysign(np.inf, nearest)], np.nan), slack


def _with_extremes(function: Function, x: Vector, side: float, radii: Vector) -> Vector:
    """And two more: where the slope is least and greatest, among thousands. Intervals give all those slopes at once."""
    many = np.geomspace(radii[0], radii[-1], 5000 if function.cost < 300 and "max_over" not in function.kinds else 2)
    points = x + side * many[:, None]
    slopes = enclose(function, points, points, order=1).gradient
    least, greatest = np.nan_to_num(slopes.high, nan=np.inf).argmin(), np.nan_to_num(slopes.low, nan=-np.inf).argmax()
    return np.union1d(radii, many[[least, greatest]])


def _walk(function: Function, x: Vector, offsets: Matrix) -> tuple[Matrix, Matrix]:
    """The offsets at which the gradient is finite, and the gradients there."""
    rows = np.array([function.subgradient(x + offset[: len(x)]) for offset in offsets])
    is_finite = np.isfinite(rows).all(axis=1)
    return offsets[is_finite], np.pad(rows[is_finite], [(0, 0), (0, 2 - len(x))])


def walks_through_cusps(function: Function, x: Vector, edges: Matrix, width: float) -> list[tuple[Matrix, Matrix]]:
    """Each crosses the parabolas that leave x in the direction of a kink."""
    bends, t = np.concatenate([-np.geomspace(300, 0.03, 9), [0], np.geomspace(0.03, 300, 9)]), 1e-6
    paths = [t * d + np.outer(bends * t**2, d[::-1] * [-1, 1]) for d in edges[:: 1 + len(edges) // 24]]
    walks = [_walk(function, x, width * path) for path in paths]
    size = max(abs(rows).max(initial=0) for _, rows in walks)
    return [(offsets, np.where(abs(rows) <= 1e-4 * size, 0, rows)) for offsets, rows in walks]


def kink_test(function: Function, x: Vector, value: float, width: float, signs: tuple[int, int]) -> KinkTest | None:
    """With these signs e, and α = 0.1. A difference that shrinks with λ is only curvature."""
    increments = 0.1 ** np.arange(1, len(x) + 1) * signs[: len(x)]
    (forwards, backwards), coarse = (
        [successive_differences(function.value, x, value, sign * length * width * increments)[0] for sign in (1, -1)]
        for length in (1e-5, 1e-3)
    )
    gap, noise = abs(forwards - backwards).max(), 1e-15 * abs(value) / (1e-5 * width * abs(increments[-1]))
    if not math.isfinite(gap):
        return None
    differ = gap > max(0.5 * abs(coarse[0] - coarse[1]).max(), noise, 1e-6 * abs(forwards).max())
    return KinkTest(forwards, backwards, bool(differ))
