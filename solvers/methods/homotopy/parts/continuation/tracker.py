"""The state of a predictor-corrector method: the point u, its tangent v, and the step size h."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.methods.homotopy.parts.continuation.branch_points import (
    SpecialPoint,
    branch_point_between,
    even_branch_point,
    multiple_branch_point,
)
from solvers.methods.homotopy.parts.continuation.corrector import Corrector, correct
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Advance, Refusal, Segment, segment_of
from solvers.methods.homotopy.parts.continuation.step_control import (
    CLOSEST_BRANCH_POINTS,
    OTHER_BRANCH,
    SHORT,
    USUAL_TURN,
    objection,
    turn_of,
)

AT_CORNER = 1e-9  # when a step this short is refused, a kink may be the cause


class Stuck(NamedTuple):
    """No step from `at`, however short, was accepted."""

    at: PathPoint
    reason: str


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
        """False once the path has left its limits, closed, or broken off. At a kink of H it turns v onto the next piece."""
        if trial := self._trial:
            self._refusals.append(Refusal(trial.points[0], trial.fault or "the path has no single tangent there"))
            may_turn = self.h < AT_CORNER / 2 and not self._holds_t and not self._corner
            if may_turn and (turned := _round_corner(self.curve, self.here, trial.points[0])):
                self._corner, self.here, self.h = self.here, turned, 1e3 * AT_CORNER
            elif self.h <= self._shortest:
                self.stuck, self.is_over = Stuck(self._corner or self.here, self._refusals[-1].reason), True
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
