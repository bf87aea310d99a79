"""The spider web on which β walks, and the following of one of its threads.

Its centre is β = 1. In w = log(1 − β) every thread is straight, and the centre is infinitely far away: so the last
spoke can lead to a multiple root as smoothly as to a simple one.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.common.box import Box
from solvers.methods.homotopy.parts.analytic import Analytic, Complexes, joined, parted, real_curve, size_of
from solvers.methods.homotopy.parts.curve import PathPoint
from solvers.methods.homotopy.parts.events import legs
from solvers.methods.homotopy.parts.predictor import point_at
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Stuck

CLEARANCE = 0.02  # in w: how near to a singular Jacobian a thread may lead
DEPTH = 120.0  # in w: the last spoke shrinks ‖F‖ by at most e to this power
OUTER_RINGS = 2


class Knot(NamedTuple):
    ring: int  # 0 is the centre
    spoke: int  # counted on as the walk goes round, since x may not come back with β


@dataclass(frozen=True)
class Web:
    rings: int  # as far out as β = 0
    spokes: int

    @property
    def start(self) -> Knot:
        return Knot(self.rings, 0)

    def w(self, knot: Knot) -> complex:
        return complex(math.log(knot.ring / self.rings) if knot.ring else -DEPTH, -math.tau * knot.spoke / self.spokes)

    def beta(self, knot: Knot) -> complex:
        return 1 - cmath.exp(self.w(knot)) if knot.ring else 1

    def neighbours(self, knot: Knot) -> list[Knot]:
        """The best first: inwards, round either way, outwards. The walk keeps within two turns."""
        ring, spoke = knot
        knots = [Knot(ring - 1, spoke), Knot(ring, spoke + 1), Knot(ring, spoke - 1), Knot(ring + 1, spoke)]
        return [each for each in knots if each.ring <= self.rings + OUTER_RINGS and abs(each.spoke) <= 2 * self.spokes]


@dataclass(frozen=True)
class Thread:
    """An attempt to go from one knot to the next."""

    origin: Knot
    goal: Knot
    betas: Complexes
    points: Complexes  # a row for each β
    obstacle: str | None


def walk(f: Analytic, at_start: Complexes, web: Web, origin: Knot, goal: Knot, z: Complexes, within: float) -> Thread:
    """Follow F(z) = (1 − β)·F(c) along a thread. The last spoke ends where ‖F‖ ≤ `within` and z has come to rest."""
    w, length = web.w(origin), abs(web.w(goal) - web.w(origin))
    heading = (web.w(goal) - w) / length

    def target(p: float) -> Complexes:
        return np.exp(w + heading * p) * at_start

    def speed(point: PathPoint) -> float:
        return size_of(joined(point.tangent)) / point.rise

    scale = np.full(len(z), max(1.0, float(abs(z).max())))
    curve = real_curve(lambda z, p: f.values(z) - target(p), lambda z, p: (f.jacobian(z), -heading * target(p)), scale)
    passed = [parted(z, 0.0)]

    def thread(obstacle: str | None) -> Thread:
        betas = 1 - np.exp(w + heading * np.array([y[-1] for y in passed]))
        return Thread(origin, goal, betas, np.array(list(map(joined, passed))), obstacle)

    def has_arrived(point: PathPoint, rest: float) -> bool:
        return not goal.ring and size_of(target(point.t)) <= within and speed(point) <= rest * scale[0]

    start = point_at(curve, passed[0], curve.axis(-1))
    if start is None:
        return thread("the Jacobian is singular")
    far = np.append(1e12 * curve.units[:-1], length)
    control = StepControl(min(length / 3, 0.5), min(length / 6, 0.1), shortest=1e-6)
    try:
        for leg in legs(curve, start, control, Box(-far, far), hold_t=True):
            before, here = leg.advance.origin, leg.end
            passed += list(leg.advance.curve.arc(before, here, np.array([0.5, 1.0])))
            if has_arrived(here, 1e-6) or (goal.ring and here.t == length):
                return thread(None)
            # At a distance d from a fold the speed is like 1/√d, so its logarithm grows at the rate 1/(2d).
            if speed(here) > speed(before) * math.exp(min((here.t - before.t) / (2 * CLEARANCE), 50)):
                return thread("the Jacobian is nearly singular")
    except Stuck as stuck:
        return thread(None if has_arrived(stuck.at, 1e-2) else "the path breaks off")
    return thread("x runs away")
