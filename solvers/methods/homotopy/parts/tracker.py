"""Pseudo-arclength continuation: predict along the tangent, correct across it, and let t go where the path goes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solvers.common.arrays import Vector
from solvers.methods.homotopy.parts.corrector import correct
from solvers.methods.homotopy.parts.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.junction import Special, junction_between
from solvers.methods.homotopy.parts.predictor import point_at, predict
from solvers.methods.homotopy.parts.singular import round_corner, tangle_at, touch_among
from solvers.methods.homotopy.parts.step_control import OTHER_BRANCH, StepControl

AT_CORNER = 1e-9  # when a step this short is refused, a kink may be the cause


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
    special: Special | None  # a branch point that it passed, or a corner at which t turned back


class Stuck(Exception):
    """No step from `at`, however short, was accepted."""

    def __init__(self, at: PathPoint, reason: str) -> None:
        super().__init__(reason)
        self.at, self.reason = at, reason


def follow(curve: Curve, start: PathPoint, control: StepControl, hold_t: bool = False) -> Iterator[Advance]:
    """Steps without end. With `hold_t` the corrector leaves t as it was guessed, and so cannot go round a fold."""
    first_units, here = curve.units, curve.measured(start)
    previous = here
    refusals: list[Refusal] = []
    corner: PathPoint | None = None  # the point as it was before the tangent turned a corner
    while True:
        guess = predict(here, control.length)
        across = math.copysign(1, start.rise) * curve.axis(-1) if hold_t else here.tangent
        points, fault, jacobian = correct(curve, guess, across)
        # A sign of the tangent must be sure, so where t may turn it is worth a Jacobian at the very point.
        there = None if fault else point_at(curve, points[-1], across, jacobian if hold_t else None)
        special = Special("fold", here) if corner and corner.rise * here.rise < 0 else None
        if there and jacobian is not None:
            fault = control.objection(curve, here, guess, there, jacobian)
        if there and not fault and here.orientation * there.orientation < 0:
            special = junction_between(curve, here, there)
            if special is None and control.is_short:
                special = tangle_at(curve, (here.y + there.y) / 2, here.tangent)
            fault = None if special else OTHER_BRANCH
        elif there and not fault and control.is_wary and not special:
            special = touch_among(curve, previous, here, there)

        if there and not fault:
            yield Advance(curve, here, control.length, tuple(refusals), tuple(points), there, special)
            control.adapt(curve, here, guess, there, is_far=bool((curve.units > 30 * first_units).any()))
            curve = curve.widened(there.y - start.y)
            previous, here, refusals, corner = here, curve.measured(there), [], None
            continue
        refusals.append(Refusal(guess, fault or "the path has no single tangent there"))
        if control.length < AT_CORNER and not hold_t and not corner and (turned := round_corner(curve, here, guess)):
            corner, here, control.length = here, turned, 1e3 * AT_CORNER
        elif not control.shorten():
            raise Stuck(corner or here, refusals[-1].reason)
