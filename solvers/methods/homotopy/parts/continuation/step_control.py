"""Step control: is a corrected point surely on the same stretch of path?"""

import math

import numpy as np

from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.continuation.corrector import Corrector
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint

USUAL_TURN = 0.25  # radians a step; twice this is refused
SHORT = 1e-7  # a turn or a change of orientation that survives a step this short is the path's own
CLOSEST_BRANCH_POINTS = 1e-4  # two that are nearer than this may pass unseen
OTHER_BRANCH = "it may have landed on another branch"
FRACTIONS = np.linspace(0, 1, 17)


def turn_of(newton: Corrector, here: PathPoint, there: PathPoint, h: float) -> float:
    """The angle between the tangents; or, if it is more, that of an arc which would miss the guess as much."""
    cosine = float(newton.curve.normal(here.tangent) @ there.tangent)
    return max(math.acos(min(1.0, max(-1.0, cosine))), 2 * newton.curve.length(there.u - newton.points[0]) / h, 1e-9)


def objection(newton: Corrector, here: PathPoint, there: PathPoint, h: float, seeks_branches: bool) -> str | None:
    """Why a step of length h must be refused, if it must."""
    if h < SHORT:
        return None
    if turn_of(newton, here, there, h) > 2 * USUAL_TURN:
        return "the path bent too much"
    if _hides_two_folds(newton.curve, here, there):
        return "it may have skipped two folds"
    if seeks_branches and h > CLOSEST_BRANCH_POINTS and _hides_branch_point(newton.curve, here, there):
        return "it may have skipped a branch point"
    return OTHER_BRANCH if _has_jumped(newton.curve, here, there, newton.jacobian) else None


def _hides_two_folds(curve: Curve, here: PathPoint, there: PathPoint) -> bool:
    """t moves the same way at both ends: does the cubic through them, with their slopes, turn back in between?"""
    if here.rise * there.rise <= 0 or abs(there.t - here.t) < 1e-9 * curve.units[-1]:
        return False
    mean_rise, s = (there.t - here.t) / curve.length(there.u - here.u), FRACTIONS
    rises = here.rise * (1 - s) * (1 - 3 * s) + there.rise * s * (3 * s - 2) + 6 * mean_rise * s * (1 - s)
    return bool(np.any(rises * here.rise < 0))


def _hides_branch_point(curve: Curve, here: PathPoint, there: PathPoint) -> bool:
    """A step that passes two, or turns off at one, keeps its orientation; but the size of that dips on the way."""
    if here.orientation * there.orientation <= 0:
        return False
    middle = curve.point_at(curve.arc(here, there, np.array([0.5]))[0], here.tangent)
    ratios = [1.0, there.orientation / here.orientation, middle.orientation / here.orientation if middle else 0.0]
    return not max(ratios) <= 2.5 * min(ratios)


def _has_jumped(curve: Curve, here: PathPoint, there: PathPoint, jacobian: Matrix) -> bool:
    """The mean of the two tangents tells, to third order, where the branch that we were on has gone.

    If that is the branch we landed on, H is nearly linear between the two places, and a Newton step leads from one
    to the other. If it is a neighbour, H is nearly 0 at both, and the step goes nowhere.
    """
    row, mean = curve.normal(here.tangent), here.tangent + there.tangent
    expected = here.u + (row @ (there.u - here.u)) / (row @ mean) * mean
    apart = curve.length(expected - there.u)
    if apart <= 10 * curve.settled + 1e-13 * curve.length(there.u):
        return False
    change = curve.solve(jacobian, here.tangent, -curve.residual(expected), 0)
    return not curve.length(expected + change - there.u) <= apart / 8
