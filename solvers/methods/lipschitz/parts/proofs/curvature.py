"""A limit M to how sharply f curves downwards, proved by interval arithmetic on its Hessian.

The box is cut into pieces, and those whose bound is well above the sharpest curvature seen are cut again.

In one variable a switch is cornered in a sliver, a few floats wide. If the two sides meet there with equal slopes, f
has a continuous derivative and M still holds. What rounding leaves in doubt is taken off the bound.
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.intervals import Interval, enclose, enclose_by_cases
from solvers.methods.lipschitz.parts.proofs.bisection import Bisection, roundest_points

TIGHTNESS = 1.1  # a tenth more curvature costs about a twentieth more steps in each unknown
_WORK = 5_000_000  # in numbers computed: steps of the tape × boxes × derivatives
_BATCH = 256
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 24
_CORNERED = 1e-6  # a share of the box: doubt that outlasts a piece this small is taken to be real


@dataclass(frozen=True)
class Curvature:
    """Proved for all of the box: f has a continuous gradient, and curves down by at most `value`."""

    value: float
    sharpest_seen: float  # the largest downward curvature that some point is known to have
    sharpest_at: Vector
    rounding: float  # allows for the error of `function.value`, and for the mismatch at switches


@dataclass(frozen=True)
class NotSmooth:
    """f could not be proved smooth near this point."""

    at: Vector


def prove_curvature(function: Function, low: Vector, high: Vector) -> Curvature | NotSmooth:
    with np.errstate(all="ignore"):
        bisection = Bisection(function, low, high)
        cost = function.operations * (len(low) + 1) ** 2
        batch = int(np.clip(_WORK // (_FEWEST_ROUNDS * cost), 8, _BATCH))
        rounds = int(np.clip(_WORK // (cost * batch), _FEWEST_ROUNDS, _MOST_ROUNDS * (2 if len(low) == 1 else 1)))
        lows, highs = low[None], high[None]
        bends, roundings, chosen = np.array([np.inf]), np.zeros(1), np.array([0])
        sharpest, sharpest_at = 0.0, low / 2 + high / 2
        is_a_line, mismatch = len(low) == 1, 0.0
        for _ in range(rounds):
            new_lows, new_highs = bisection.cut(lows[chosen], highs[chosen], batch)
            count, centres = len(new_lows), new_lows / 2 + new_highs / 2
            bounds = enclose(function, np.vstack([new_lows, centres]), np.vstack([new_highs, centres]), order=2)
            at_least, at_most = _downward_curvature(bounds.hessian)
            at_most[~np.isfinite(bounds.rounding)] = np.inf
            if at_least[count:].max() > sharpest:
                sharpest, sharpest_at = float(at_least[count:].max()), centres[at_least[count:].argmax()]
            fresh = (new_lows, new_highs, at_most[:count], bounds.rounding[:count])
            lows, highs, bends, roundings = (
                np.concatenate([np.delete(old, chosen, axis=0), new])
                for old, new in zip((lows, highs, bends, roundings), fresh, strict=True)
            )
            if is_a_line and len(slivers := np.flatnonzero(np.isinf(bends) & (bisection.sizes(lows, highs) == 0))):
                usual = roundings[np.isfinite(bends)].max(initial=0)
                mismatches = _mismatches(function, lows[slivers], highs[slivers], high - low)
                is_harmless = mismatches <= 1e4 * (usual + sharpest * (high - low) @ bisection.sliver_width)
                bends[slivers[is_harmless]], roundings[slivers[is_harmless]] = 0, 0
                mismatch += float(mismatches[is_harmless].sum()) * (1 + 1e-9)
            if len(doubtful := np.flatnonzero(np.isinf(bends))):
                sizes = bisection.sizes(lows[doubtful], highs[doubtful])
                chosen = doubtful[np.argsort(sizes, kind="stable")[: max(batch // 16, 1)]]
                if sizes.min() <= (0 if is_a_line else _CORNERED):
                    break
            elif len(loose := np.flatnonzero(bends > TIGHTNESS * sharpest)):
                chosen = loose[np.argsort(-bends[loose], kind="stable")[: batch // 4]]
            else:
                break
        if len(doubtful):
            return NotSmooth(roundest_points(lows[chosen], highs[chosen])[0])
        return Curvature(max(float(bends.max()), 0.0), sharpest, sharpest_at, float(roundings.max()) + mismatch)


def _mismatches(function: Function, low: Matrix, high: Matrix, widths: Vector) -> Vector:
    """How far the change of value and of slope across each sliver can carry f from a parabola, anywhere in the box."""
    values, slopes = (enclose_by_cases(function, low, high, order) for order in (0, 1))
    mismatches = 2 * (values.width + widths @ slopes.width + (high - low)[:, 0] * slopes.magnitude[0])
    return np.where(enclose(function, low, high).defined, mismatches, np.inf)


def _downward_curvature(hessians: Interval) -> tuple[Vector, Vector]:
    """For each box, two numbers that enclose −λ, where λ is the least eigenvalue of any Hessian there.

    By Weyl's inequality λ is within the spectral radius of the half-widths from the least eigenvalue of the centre.
    Only the low ends of the diagonal can lower it.
    """
    is_known = np.isfinite(hessians.width).all(axis=(1, 2))
    low, high = (np.where(is_known[:, None, None], end, 0.0) for end in (hessians.low, hessians.high))
    is_diagonal = np.eye(low.shape[1], dtype=bool)
    centre: Matrix = low / 2 + high / 2
    spread = np.linalg.eigvalsh(np.where(is_diagonal, 0.0, high / 2 - low / 2))[:, -1]
    least, most = (np.linalg.eigvalsh(np.where(is_diagonal, end, centre))[:, 0] for end in (low, high))
    sizes = np.where(is_diagonal, abs(low), np.maximum(-low, high)).sum(axis=(1, 2))
    doubt = spread + 1e-14 * sizes  # the eigenvalues are rounded too
    return np.where(is_known, -most - doubt, -np.inf), np.where(is_known, doubt - least, np.inf)
