"""The subdifferentials at a point: exactly, from the quasidifferential, wherever the formula gives one."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.wording import vector
from solvers.explorer.findings import TIE, Findings
from solvers.explorer.limiting import met_along, tidied
from solvers.explorer.polygons import added, corners_of, cut_out, holds, in_turn, normals, ring
from solvers.explorer.quasidifferential import Calculus, NoPair
from solvers.explorer.sampling import SIDES, kink_test, sampled, walks_through_cusps
from solvers.formula import Function


def examine(function: Function, x: Vector, width: float, signs: tuple[int, int] = (1, 1)) -> Findings:
    """`width`, that of the view, says what a small distance is. The caller silences NumPy's warnings."""
    value = function.value(x)
    if not math.isfinite(value):
        raise InputError(f"f has no value at {vector(x)}. Move the point to where it has one.")
    calculus = Calculus.at(function, x, TIE * width)
    test = kink_test(function, x, value, width, signs)
    try:
        pair = calculus.pair(function.tape.result)
    except NoPair:
        return sampled(function, x, value, width, test)
    if calculus.tied and np.isnan(function.values(*(x + 1e-7 * width * ring(8)[:, : len(x)]).T)).any():
        return sampled(function, x, value, width, test)  # as for √(x² + y³) at 0

    # f′ is linear between the normals of the pair's edges, so those directions and the gradients between tell all.
    edges = in_turn(np.vstack([normals(pair.lower), normals(pair.upper), ring(4)]))
    between = edges + np.roll(edges, -1, axis=0)
    gradients, scale = pair.gradients(between), pair.size or 1.0
    rounding = 1e-9 * scale if len(pair.lower) + len(pair.upper) > 2 else _nearly_level(function, x, width)
    lengths = np.hypot(*gradients.T)
    extremes = gradients[lengths > 0] / lengths[lengths > 0, None]
    directions = SIDES if len(x) == 1 else in_turn(np.vstack([ring(120), edges, extremes, -extremes]))

    # Clarke's set holds those gradients, and lies in A + B. Anything more comes from a piece that is active in a cusp.
    clarke, outer = corners_of(gradients), added(*pair)
    is_whole = calculus.has_straight_kinks or holds(clarke, outer, 1e-9 * scale)
    frechet = pair.lower if len(pair.upper) == 1 else cut_out(edges, pair.slopes(edges), 1e-11 * scale)
    # Likewise the limiting set holds that of f′.
    walk = np.vstack([between, between[:1]])
    limits = met_along(walk / np.hypot(*walk.T)[:, None], pair.gradients(walk))
    is_regular = is_whole and len(frechet) > 0 and holds(frechet, clarke, 1e-9 * scale)
    is_plain = (
        calculus.has_straight_kinks or is_regular or (len(pair.lower) == 1 and len(pair.upper) == 2 == len(clarke))
    )
    if not is_whole or not is_plain:
        walks = walks_through_cusps(function, x, edges, width)
        limits += [piece for each in walks for piece in met_along(*each)]
        clarke = clarke if is_whole else corners_of(np.vstack([clarke, *(rows for _, rows in walks)]), 1e-4)
    is_limiting_exact = is_whole and is_plain and not calculus.is_sampled
    size = float(abs(clarke).max())
    return Findings(
        x=x,
        value=value,
        directions=directions,
        slopes=pair.slopes(directions),
        pair=pair,
        clarke=clarke,
        frechet=frechet,
        limiting=tidied(limits, frechet, clarke, 1e-9 * scale if is_limiting_exact else 1e-3 * size),
        is_limiting_exact=is_limiting_exact,
        is_exact=not calculus.is_sampled,
        is_clarke_exact=is_whole and not calculus.is_sampled,
        slack=max(rounding, 1e-3 * scale * calculus.is_sampled),
        test=test,
    )


def _nearly_level(function: Function, x: Vector, width: float) -> float:
    """At a smooth point, the slope that a move as short as a tie could make. One side may lie across a kink."""
    moves, here = 10 * TIE * width * np.eye(len(x)), function.subgradient(x)
    ahead, behind = (np.array([function.subgradient(x + move) for move in sign * moves]) for sign in (1, -1))
    return float(np.nan_to_num(np.fmin(abs(ahead - here), abs(behind - here))).max())
