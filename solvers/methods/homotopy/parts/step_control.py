"""Step control: is a corrected point surely on the same stretch of path, and how long should the next step be?"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, solve_bordered
from solvers.methods.homotopy.parts.predictor import point_at

USUAL_TURN = 0.25  # radians a step; twice this is refused
SHORT = 1e-7  # a turn or a change of orientation that survives a step this short is the path's own
CLOSEST_BRANCH_POINTS = 1e-4  # two that are nearer than this may pass unseen
OTHER_BRANCH = "it may have landed on another branch"
SHARES = np.linspace(0, 1, 17)


@dataclass
class StepControl:
    longest: float
    length: float
    watchful: bool = False  # slow down where a branch point may be near, so as to miss none
    shortest: float = 1e-11

    @property
    def is_short(self) -> bool:
        return self.length < SHORT

    @property
    def is_wary(self) -> bool:
        """Has the orientation's fall towards 0 slowed it down as far as it will?"""
        return self.watchful and self.length < 5 * CLOSEST_BRANCH_POINTS

    def objection(self, curve: Curve, here: PathPoint, guess: Vector, there: PathPoint, jacobian: Matrix) -> str | None:
        if self.is_short:
            return None
        if self._turn(curve, here, guess, there) > 2 * USUAL_TURN:
            return "the path bent too much"
        if _hides_two_folds(curve, here, there):
            return "it may have skipped two folds"
        if self.watchful and self.length > CLOSEST_BRANCH_POINTS and _hides_branch_point(curve, here, there):
            return "it may have skipped a branch point"
        return OTHER_BRANCH if _has_jumped(curve, here, there, jacobian) else None

    def shorten(self) -> bool:
        """Halve the step; False if it is too short to mean anything."""
        self.length /= 2
        return self.length > self.shortest

    def adapt(self, curve: Curve, here: PathPoint, guess: Vector, there: PathPoint, is_far: bool) -> None:
        """A path that `is_far` beyond the scale expected of it may take long steps, so long as t does not."""
        turn = self._turn(curve, here, guess, there)
        if self.is_short and turn > 2 * USUAL_TURN:  # a corner is behind us
            self.length = 1e3 * SHORT
            return
        longest = self.longest
        if is_far:
            longest /= max(abs(there.rise) / curve.units[-1], min(1.0, 2 * self.longest))
        if self.watchful and there.orientation != here.orientation:
            # Where a straight line puts the orientation's zero: step well over it, or not much further from it.
            ahead = self.length * there.orientation / (here.orientation - there.orientation)
            longest = min(longest, max(1.6 * ahead, -1.2 * ahead, CLOSEST_BRANCH_POINTS))
        self.length = min(self.length * min(2.0, max(0.5, USUAL_TURN / max(turn, 1e-9))), longest)

    def _turn(self, curve: Curve, here: PathPoint, guess: Vector, there: PathPoint) -> float:
        """The angle between the tangents; or, if it is more, that of an arc which would miss the guess as much."""
        cosine = float(curve.normal(here.tangent) @ there.tangent)
        return max(math.acos(min(1.0, max(-1.0, cosine))), 2 * curve.length(there.y - guess) / self.length)


def _hides_two_folds(curve: Curve, here: PathPoint, there: PathPoint) -> bool:
    """t moves the same way at both ends: does the cubic through them, with their slopes, turn back in between?"""
    if here.rise * there.rise <= 0 or abs(there.t - here.t) < 1e-9 * curve.units[-1]:
        return False
    mean_rise, s = (there.t - here.t) / curve.length(there.y - here.y), SHARES
    rises = here.rise * (1 - s) * (1 - 3 * s) + there.rise * s * (3 * s - 2) + 6 * mean_rise * s * (1 - s)
    return bool(np.any(rises * here.rise < 0))


def _hides_branch_point(curve: Curve, here: PathPoint, there: PathPoint) -> bool:
    """A step that passes two, or turns off at one, keeps its orientation; but the size of that dips on the way."""
    if here.orientation * there.orientation <= 0:
        return False
    middle = point_at(curve, curve.arc(here, there, np.array([0.5]))[0], here.tangent)
    ratios = [1.0, there.orientation / here.orientation, middle.orientation / here.orientation if middle else 0.0]
    return not max(ratios) <= 2.5 * min(ratios)


def _has_jumped(curve: Curve, here: PathPoint, there: PathPoint, jacobian: Matrix) -> bool:
    """The mean of the two tangents tells, to third order, where the branch that we were on has gone.

    If that is the branch we landed on, H is nearly linear between the two places, and a Newton step leads from one
    to the other. If it is a neighbour, H is nearly 0 at both, and the step goes nowhere.
    """
    row, mean = curve.normal(here.tangent), here.tangent + there.tangent
    expected = here.y + (row @ (there.y - here.y)) / (row @ mean) * mean
    apart = curve.length(expected - there.y)
    if apart <= 10 * curve.settled + 1e-13 * curve.length(there.y):
        return False
    change = solve_bordered(jacobian, row, np.concatenate([-curve.residual(expected), [0.0]]))
    return change is None or curve.length(expected + change - there.y) > apart / 8
