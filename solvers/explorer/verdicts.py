"""The findings in words."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import call, counted, number, vector
from solvers.explorer.closer_look import CloserLook
from solvers.explorer.findings import Findings

POLYGONS = {3: "a triangle", 4: "a quadrilateral", 5: "a pentagon", 6: "a hexagon"}


class Entry(NamedTuple):
    title: str
    text: str
    basis: str = ""  # "exact" or "sampled"


def entries(found: Findings, look: CloserLook) -> list[Entry]:
    basis = "exact" if found.is_exact else "sampled"
    unbounded = "Not drawn: f is not Lipschitz here."
    clarke = Entry("Clarke", unbounded, "sampled")
    if found.clarke is not None:
        clarke = Entry(
            "Clarke", _set(found.clarke, found, found.is_clarke_exact), "exact" if found.is_clarke_exact else "sampled"
        )
    if found.frechet is not None:
        frechet = _set(found.frechet, found, found.is_exact)
    else:
        frechet = unbounded if found.clarke is None else "Not drawn: f′ does not settle in some direction."
    pair = Entry("Quasidifferential", "The formula gives none at this point.")
    if found.pair:
        lower, upper = (_set(each, found, found.is_exact) for each in (found.pair.lower, found.pair.upper))
        pair = Entry(pair.title, f"A: {lower}\nB: {upper}", basis)
    limiting = unbounded if found.limiting is None else _union(found.limiting, found)
    widened = frechet if look.widened is None else _set(look.widened, found, found.is_exact and len(found.x) == 1)
    picked = "It needs a pair."
    if look.narrowing and found.pair:
        picked = f"{_point(look.narrowing.subgradient, len(found.x), found.pair.size, found.is_exact)}, a subgradient"
    return [
        clarke,
        Entry("Limiting", limiting, "exact" if found.is_limiting_exact else "sampled"),
        Entry("Fréchet", frechet, basis),
        Entry(f"With ε = {number(look.epsilon, 3)}", widened, basis if len(found.x) == 1 else "sampled"),
        pair,
        Entry("The signs e pick", picked, basis * bool(found.pair)),
        Entry("Steepest descent", _steepest(found), basis),
        Entry("Bagirov's test", _test(found), "sampled"),
    ]


def kinds(found: Findings) -> dict[str, bool | None]:
    """Each kind of stationarity, and whether it holds; None if that cannot be told."""
    return {
        "Clarke stationary: 0 is in Clarke's set": found.is_clarke_stationary,
        "inf-stationary: f′ ≥ 0 every way": found.is_inf_stationary,
        "weakly inf-stationary": found.is_weakly_stationary,
        "sup-stationary: f′ ≤ 0 every way": found.is_sup_stationary,
        "sharp minimum: f′ > 0 every way": found.is_sharp_minimum,
    }


def caption(found: Findings) -> str:
    if found.clarke is None:
        lesson = "Here f jumps, ends or is infinitely steep, so only its slopes in each direction are shown."
    elif found.is_sharp_minimum:
        lesson = "f rises at a positive rate in every direction, so this is a strict local minimum."
    elif found.is_inf_stationary:
        lesson = "No direction leads down at first, so 0 is in Fréchet's set. A minimum needs that, but may need more."
    elif found.is_weakly_stationary:
        lesson = (
            "f falls from this point, but from some points ever nearer to it hardly at all: it is weakly stationary."
        )
    elif found.is_clarke_stationary and len(found.steepest):
        lesson = (
            "Clarke's set holds 0, yet f falls in some direction: Clarke's test passes at a point that is no minimum."
        )
    elif len(found.clarke) == 1:
        lesson = "All the gradients nearby agree, so Clarke's set is one point. Drag on to a kink to see it grow."
    elif found.frechet is not None and not len(found.frechet):
        lesson = "The kink bends down, so no plane touches f from below and Fréchet's set is empty."
    elif len(found.steepest):
        lesson = "Several gradients meet here, and f still falls in some direction."
    else:
        lesson = "The difference quotients do not settle, so f has no directional derivative in some direction."
    sampled = "" if found.is_exact and found.is_limiting_exact else " What is sampled can miss a thin piece."
    return f"{call('f', found.x)} = {number(found.value)}. {lesson}{sampled}"


def _point(point: Matrix, size: int, scale: float, is_exact: bool = False) -> str:
    """What is only the error of rounding, or of sampling, is shown as 0."""
    return vector(np.where(abs(point) <= (1e-9 if is_exact else 1e-4) * scale, 0, point)[:size], 3)


def _set(corners: Matrix, found: Findings, is_exact: bool) -> str:
    size, corners = len(found.x), np.where(abs(corners) <= found.slack, 0, corners)
    if not len(corners):
        return "empty"
    texts = [_point(corner, size, float(abs(corners).max()), is_exact) for corner in sorted(corners, key=tuple)]
    if len(corners) == 1:
        return f"{{{texts[0]}}}"
    if len(corners) == 2:
        return f"[{texts[0]}, {texts[1]}]" if size == 1 else f"{texts[0]} to {texts[1]}"
    return POLYGONS.get(len(corners), f"{len(corners)} corners") if len(corners) <= 20 else "a round set"


def _union(pieces: list[Matrix], found: Findings) -> str:
    if len(pieces) == 1 or (len(found.x) == 1 and len(pieces) <= 4):
        return " ∪ ".join(_set(piece, found, found.is_limiting_exact) for piece in pieces).replace("} ∪ {", ", ")
    sizes = [len(piece) for piece in pieces]
    parts = [_set(piece, found, found.is_limiting_exact) for piece in pieces if len(piece) > 2]
    parts += [counted(sizes.count(size), noun) for size, noun in ((2, "segment"), (1, "point")) if size in sizes]
    return " and ".join(parts) if len(pieces) <= 20 else "a curve, or many points"


def _steepest(found: Findings) -> str:
    if not len(found.steepest):
        return "None was found." if found.is_inf_stationary is None else "None: f falls in no direction."
    least = float(np.nanmin(found.slopes))
    rate = "infinitely steeply" if math.isinf(least) else f"with slope {number(least, 3)}"
    ways = [
        ("right" if d[0] > 0 else "left") if len(found.x) == 1 else _point(d, 2, 1, found.is_exact)
        for d in found.steepest
    ]
    return f"{' or '.join(ways) if len(ways) <= 2 else f'{ways[0]} and others'}, {rate}"


def _opposite(found: Findings) -> Vector:
    """f′(x; −d) for each d; NaN where −d was not tried."""
    turns = found.directions @ found.directions.T
    return np.where(turns.min(axis=1) < 1e-12 - 1, found.slopes[turns.argmin(axis=1)], np.nan)


def _test(found: Findings) -> str:
    if found.test is None:
        return "It needs values on both sides."
    scale = max(
        float(abs(np.array(found.test[:2])).max()),
        0.1 * float(np.nanmax(abs(found.slopes[abs(found.slopes) < np.inf]), initial=0)),
    )
    forwards, backwards = (_point(gradient, len(found.x), scale) for gradient in found.test[:2])
    if found.test.differ:
        return f"{forwards} ≠ {backwards}: a kink"
    # Clarke's set can be large where f′ is linear, and f has no kink to miss.
    misses = bool(np.nanmax(abs(found.slopes + _opposite(found)), initial=0) > 2 * found.slack)
    return f"e and −e agree, {'and so miss this kink' if misses else 'which proves nothing'}"
