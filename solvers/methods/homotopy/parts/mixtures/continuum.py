"""A continuum of azeotropes, as of two liquids that are alike. No search can list it, so it is traced instead.

The unknowns z are every fraction but the last, and T in units of `DEGREES`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Ending, Status
from solvers.common.wording import number, vector
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.mixtures.equilibrium import DEGREES, ln_k
from solvers.methods.homotopy.parts.mixtures.tangent_plane import would_split
from solvers.problems.mixtures.mixture import Mixture

FLAT = 1e-6  # the most that |ln K| may be along it
NEARLY_FLAT = 3e-4
SINGULAR = 1e-4
STRIDE = 0.06
MOST_STRIDES = 80
ADVICE = "If two components are one liquid, enter it once."


class Continuum(NamedTuple):
    points: Matrix  # of the problem: from edge to edge, or round the corners if it is every blend
    told: str
    splits: bool  # at its middle


@dataclass(frozen=True)
class Endless(Ending):
    continua: tuple[Continuum, ...]

    @classmethod
    def of(cls, continua: Sequence[Continuum], found: str) -> "Endless":
        """`found` tells what else the search has found."""
        sets = " ".join(dict.fromkeys([continua[0].told, continua[-1].told]))
        more = f" There are {len(continua)} such sets in all." * (len(continua) > 2)
        told = f"{sets}{more} That holds to one part in a million, and no search can list so many. Besides, {found}"
        return cls(Status.STALLED, f"{told} {ADVICE}", tuple(continua))


def near_twins(mixture: Mixture) -> list[str]:
    """A notice for each pair whose blends are so nearly azeotropes that boxes must be tiny to rule them out."""
    shares, notices = np.linspace(0, 1, 9), []
    for i, j in combinations(range(len(mixture.names)), 2):
        if np.ptp(ends := mixture.boiling_points[[i, j]]) < 0.1:
            z = np.column_stack([shares, np.full(9, ends.mean() / DEGREES)])
            if FLAT < (most := abs(_ln_k(mixture.of([i, j]), z)).max()) < NEARLY_FLAT:
                notices.append(
                    f"{mixture.listed([i, j])} are nearly the same liquid: in their blends |ln K| stays within about "
                    f"{number(most, 1)}. Boxes must be tiny to tell them apart, so this may take long. {ADVICE}"
                )
    return notices


def continuum_near(oracle: Oracle, mixture: Mixture, among: Sequence[int], point: Vector) -> Continuum | None:
    """Solve ln K = 0 from the point. If the Jacobian is singular there, follow the solutions both ways to the edge."""
    liquid, present = mixture.of(among), list(among)
    start = _settled(liquid, np.append(point[present[:-1]], point[-1] / DEGREES))
    if start is None or _fractions(start).min() <= 0 or not len(ways := _level_ways(liquid, start)):
        return None
    back, onward = (_walk(liquid, start, sense * ways[0]) for sense in (-1, 1))
    if not back or not onward:
        return None
    path = np.array([*back[::-1], start, *onward])
    # A short path would pass for flat about any multiple root.
    if not abs(_ln_k(liquid, path)).max() <= FLAT * np.ptp(_fractions(path), axis=0).max():
        return None
    points = np.zeros((len(path), mixture.size))
    points[:, present], points[:, -1] = _fractions(path).clip(0, 1).round(9), path[:, -1] * DEGREES
    middle, names = points[len(points) // 2], mixture.listed(among)
    with oracle.uncounted():
        splits = would_split(oracle, mixture, middle)
    does = "would boil unchanged, if it did not split," if splits else "boils unchanged"
    how = f"{does} at {number(middle[-1])} °C."
    if len(ways) < len(present) - 1:
        ends = f"from {vector(points[0, :-1], 3)} to {vector(points[-1, :-1], 3)}"
        return Continuum(points, f"Every blend of {names} along a path {ends} {how}", splits)
    corners = np.eye(mixture.size)[[*present, present[0]]] + np.eye(mixture.size)[-1] * middle[-1]
    return Continuum(corners, f"Every blend of {names} {how}", splits)


def _fractions(z: Matrix) -> Matrix:
    return np.concatenate([z[..., :-1], 1 - z[..., :-1].sum(axis=-1, keepdims=True)], axis=-1)


def _ln_k(liquid: Mixture, z: Matrix) -> Matrix:
    return ln_k(liquid, _fractions(z), z[:, -1:] * DEGREES)


def _linearised(liquid: Mixture, z: Vector) -> tuple[Vector, Matrix]:
    nudged = _ln_k(liquid, z + 1e-20j * np.eye(len(z)))  # the complex step
    return nudged[0].real, nudged.imag.T / 1e-20


def _settled(liquid: Mixture, z: Vector) -> Vector | None:
    """By Gauss–Newton steps that ignore the directions in which ln K is level."""
    for _ in range(10):
        residual, jacobian = _linearised(liquid, z)
        if not np.isfinite([residual, *jacobian]).all() or _fractions(z).min() < -0.2:
            return None
        z = z + (change := lstsq(jacobian, -residual, rcond=SINGULAR))
        if abs(change).max() < 1e-10:
            return z if abs(residual).max() <= FLAT else None
    return None


def _level_ways(liquid: Mixture, z: Vector) -> Matrix:
    """Rows that span the null space of the Jacobian."""
    _, sizes, ways = np.linalg.svd(_linearised(liquid, z)[1])
    return ways[sizes <= SINGULAR * sizes[0]]


def _walk(liquid: Mixture, z: Vector, way: Vector) -> list[Vector]:
    """Solutions from z to the edge; none if they give out before it."""
    path = []
    for _ in range(MOST_STRIDES):
        x = _fractions(z)
        falls = x - _fractions(z + way)
        room = (x[falls > 0] / falls[falls > 0]).min(initial=np.inf)
        if (ahead := _settled(liquid, z + min(STRIDE, room) * way)) is None:
            return []
        path.append(z := ahead)
        if room <= STRIDE:
            break
        ways = _level_ways(liquid, z)
        if not (size := np.linalg.norm(way := way @ ways.T @ ways)):
            return []
        way = way / size
    return path
