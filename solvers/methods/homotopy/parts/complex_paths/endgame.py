"""The paths of the total-degree homotopy, and where each ends.

They are followed in p = −log(1 − t). Near t = 1 a path is a series in a fractional power of 1 − t, so in p its speed
shrinks or grows exponentially: it shrinks on the way to a root, and grows on the way to infinity.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from solvers.methods.homotopy.parts.complex_paths.analytic import (
    Analytic,
    Complexes,
    ComplexHomotopy,
    joined,
    parted,
    polished,
    size_of,
)
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Advance, Segment, land
from solvers.methods.homotopy.parts.continuation.tracker import Tracker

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
    homotopy: ComplexHomotopy
    f: Analytic
    z: Complexes
    fate: Fate = "moving"
    stages: list[Stage] = field(default_factory=list)
    _tracker: Iterable[Segment] = ()
    _last: Advance | None = None

    def go_to(self, p: float) -> Complexes:
        """Move on to p. Returns the points passed, as rows."""
        passed = [self.z]
        if self.stages and self.stages[-1].p > 2 * LATE and self._leaps_to(p):
            return np.array([*passed, self.z])
        if not self.stages or self.stages[-1].p > LATE:
            self._set_out(p)
        for segment in islice(self._tracker, 0 if self._last and self._last.arrival.t >= p else MOST_ADVANCES):
            self._last = segment.advance
            if segment.end.t >= p:
                break
            passed.append(joined(segment.end.u))
        if self._last is None or self._last.arrival.t < p:
            self.give_up()
            return np.array(passed[:1])
        self._arrive(land(self._last.curve, self._last.origin, self._last.arrival, -1, p))
        return np.array([*passed, self.z])

    def _set_out(self, goal: float) -> None:
        curve, p = self.homotopy.curve(np.ones(len(self.z))), 0.0
        if self.stages:
            p = self.stages[-1].p
            curve = self._measured_by(self.stages[-1].velocity * (goal - p), goal - p)
        start = curve.point_at(parted(self.z, p), curve.axis(-1))
        first, self._last = 0.4 if self.stages else 0.05, None
        self._tracker = Tracker(curve, start, 1.0, first=first, shortest=1e-5, holds_t=True) if start else ()

    def _measured_by(self, travel: Complexes, duration: float) -> Curve:
        """Late on, lengths are measured by the path's speed: paths that crowd together are then still far apart."""
        units = np.maximum(np.maximum(abs(travel), 1e-2 * min(abs(travel).max(), 1.0)), 1e-8 * abs(self.z) + 1e-100)
        return replace(self.homotopy.curve(units), units=np.concatenate([units, units, [duration]]), settled=1e-5)

    def _leaps_to(self, p: float) -> bool:
        """Once the series' first term rules, it predicts a whole stage. Is the corrector content with that guess?"""
        before, last = self.stages[-2:]
        rates = np.nan_to_num(np.log(last.velocity / before.velocity), nan=-1) / (last.p - before.p)
        guess = parted(last.z + last.velocity * np.expm1(rates * (p - last.p)) / rates, p)
        curve = self._measured_by(last.velocity * np.exp(rates * (p - last.p)), 1.0)
        point = correct(curve, guess, curve.axis(-1)).arrival(curve.axis(-1), is_exact=False)
        if point is None or not curve.length(point.u - guess) < 0.1:
            return False
        self._arrive(point)
        return True

    def _arrive(self, point: PathPoint) -> None:
        self.z = joined(point.u)
        self.stages.append(Stage(point.t, self.z, joined(point.tangent) / point.rise))

    def look_for_end(self) -> None:
        p, z, velocity = self.stages[-1]
        if size_of(z) > FAR:
            self.fate = "infinite"
        elif not self.growth(-1) > 0 and (root := self.simple_root_near(z, p)) is not None:
            self.z, self.fate = root, "simple"
        elif not self.growth(-1) > 0 and (size_of(velocity) <= AT_REST or self.f.is_lost_in_rounding(z)):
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

    def simple_root_near(self, z: Complexes, p: float) -> Complexes | None:
        """The root, if the Jacobian hardly changes between this point of a path and its end."""
        try:
            jacobian = self.f.jacobian(z)
            others = [
                self.homotopy.slopes(z, math.exp(-p))[0],
                self.f.jacobian(z - np.linalg.solve(jacobian, self.f.values(z))),
            ]
            change = np.max([abs(np.linalg.eigvals(np.linalg.solve(jacobian, other)) - 1) for other in others])
        except np.linalg.LinAlgError:
            return None
        return polished(self.f, z) if change < 0.02 else None
