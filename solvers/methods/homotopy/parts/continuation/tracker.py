"""The state of a predictor-corrector method (the point u, its tangent v, the step size h), and its step control."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.homotopy.parts.continuation.branch_points import (
    SpecialPoint,
    branch_point_between,
    even_branch_point,
    multiple_branch_point,
)
from solvers.methods.homotopy.parts.continuation.curve import JUMP, Corrector, Curve, PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Advance, Refusal, Segment, segment_of

AT_CORNER = 1e-9  # when a step this short is refused, a kink may be the cause
USUAL_TURN = 0.25  # radians a step; twice this is refused
SHORT = 1e-7  # a turn or a change of orientation that survives a step this short is the path's own
CLOSEST_BRANCH_POINTS = 1e-4  # two that are nearer than this may pass unseen
OTHER_BRANCH = "it may have landed on another branch"
FRACTIONS = np.linspace(0, 1, 17)


class Stuck(NamedTuple):
    """No step from `at`, however short, was accepted."""

    at: PathPoint
    reason: str
    units: Vector


class Tracker:
    segment: Segment  # the last step that was accepted
    turn: float  # the angle that the tangent turned through in it

    def __init__(
        self,
        curve: Curve,
        start: PathPoint,
        longest: float,
        limits: Box | None = None,  # without them, no fold, edge or closed loop is looked for
        first: float | None = None,
        shortest: float = 1e-11,
        holds_t: bool = False,  # does the corrector leave t as it was guessed? Then it cannot go round a fold
        seeks_branches: bool = False,  # slow down where a branch point may be near, so as to miss none
    ) -> None:
        self.curve, self.start, self.here = curve, start, curve.measured(start)
        self.h, self.longest = first or longest / 2, longest
        self.is_over = False
        self.stuck: Stuck | None = None
        self._limits, self._shortest, self._holds_t, self._seeks_branches = limits, shortest, holds_t, seeks_branches
        self._first_units, self._usual_longest, self._previous = curve.units, longest, self.here
        self._trial: Corrector | None = None  # until it is accepted
        self._refusals: list[Refusal] = []
        self._corner: PathPoint | None = None  # the point as it was before the tangent turned a corner
        self._passed_corner = False

    @property
    def u(self) -> Vector:
        return self.here.u

    @property
    def v(self) -> Vector:
        return self.here.tangent

    @property
    def t_axis(self) -> Vector:
        """The direction in which only t changes, the way that it did at the start."""
        return math.copysign(1, self.start.rise) * self.curve.axis(-1)

    def goes_on(self) -> bool:
        """False once the path has left its limits, closed, or broken off. At a kink it turns v onto the next piece."""
        if trial := self._trial:
            jump = self._jump_before(trial.points[-1 if trial.has_converged else 0])
            fault = JUMP if jump is not None else trial.fault or "the path has no single tangent there"
            self._refusals.append(Refusal(trial.points[0], fault))
            may_turn = self.h < AT_CORNER / 2 and not self._holds_t and not self._corner
            if jump is not None:  # close in on it; h has been halved
                self.h *= 1.9 * jump if trial.fault == JUMP or not trial.has_converged else 1
                if self.h < AT_CORNER / 10:
                    self.stuck, self.is_over = Stuck(self.here, JUMP, self._first_units), True
            elif may_turn and (turned := _round_corner(self.curve, self.here, trial.points[0])):
                self._corner, self.here, self.h = self.here, turned, 1e3 * AT_CORNER
            elif self.h <= self._shortest:
                self.stuck, self.is_over = Stuck(self._corner or self.here, fault, self._first_units), True
        elif self._passed_corner:
            self.h = 1e3 * SHORT
        self._trial, self._passed_corner = None, False
        return not self.is_over

    def corrector(self, guess: Vector) -> Corrector:
        self._trial = Corrector(self.curve, guess)
        return self._trial

    def correct(self, guess: Vector, across: Vector) -> PathPoint | None:
        """Newton's method on H = 0, at right angles to `across`; then the tangent there. None if it fails."""
        self._trial = correct(self.curve, guess, across)
        # A sign of the tangent must be sure, so where t may turn it is worth a Jacobian at the very point.
        return self._trial.arrival(across, is_exact=not self._holds_t)

    def accepts(self, there: PathPoint | None) -> bool:
        """Move to the corrected point, unless the path bent too much or the point may be on another branch."""
        curve, here, h, newton = self.curve, self.here, self.h, self._trial
        if there is None or newton is None:
            return False
        special = SpecialPoint("fold", here) if self._corner and self._corner.rise * here.rise < 0 else None
        newton.fault = objection(newton, here, there, h, self._seeks_branches)
        if not newton.fault and self._jump_before(there.u) is not None:
            newton.fault = JUMP
        if not newton.fault and here.orientation * there.orientation < 0:
            special = branch_point_between(curve, here, there)
            if special is None and h < SHORT:
                special = multiple_branch_point(curve, (here.u + there.u) / 2, here.tangent)
            newton.fault = None if special else OTHER_BRANCH
        elif not newton.fault and not special and self._seeks_branches and h < 5 * CLOSEST_BRANCH_POINTS:
            special = even_branch_point(curve, self._previous, here, there)
        if newton.fault:
            return False

        advance = Advance(curve, here, h, tuple(self._refusals), tuple(newton.points), there, special)
        self.segment = segment_of(advance, self.start, self._limits) if self._limits else Segment(advance, (), there)
        self.is_over = self.segment.edge is not None or self.segment.is_closed
        self.turn, self.longest = turn_of(newton, here, there, h), self._longest_from(there)
        self._passed_corner = h < SHORT and self.turn > 2 * USUAL_TURN
        self.curve = curve.widened(there.u - self.start.u)
        self._previous, self.here = here, self.curve.measured(there)
        self._trial, self._refusals, self._corner = None, [], None
        return True

    def adapt_step(self) -> None:
        self.h = min(self.h * min(max(USUAL_TURN / self.turn, 0.5), 2.0), self.longest)

    def __iter__(self) -> Iterator[Segment]:
        """The accepted steps, for where a path is only a means to a method's step."""
        while self.goes_on():
            if self.accepts(self.correct(self.u + self.h * self.v, self.t_axis if self._holds_t else self.v)):
                self.adapt_step()
                yield self.segment
            else:
                self.h /= 2

    def _jump_before(self, u: Vector) -> float | None:
        return self.curve.jump_between(self.u, u) if self.curve.jump_between else None

    def _longest_from(self, there: PathPoint) -> float:
        longest = self._usual_longest
        if (self.curve.units > 30 * self._first_units).any():  # far beyond its scale, so long as t takes no long step
            longest /= max(abs(there.rise) / self.curve.units[-1], min(1.0, 2 * longest))
        if self._seeks_branches and there.orientation != self.here.orientation:
            # Where a straight line puts the orientation's zero: step well over it, or not much further from it.
            ahead = self.h * there.orientation / (self.here.orientation - there.orientation)
            longest = min(longest, max(1.6 * ahead, -1.2 * ahead, CLOSEST_BRANCH_POINTS))
        return longest


def _round_corner(curve: Curve, here: PathPoint, beyond: Vector) -> PathPoint | None:
    """At a kink of H: the same point, facing along the next piece, in the sense that keeps the orientation."""
    other = curve.first_point(beyond)
    if other is None or not other.orientation * here.orientation:
        return None
    other = other if other.orientation * here.orientation > 0 else other.reversed()
    return replace(other, u=here.u) if curve.length(other.tangent - here.tangent) > 0.1 else None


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
