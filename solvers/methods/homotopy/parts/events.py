"""What happens between two accepted points: folds, branch points, the edge of the region, a return to the start."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solvers.common.box import Box
from solvers.methods.homotopy.parts.corrector import correct
from solvers.methods.homotopy.parts.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.junction import Special
from solvers.methods.homotopy.parts.predictor import point_at
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Advance, follow

FLAT = 1e-13  # a rise this small is rounding, not a direction
GRAZE = 1e-13  # a path that only tends to an edge can pass it by this much, through rounding alone


class Leg(NamedTuple):
    """A step of the tracker, cut short where the path leaves its region or closes."""

    advance: Advance
    specials: tuple[Special, ...]
    end: PathPoint
    wall: int | None = None  # the coordinate that has reached its limit
    is_closed: bool = False


def legs(curve: Curve, start: PathPoint, control: StepControl, limits: Box, hold_t: bool = False) -> Iterator[Leg]:
    """Follow a path until it leaves the limits or closes. It raises `Stuck` where the path breaks off."""
    slack = GRAZE * np.maximum(curve.units, abs(start.y))
    reach = Box(limits.low - slack, limits.high + slack)
    for advance in follow(curve, start, control, hold_t):
        is_closed = _returns_to(start, advance)
        end = advance.curve.measured(start) if is_closed else advance.arrival
        specials = _specials(advance, end)
        stops = [advance.origin, *(special.point for special in specials), end]
        for passed, (before, after) in enumerate(pairwise(stops)):
            if not reach.holds(after.y):
                walls = np.flatnonzero(reach.project(after.y) != after.y).tolist()
                exits = [(land(advance.curve, before, after, i, limits.project(after.y)[i]), i) for i in walls]
                end, wall = min(exits, key=lambda exit: advance.curve.length(exit[0].y - before.y))
                yield Leg(advance, specials[:passed], end, wall)
                return
        yield Leg(advance, specials, end, is_closed=is_closed)
        if is_closed:
            return


def locate(curve: Curve, origin: PathPoint, end: PathPoint, test: Callable[[PathPoint], float]) -> PathPoint:
    """The point of the path between two near ones at which `test` changes sign."""
    seen = {0.0: origin, 1.0: end}

    def test_at(share: float) -> float:
        if share not in seen:
            points, fault, _ = correct(curve, curve.arc(origin, end, np.array([share]))[0], origin.tangent)
            point = None if fault else point_at(curve, points[-1], origin.tangent)
            if point is None:
                return 0.0  # the corrector fails only beside a singular point, so the search can come no closer
            seen[share] = point
        return test(seen[share])

    if test(origin) * test(end) < 0:
        brentq(test_at, 0.0, 1.0, xtol=1e-13, disp=False)
    return min(seen.values(), key=lambda point: abs(test(point)))


def land(curve: Curve, origin: PathPoint, end: PathPoint, index: int, value: float) -> PathPoint:
    """The point of the path between two near ones at which a coordinate has exactly this value."""

    def pinned(y: np.ndarray) -> np.ndarray:
        return np.where(np.arange(len(y)) == index % len(y), value, y)

    travel = end.y[index] - origin.y[index]
    share = min(max((value - origin.y[index]) / travel, 0.0), 1.0) if travel else 0.0
    guess = pinned(curve.arc(origin, end, np.array([share]))[0])
    points, fault, jacobian = correct(curve, guess, curve.axis(index))
    point = None if fault else point_at(curve, pinned(points[-1]), origin.tangent, jacobian)
    is_near = curve.length(points[-1] - guess) < 0.1 * curve.length(end.y - origin.y)
    if point and is_near and point.tangent[index] * travel > 0 and point.orientation * end.orientation > 0:
        return point
    near = locate(curve, origin, end, lambda point: point.y[index] - value)
    return replace(near, y=pinned(near.y))


def _specials(advance: Advance, end: PathPoint) -> tuple[Special, ...]:
    """The folds and the branch point on the way to `end`, in order."""
    curve, origin, junction = advance.curve, advance.origin, advance.special

    def folds(before: PathPoint, after: PathPoint) -> list[Special]:
        if before.rise * after.rise < 0 and max(abs(before.rise), abs(after.rise)) > FLAT * curve.units[-1]:
            return [Special("fold", locate(curve, before, after, lambda point: point.rise))]
        return []

    if junction and (end is advance.arrival or origin.orientation * end.orientation < 0):
        return (*folds(origin, junction.point), junction, *folds(junction.point, end))
    if end is advance.arrival and end.rise == 0 and abs(origin.rise) > FLAT * curve.units[-1]:  # right on the fold
        return (Special("fold", end),)
    return tuple(folds(origin, end))


def _returns_to(start: PathPoint, advance: Advance) -> bool:
    """Did this step pass through the start again, the same way?"""
    curve = advance.curve

    def ahead(point: PathPoint) -> float:
        return float(curve.normal(start.tangent) @ (point.y - start.y))

    if not start.orientation or not ahead(advance.origin) < 0 <= ahead(advance.arrival):
        return False
    if curve.length(advance.origin.y - start.y) > 2 * advance.length:
        return False
    return curve.length(locate(curve, advance.origin, advance.arrival, ahead).y - start.y) < 1e-7
