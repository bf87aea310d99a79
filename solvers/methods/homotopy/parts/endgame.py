"""The paths of the total-degree homotopy, and where each ends.

They are followed in p = −log(1 − t). Near t = 1 a path is a series in a fractional power of 1 − t, so in p its speed
shrinks or grows exponentially: it shrinks on the way to a root, and grows on the way to infinity.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from solvers.methods.homotopy.parts.analytic import Complexes, joined, parted, size_of
from solvers.methods.homotopy.parts.corrector import correct
from solvers.methods.homotopy.parts.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.events import land
from solvers.methods.homotopy.parts.predictor import point_at
from solvers.methods.homotopy.parts.start_system import TotalDegree
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Advance, Stuck, follow

FAR = 1e12  # a path that gets this far is taken to go to infinity
AT_REST = 1e-9
LATE = 2.9  # the p from which the paths close in on their ends
MOST_ADVANCES = 400  # between two stages; more mean that rounding has taken over
Fate = Literal["moving", "simple", "singular", "infinite", "lost"]


class Stage(NamedTuple):
    p: float
    z: Complexes
    velocity: Complexes  # dz/dp


@dataclass
class Path:
    homotopy: TotalDegree
    z: Complexes
    fate: Fate = "moving"
    stages: list[Stage] = field(default_factory=list)
    _advances: Iterator[Advance] = field(default_factory=lambda: iter(()))
    _last: Advance | None = None

    def go_to(self, p: float) -> Complexes:
        """Move on to p. Returns the points passed, as rows."""
        passed = [self.z]
        if self.stages and self.stages[-1].p > 2 * LATE and self._leaps_to(p):
            return np.array([*passed, self.z])
        if not self.stages or self.stages[-1].p > LATE:
            self._set_out(p)
        with suppress(Stuck):
            for advance in islice(self._advances, 0 if self._last and self._last.arrival.t >= p else MOST_ADVANCES):
                self._last = advance
                if advance.arrival.t >= p:
                    break
                passed.append(joined(advance.arrival.y))
        if self._last is None or self._last.arrival.t < p:
            self.give_up()
            return np.array(passed[:1])
        self._arrive(land(self._last.curve, self._last.origin, self._last.arrival, -1, p))
        return np.array([*passed, self.z])

    def _set_out(self, goal: float) -> None:
        curve, p = self.homotopy.curve, 0.0
        if self.stages:
            p = self.stages[-1].p
            curve = self._measured_by(self.stages[-1].velocity * (goal - p), goal - p)
        start = point_at(curve, parted(self.z, p), curve.axis(-1))
        control = StepControl(1.0, 0.4 if self.stages else 0.05, shortest=1e-5)
        self._advances, self._last = follow(curve, start, control, hold_t=True) if start else iter(()), None

    def _measured_by(self, travel: Complexes, duration: float) -> Curve:
        """Late on, lengths are measured by the path's speed: paths that crowd together are then still far apart."""
        units = np.maximum(np.maximum(abs(travel), 1e-2 * min(abs(travel).max(), 1.0)), 1e-8 * abs(self.z) + 1e-100)
        return replace(self.homotopy.curve, units=np.concatenate([units, units, [duration]]), settled=1e-5)

    def _leaps_to(self, p: float) -> bool:
        """Once the series' first term rules, it predicts a whole stage. Is the corrector content with that guess?"""
        before, last = self.stages[-2:]
        rates = np.nan_to_num(np.log(last.velocity / before.velocity), nan=-1) / (last.p - before.p)
        guess = parted(last.z + last.velocity * np.expm1(rates * (p - last.p)) / rates, p)
        curve = self._measured_by(last.velocity * np.exp(rates * (p - last.p)), 1.0)
        points, fault, jacobian = correct(curve, guess, curve.axis(-1))
        if fault or not curve.length(points[-1] - guess) < 0.1:
            return False
        if point := point_at(curve, points[-1], curve.axis(-1), jacobian):
            self._arrive(point)
        return point is not None

    def _arrive(self, point: PathPoint) -> None:
        self.z = joined(point.y)
        self.stages.append(Stage(point.t, self.z, joined(point.tangent) / point.rise))

    def look_for_end(self) -> None:
        p, z, velocity = self.stages[-1]
        if size_of(z) > FAR:
            self.fate = "infinite"
        elif not self.growth(-1) > 0 and (root := self.homotopy.simple_root_near(z, p)) is not None:
            self.z, self.fate = root, "simple"
        elif not self.growth(-1) > 0 and (size_of(velocity) <= AT_REST or self.homotopy.f.is_lost_in_rounding(z)):
            self.fate = "singular"

    def give_up(self) -> None:
        """It can be followed no further, so its fate is judged by how its speed last changed."""
        last, before = self.growth(-1), self.growth(-2)
        is_steady = len(self.stages) > 2 and self.stages[-1].p > 4 and abs(last - before) < 0.25 * abs(last)
        self.fate = "lost" if not is_steady else "infinite" if last > 0 else "singular"

    def growth(self, stage: int) -> float:
        """The rate at which the logarithm of the speed grew up to this stage: −1/m on the way to an m-fold root."""
        if len(self.stages) < 1 - stage:
            return math.nan
        before, after = self.stages[stage - 1], self.stages[stage]
        return float(np.log(np.float64(size_of(after.velocity)) / size_of(before.velocity))) / (after.p - before.p)

    def way_left(self) -> Complexes:
        """From its last stage to its end, if its speed goes on shrinking at the same rate."""
        growth, velocity = self.growth(-1), self.stages[-1].velocity
        return velocity / min(max(-growth, 1e-3), 1.0) if growth < 0 else velocity
