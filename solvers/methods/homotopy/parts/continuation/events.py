"""What happens between two accepted points: folds, branch points, the edge of the region, a return to the start."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint, correct

FLAT = 1e-13  # a rise this small is rounding, not a direction
GRAZE = 1e-13  # a path that only tends to an edge can pass it by this much, through rounding alone


class Refusal(NamedTuple):
    guess: Vector
    reason: str


@dataclass(frozen=True)
class Advance:
    """One accepted step along the path."""

    curve: Curve  # with the units of this step
    origin: PathPoint
    length: float
    refusals: tuple[Refusal, ...]  # the longer steps that were tried first
    corrections: tuple[Vector, ...]  # the guess, then Newton's points
    arrival: PathPoint
    special: SpecialPoint | None  # a branch point that it passed, or a corner at which t turned back


class Segment(NamedTuple):
    """A step of the tracker, cut short where the path leaves its region or closes."""

    advance: Advance
    specials: tuple[SpecialPoint, ...]
    end: PathPoint
    edge: int | None = None  # the coordinate that has reached its limit
    is_closed: bool = False


def segment_of(advance: Advance, start: PathPoint, limits: Box) -> Segment:
    curve, is_closed = advance.curve, _returns_to(start, advance)
    end = curve.measured(start) if is_closed else advance.arrival
    specials = _specials(advance, end)
    stops = [advance.origin, *(special.point for special in specials), end]
    for passed, (before, after) in enumerate(pairwise(stops)):
        inside = limits.project(after.u)
        if edges := np.flatnonzero(abs(inside - after.u) > GRAZE * np.maximum(curve.units, abs(start.u))).tolist():
            exits = [(land(curve, before, after, i, inside[i]), i) for i in edges]
            end, edge = min(exits, key=lambda exit: curve.length(exit[0].u - before.u))
            return Segment(advance, specials[:passed], end, edge)
    return Segment(advance, specials, end, is_closed=is_closed)


def locate(curve: Curve, origin: PathPoint, end: PathPoint, test: Callable[[PathPoint], float]) -> PathPoint:
    """The point of the path between two near ones at which `test` changes sign."""
    seen = {0.0: origin, 1.0: end}

    def test_at(fraction: float) -> float:
        if fraction not in seen:
            guess = curve.arc(origin, end, np.array([fraction]))[0]
            point = correct(curve, guess, origin.tangent).arrival(origin.tangent)
            if point is None:
                return 0.0  # the corrector fails only beside a singular point, so the search can come no closer
            seen[fraction] = point
        return test(seen[fraction])

    if test(origin) * test(end) < 0:
        brentq(test_at, 0.0, 1.0, xtol=1e-13, disp=False)
    return min(seen.values(), key=lambda point: abs(test(point)))


def land(curve: Curve, origin: PathPoint, end: PathPoint, index: int, value: float) -> PathPoint:
    """The point of the path between two near ones at which a coordinate has exactly this value."""

    def pinned(u: np.ndarray) -> np.ndarray:
        return np.where(np.arange(len(u)) == index % len(u), value, u)

    travel = end.u[index] - origin.u[index]
    fraction = min(max((value - origin.u[index]) / travel, 0.0), 1.0) if travel else 0.0
    guess = pinned(curve.arc(origin, end, np.array([fraction]))[0])
    point = correct(curve, guess, curve.axis(index)).arrival(origin.tangent, is_exact=False)
    is_near = point and curve.length(point.u - guess) < 0.1 * curve.length(end.u - origin.u)
    if point and is_near and point.tangent[index] * travel > 0 and point.orientation * end.orientation > 0:
        return replace(point, u=pinned(point.u))
    near = locate(curve, origin, end, lambda point: point.u[index] - value)
    return replace(near, u=pinned(near.u))


def _specials(advance: Advance, end: PathPoint) -> tuple[SpecialPoint, ...]:
    """The folds and the branch point on the way to `end`, in order."""
    curve, origin, branch_point = advance.curve, advance.origin, advance.special

    def folds(before: PathPoint, after: PathPoint) -> list[SpecialPoint]:
        if before.rise * after.rise < 0 and max(abs(before.rise), abs(after.rise)) > FLAT * curve.units[-1]:
            return [SpecialPoint("fold", locate(curve, before, after, lambda point: point.rise))]
        return []

    if branch_point and (end is advance.arrival or origin.orientation * end.orientation < 0):
        return (*folds(origin, branch_point.point), branch_point, *folds(branch_point.point, end))
    if end is advance.arrival and end.rise == 0 and abs(origin.rise) > FLAT * curve.units[-1]:  # right on the fold
        return (SpecialPoint("fold", end),)
    return tuple(folds(origin, end))


def _returns_to(start: PathPoint, advance: Advance) -> bool:
    """Did this step pass through the start again, the same way?"""
    curve = advance.curve

    def ahead(point: PathPoint) -> float:
        return float(curve.normal(start.tangent) @ (point.u - start.u))

    if not start.orientation or not ahead(advance.origin) < 0 <= ahead(advance.arrival):
        return False
    if curve.length(advance.origin.u - start.u) > 2 * advance.length:
        return False
    return curve.length(locate(curve, advance.origin, advance.arrival, ahead).u - start.u) < 1e-7
