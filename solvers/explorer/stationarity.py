"""Kruger's constants, sampled: the most that f falls within a distance ρ, over ρ; at x, and at its neighbours.

x is inf-stationary if that rate tends to 0 at x, and weakly so if it does at some points that tend to x.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.findings import Findings
from solvers.explorer.polygons import in_turn, normals, ring
from solvers.formula import Function

SHARES = np.geomspace(1e-4, 0.25, 8)  # of the view
CLOSER = 1e-5  # a neighbour within r is also looked at with ρ = r times this


class Rates(NamedTuple):
    """An entry for each radius. Falls are at most 0, and rises at least 0."""

    radii: Vector
    fall: Vector
    least_fall: Vector  # of the neighbours within that radius
    rise: Vector
    least_rise: Vector


def rates(function: Function, found: Findings, width: float, norm: float) -> Rates:
    size, radii, is_costly = len(found.x), SHARES * width, "max_over" in function.kinds or function.cost > 300
    if size == 1:
        ways, places = np.array([[1.0], [-1]]), np.linspace(-1, 1, 30 if is_costly else 600)[:, None]
    else:
        ways = _ways(found, 8 if is_costly else 24)
        ways /= np.linalg.norm(ways, norm, axis=1)[:, None]
        places = ways if is_costly else np.vstack([ways, 0.37 * ways])
    rows = []
    for r in radii:
        fall, rise = _extremes(function, found.x[None], np.vstack([t * ways for t in np.linspace(0.125, 1, 8)]), r)
        near = found.x + r * places
        rho = max(CLOSER * r, 1e-11 * float(abs(found.x).max()), 1e-11 * abs(found.value) / _steepness(found))
        falls, rises = _extremes(function, near, ways, min(rho, r))
        # A neighbour across a jump does not count.
        counts = abs(function.values(*near.T) - found.value) <= math.sqrt(r * width) * _steepness(found)
        rows.append((fall[0], falls[counts].max(initial=fall[0]), rise[0], rises[counts].min(initial=rise[0])))
    return Rates(radii, *np.transpose(rows))


def _steepness(found: Findings) -> float:
    slopes = abs(np.append(found.slopes, [] if found.clarke is None else found.clarke))
    return float(slopes[slopes > found.slack].max(initial=0)) or math.inf


def _ways(found: Findings, count: int) -> Matrix:
    """Evenly round; along the kinks; and the steepest."""
    kinks = [normals(each) for each in found.pair or () if len(each) <= 8]
    return in_turn(np.vstack([ring(count), *kinks, found.steepest[:2]]))


def _extremes(function: Function, points: Matrix, ball: Matrix, rho: float) -> tuple[Vector, Vector]:
    around = np.moveaxis(points[:, None] + rho * ball, -1, 0)
    changes = np.nan_to_num(function.values(*around) - function.values(*points.T)[:, None]) / rho
    return changes.min(axis=1, initial=0), changes.max(axis=1, initial=0)
