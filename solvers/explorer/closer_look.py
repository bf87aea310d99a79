"""What is found at a point once the user has chosen an ε, a norm and some signs."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.findings import Findings
from solvers.explorer.normal_cones import Cones, normal_cones
from solvers.explorer.polygons import added, corners_of, cut_out, in_turn, normals, ring
from solvers.explorer.quasidifferential import Pair
from solvers.explorer.stationarity import Rates, rates
from solvers.formula import Function

NORMS = {"2": 2.0, "max": math.inf}
SIGNS = {"++": (1, 1), "+-": (1, -1), "-+": (-1, 1), "--": (-1, -1)}


class Lens(NamedTuple):
    epsilon: float | None = None  # None: it follows the slopes in view
    norm: str = "2"
    signs: str = "++"


class Narrowing(NamedTuple):
    """Bagirov's sets Rⱼ: the whole set, and then what is left of it after each coordinate."""

    lower: list[Matrix]
    upper: list[Matrix]

    @property
    def subgradient(self) -> Vector:
        return self.lower[-1][0] + self.upper[-1][0]


class CloserLook(NamedTuple):
    epsilon: float
    widened: Matrix | None  # Fréchet's ε-subdifferential
    cones: Cones | None
    rates: Rates
    narrowing: Narrowing | None
    difference: Matrix | None  # Demyanov's, of A and −B
    total: Matrix | None  # A + B


def look_closer(function: Function, found: Findings, width: float, epsilon: float, lens: Lens) -> CloserLook:
    pair, norm = found.pair, NORMS[lens.norm]
    return CloserLook(
        epsilon,
        epsilon_subdifferential(found, epsilon, norm),
        normal_cones(function, found, width),
        rates(function, found, width, norm),
        pair and Narrowing(narrowed(pair.lower, SIGNS[lens.signs]), narrowed(pair.upper, -np.array(SIGNS[lens.signs]))),
        pair and difference(pair.lower, -pair.upper),
        pair and added(*pair),
    )


def epsilon_subdifferential(found: Findings, epsilon: float, norm: float) -> Matrix | None:
    """The v with v·d ≤ f′(x; d) + ε‖d‖ for every d. In two unknowns only some d are tried, so it is a little large."""
    if found.frechet is None:
        return None
    if len(found.x) == 1:
        directions, heights = ring(4), np.insert(found.slopes + epsilon, [1, 2], 0)
    else:
        kinks = [normals(each) for each in found.pair or () if len(each) <= 12]
        directions = in_turn(np.vstack([ring(72), *kinks])) if found.pair else found.directions[::3]
        slopes = found.pair.slopes(directions) if found.pair else found.slopes[::3]
        heights = slopes + epsilon * np.linalg.norm(directions, norm, axis=1)
    return cut_out(directions, heights, 1e-11 * float(abs(heights).max()) if found.pair else found.slack / 30)


def telling_epsilon(found: Findings, epsilon: float, norm: float) -> float:
    """This ε, doubled until the set is more than a point."""
    for _ in range(4 if found.frechet is not None and not len(found.frechet) else 0):
        if (corners := epsilon_subdifferential(found, epsilon, norm)) is not None and len(corners) > 1:
            break
        epsilon *= 2
    return epsilon


def narrowed(corners: Matrix, signs: Vector | tuple[int, int]) -> list[Matrix]:
    """Keep the corners with the greatest e₁v₁; of those, the one with the greatest e₂v₂."""
    sets, slack = [corners], 1e-9 * float(abs(corners).max())
    for j, e in enumerate(signs):
        scores = e * sets[-1][:, j]
        sets.append(sets[-1][scores >= scores.max() - slack])
    return sets


def difference(first: Matrix, second: Matrix) -> Matrix:
    """Demyanov's: the hull of a − b, where a and b are the corners that lie furthest in the same direction."""
    edges = in_turn(np.vstack([normals(first), normals(second), ring(4)]))
    return corners_of(Pair(first, -second).gradients(edges + np.roll(edges, -1, axis=0)))
