"""Where a liquid splits in two: wherever its Gibbs energy lies above its own convex hull."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, QhullError

from plots.geometry import broken
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.mixtures.equilibrium import boiling_temperatures, k_values
from solvers.methods.homotopy.parts.mixtures.tangent_plane import gibbs, potentials
from solvers.problems.mixtures.mixture import Mixture

TWO_LIQUIDS = Style("area", "model", width=0, fill=0.16, inside=True)
SHARES = (1 - np.cos(np.linspace(0, np.pi, 301))) / 2  # closer together at the ends, where curves are steep
PAIRS = np.column_stack([SHARES, 1 - SHARES])
CELLS = 60  # along a side of the triangle
BREAK = [[np.nan, np.nan]]


class Boiling(NamedTuple):
    """Of two components, at each of `SHARES`, as if the liquid never split."""

    celsius: Vector
    vapour: Vector
    is_stable: NDArray[np.bool_]

    @classmethod
    def of(cls, mixture: Mixture) -> "Boiling":
        celsius = boiling_temperatures(mixture, PAIRS)
        is_stable = np.ones(len(SHARES), dtype=bool)
        for k in range(1, len(SHARES) - 1) if mixture.can_split else ():
            mu = potentials(mixture, PAIRS, celsius[k, 0])
            is_stable[k] = (PAIRS * (mu - mu[k])).sum(axis=1).min() > -1e-9
        vapour = SHARES * k_values(mixture, PAIRS, celsius)[:, 0]
        for before, after in np.flatnonzero(np.diff(is_stable)).reshape(-1, 2):  # the grid steps over a gap's ends
            celsius[[before, after + 1]] = celsius[[before, after + 1]].min()
        return cls(celsius[:, 0], vapour, is_stable)


def region_of_two(mixture: Mixture, boiling: Boiling, coldest: float) -> Matrix:
    """In the first one's fraction and T, up to where it boils. Where there are two gaps, each is drawn."""
    shares, ceiling = SHARES[boiling.is_stable], boiling.celsius[boiling.is_stable]
    splitting = np.flatnonzero(~boiling.is_stable)
    hottest = float(np.interp(SHARES[splitting], shares, ceiling).max() if splitting.size else ceiling.max())
    if not np.isfinite(hottest):
        return np.empty((0, 2))
    strips, levels = [np.empty((0, 2))], np.linspace(coldest, hottest, 25)
    gaps = [_gaps(mixture, celsius) for celsius in levels]
    for cold, warm, below, above in zip(levels, levels[1:], gaps, gaps[1:], strict=False):
        for (left, right), (upper_left, upper_right) in zip(below, above, strict=False):
            if cold < np.interp((left + right) / 2, shares, ceiling):
                strips.append(np.array([(left, cold), (right, cold), (upper_right, warm), (upper_left, warm), *BREAK]))
    return np.vstack(strips)


def _gaps(mixture: Mixture, celsius: float) -> list[Vector]:
    sides = np.sort(_underside(SHARES[:, None], gibbs(mixture, PAIRS, celsius)), axis=1)
    return [SHARES[side] for side in sides[np.argsort(sides[:, 0])] if side[1] - side[0] > 1]


def region_of_three(mixture: Mixture, celsius: float) -> Matrix:
    """In the first two fractions: the faces of the hull that bridge over points of the grid."""
    cells = np.array([(i, j) for i in range(CELLS + 1) for j in range(CELLS + 1 - i)])
    x = np.column_stack([cells, CELLS - cells.sum(axis=1)]) / CELLS
    faces = _underside(x[:, :2], gibbs(mixture, x, celsius))
    corners = cells[faces]
    bridges = corners[abs(corners - np.roll(corners, 1, axis=1)).max(axis=(1, 2), initial=0) > 4] / CELLS
    return broken(bridges)


def _underside(places: Matrix, heights: Vector) -> NDArray[np.intp]:
    """The corners of each lower face of the hull."""
    try:
        hull = ConvexHull(np.column_stack([places, heights]))
    except (QhullError, ValueError):  # constants so extreme that the energy is not finite
        return np.empty((0, places.shape[1] + 1), dtype=np.intp)
    return hull.simplices[hull.equations[:, -2] < -1e-9]
