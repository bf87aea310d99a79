"""What the formula does not give is found from values and gradients near the point."""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.findings import Findings, KinkTest
from solvers.explorer.polygons import corners_of, cut_out, ring
from solvers.formula import Function
from solvers.numerics.differences import successive_differences

SIDES = np.array([[1.0, 0], [-1, 0]])


def sampled(function: Function, x: Vector, value: float, width: float, test: KinkTest | None) -> Findings:
    """For a point at which the formula gives no pair."""
    directions = SIDES if len(x) == 1 else ring(120)
    slopes, slack = _limits_of_quotients(function, x, value, directions[:, : len(x)], width)
    turned = directions + 0.013 * directions[:, ::-1] * [-1, 1]  # off the kinks that run along axes and diagonals
    radii = np.geomspace(1e-8, 1e-7, 40 if len(x) == 1 else 2) * width
    gradients = _gradients_at(function, x, np.vstack([radius * turned for radius in radii]))

    clarke = frechet = None
    has_values = np.isfinite(function.values(*(x + radii[-1] * directions[:, : len(x)]).T)).all()
    if has_values and not np.isinf(slopes).any() and len(gradients) and abs(gradients).max() <= 1e7 * slack:
        clarke = corners_of(np.where(abs(gradients) <= slack, 0, gradients), 1e-4)
        if not np.isnan(slopes).any():
            normals, heights = (ring(4), np.insert(slopes, [1, 2], 0)) if len(x) == 1 else (directions, slopes)
            frechet = cut_out(normals, heights, slack / 10)
    return Findings(x, value, directions, slopes, None, clarke, frechet, False, False, 3 * slack, test)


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


def _gradients_at(function: Function, x: Vector, offsets: Matrix) -> Matrix:
    """Those that are finite."""
    rows = np.array([function.subgradient(x + offset[: len(x)]) for offset in offsets])
    return np.pad(rows[np.isfinite(rows).all(axis=1)], [(0, 0), (0, 2 - len(x))])


def gradients_in_cusps(function: Function, x: Vector, edges: Matrix, width: float) -> Matrix:
    """Gradients along parabolas that leave x in the direction of a kink."""
    bends, t = np.concatenate([[0], np.geomspace(0.03, 300, 9), -np.geomspace(0.03, 300, 9)]), 1e-6
    offsets = [t * d + bend * t**2 * d[::-1] * [-1, 1] for d in edges[:: 1 + len(edges) // 24] for bend in bends]
    rows = _gradients_at(function, x, width * np.array(offsets))
    return np.where(abs(rows) <= 1e-4 * abs(rows).max(initial=0), 0, rows)


def kink_test(function: Function, x: Vector, value: float, width: float) -> KinkTest | None:
    """With e = (1, 1) and α = 0.1. A difference that shrinks with λ is only curvature."""
    increments = 0.1 ** np.arange(1, len(x) + 1)
    (forwards, backwards), coarse = (
        [successive_differences(function.value, x, value, sign * length * width * increments)[0] for sign in (1, -1)]
        for length in (1e-5, 1e-3)
    )
    gap, noise = abs(forwards - backwards).max(), 1e-15 * abs(value) / (1e-5 * width * increments[-1])
    if not math.isfinite(gap):
        return None
    differ = gap > max(0.5 * abs(coarse[0] - coarse[1]).max(), noise, 1e-6 * abs(forwards).max())
    return KinkTest(forwards, backwards, bool(differ))
