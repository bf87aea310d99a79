"""Tangent and normal cones in the plane: of the epigraph of f in one unknown, and of {f ≤ f(x)} in two.

A cone is given by its unit vectors among many that go once round, and its edges are among them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix
from solvers.explorer.findings import Findings
from solvers.explorer.polygons import holds, in_turn, ring
from solvers.formula import Function

LEFT = np.array([[0.0, 1], [-1, 0]])  # d @ LEFT is d turned anticlockwise by a right angle


class Cones(NamedTuple):
    tangent: list[Matrix]  # each connected part, anticlockwise
    frechet: list[Matrix]  # the vectors that make no acute angle with any tangent
    limiting: Matrix  # the further limits of normals, from the set's sides nearby
    is_exact: bool
    fans: Sequence[Matrix] = ()  # whole ranges of limiting normals, where slopes nearby swing


def normal_cones(function: Function, found: Findings, width: float) -> Cones | None:
    """None if f has no slope in some direction."""
    if np.isnan(found.slopes).any():
        return None
    directions, is_tangent, is_exact = _epigraph(found) if len(found.x) == 1 else _sublevel(function, found, width)
    tangent = _runs(directions, is_tangent)
    sides = [] if is_tangent.all() else [normal for run in tangent for normal in (-run[0] @ LEFT, run[-1] @ LEFT)]
    candidates = in_turn(np.vstack([ring(72), *sides]))
    is_normal = (candidates @ directions[is_tangent].T).max(axis=1, initial=0) <= 1e-9
    fans = _swinging(found)
    limiting = np.reshape([*sides, *(end for fan in fans for end in fan[[0, -1]])], (-1, 2))
    return Cones(tangent, _runs(candidates, is_normal), limiting, is_exact, fans)


def _swinging(found: Findings) -> list[Matrix]:
    """The normals (v, −1) of an epigraph, for each interval of limiting subgradients v that are not all Fréchet's."""
    fans, own = [], found.frechet
    for piece in found.limiting or () if len(found.x) == 1 else ():
        if len(piece) > 1 and not (own is not None and len(own) and holds(own, piece, found.slack)):
            angles = np.linspace(math.atan(piece[:, 0].min()), math.atan(piece[:, 0].max()), 24)
            fans.append(np.column_stack([np.sin(angles), -np.cos(angles)]))
    return fans


def _epigraph(found: Findings) -> tuple[Matrix, NDArray[np.bool_], bool]:
    right, left = math.atan(found.slopes[0]), math.pi - math.atan(found.slopes[1])
    directions = in_turn(np.vstack([ring(72), *([math.cos(a), math.sin(a)] for a in (right, left))]))
    turn = (np.arctan2(directions[:, 1], directions[:, 0]) - right + 1e-9) % (2 * math.pi)
    return directions, turn <= left - right + 2e-9, found.is_exact


def _sublevel(function: Function, found: Findings, width: float) -> tuple[Matrix, NDArray[np.bool_], bool]:
    """Unless 0 is in Clarke's set, the tangents are just the d with f′(x; d) ≤ 0. If it is, values break the ties."""
    directions, slopes = found.directions, found.slopes
    if found.pair:
        gradients = found.pair.gradients(directions)
        level = gradients[gradients.any(axis=1)] @ LEFT
        level /= np.hypot(*level.T)[:, None]
        slopes = found.pair.slopes(directions := in_turn(np.vstack([directions, level, -level])))
    if found.is_clarke_stationary is False and found.pair:
        return directions, slopes <= 1e-11 * found.pair.size, found.is_clarke_exact

    def is_lower(ways: Matrix) -> NDArray[np.bool_]:
        return function.values(*(found.x + 1e-4 * width * ways).T) <= found.value + 1e-15 * abs(found.value)

    is_in = (slopes < -found.slack) | ((slopes <= found.slack) & is_lower(directions))
    # A tangent cone is closed: where the set comes right up to a direction that it lacks, that is its edge.
    after = np.flatnonzero(is_in != np.roll(is_in, 1))
    inner, outer = (directions[after - (is_in[after] != side)] for side in (True, False))
    is_edge = is_lower(outer + 0.05 * (inner - outer))
    return np.insert(directions, after[is_edge], outer[is_edge], axis=0), np.insert(is_in, after[is_edge], True), False


def _runs(directions: Matrix, is_in: NDArray[np.bool_]) -> list[Matrix]:
    """All the way round is one run, that ends where it began."""
    if is_in.all():
        return [np.vstack([directions, directions[:1]])]
    order = np.roll(np.arange(len(is_in)), -int(is_in.argmin()))
    parts = np.split(order, np.flatnonzero(np.diff(is_in[order])) + 1)
    return [directions[part] for part in parts if is_in[part[0]]]
