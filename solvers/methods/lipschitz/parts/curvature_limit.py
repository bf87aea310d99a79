"""The hypothesis that parabolas rest on, that f curves down by no more than M: where M comes from, and how it fails."""

from dataclasses import dataclass, field

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Status, Trouble
from solvers.common.wording import call, number, numbers_apart, vector
from solvers.core.endings import gap_closed, gap_stuck
from solvers.formula.intervals import Interval, enclose
from solvers.methods.lipschitz.parts.constant import Obstacle
from solvers.methods.lipschitz.parts.curvature import Rough
from solvers.methods.lipschitz.parts.hypothesis import Point
from solvers.methods.lipschitz.parts.obstacles import as_read, explain
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs import constant_of, curvature_of
from solvers.problems import Optimization

_AHEAD = 127  # intervals cost nearly as much for one point as for this many


@dataclass(frozen=True)
class TooCurved(Ending):
    """A parabola that passes above a point of the graph."""

    paraboloid: Paraboloid
    witness: Point


@dataclass
class CurvatureLimit:
    problem: Optimization
    constant: float
    proved: bool
    rounding: float = 0.0  # of the values of f
    _tilt: float = 0.0  # the most that the rounding of a gradient has moved a parabola, anywhere in the box
    _true_slopes: dict[bytes, Interval] = field(default_factory=dict)
    _seen: list[Paraboloid] = field(default_factory=list)
    _table: Matrix | None = None  # the same, a row each: the point, the slope, the value

    @property
    def allowance(self) -> float:
        return self.rounding + self._tilt

    def touching(self, x: Vector, value: float, slope: Vector, model: Paraboloids | None) -> Paraboloid:
        """The parabola at x. For a proved bound its slope is checked by intervals, and its rounding allowed for."""
        if self.proved:
            if x.tobytes() not in self._true_slopes:
                points = np.array([x, *(model.likely_next(_AHEAD) if model else ())])
                slopes = enclose(self.problem.objective, points, points, order=1).gradient
                self._true_slopes = {point.tobytes(): slopes[i] for i, point in enumerate(points)}
            true = self._true_slopes[x.tobytes()]
            slope = np.clip(slope, true.low, true.high)  # on the box's edge, the oracle's may be a neighbouring piece's
            self._tilt = max(self._tilt, 2 * float((true.high - true.low) @ self.problem.bounds.widths))
        return Paraboloid(x, value, slope, self.constant)

    def meet(self, new: Paraboloid) -> TooCurved | None:
        """Hold a parabola whose M is not proved against the other points, and theirs against its own."""
        if self.proved:
            return None
        self._seen.append(new)
        row = np.array([[*new.point, *new.slope, new.value]])
        self._table = row if self._table is None else np.vstack([self._table, row])
        (points, slopes), values = np.hsplit(self._table[:, :-1], 2), self._table[:, -1]
        offsets = new.point - points
        sag = self.constant / 2 * (offsets**2).sum(axis=1)
        # How far each parabola is above the new value, and the new parabola above each value.
        rises = np.array([(slopes * offsets).sum(axis=1), -offsets @ new.slope])
        excess = rises - sag + np.array([values - new.value, new.value - values])
        excess -= 1e-10 * (abs(rises) + sag + abs(values) + abs(new.value))
        if excess.max() <= 0:
            return None
        is_new, index = np.unravel_index(excess.argmax(), excess.shape)
        culprit, victim = (new, self._seen[index]) if is_new else (self._seen[index], new)
        say = self.problem.voice
        height, value = say.values(float(culprit.at(victim.point)), victim.value)
        message = (
            f"The parabola from {vector(culprit.point)} reaches {height}, {say['above']} {call('f', victim.point)} = "
            f"{value}. So f curves more than M = {number(self.constant)} allows. Raise M, or let it be proved."
        )
        return TooCurved(Status.ASSUMPTION_VIOLATED, message, culprit, Point(victim.point, victim.value))

    def verdict(self, best: float, bound: float, tolerance: float) -> Ending:
        """The ending of a run whose gap has closed, or can close no further."""
        if not self.proved:
            found = curvature_of(self.problem)
            if isinstance(found, Rough):
                return _not_smooth(found, self.problem)
            if found.sharpest_seen > self.constant * (1 + 1e-9):
                seen, constant = numbers_apart(found.sharpest_seen, self.constant)
                message = (
                    f"The gap closed, but at {vector(found.sharpest_at)} f curves by {seen}, more than M = {constant}: "
                    "the parabolas may have hidden a better point. Raise M, or let it be proved."
                )
                return Trouble(Status.ASSUMPTION_VIOLATED, message, found.sharpest_at)
        if best - bound > tolerance:
            return gap_stuck(best - bound)
        source = "was proved by interval arithmetic" if self.proved else "was taken on trust"
        return gap_closed(self.problem.voice, best, bound, f"The curvature M = {number(self.constant)} {source}.")


def curvature_limit(problem: Optimization, curvature: float | str) -> CurvatureLimit | Trouble:
    """The constant to use, or the reason that there is none."""
    if curvature != "auto":
        return CurvatureLimit(problem, float(curvature), proved=False)
    found = curvature_of(problem)
    if isinstance(found, Rough):
        return _not_smooth(found, problem)
    return CurvatureLimit(problem, found.value, proved=True, rounding=found.rounding)


def _not_smooth(rough: Rough, problem: Optimization) -> Trouble:
    if isinstance(obstacle := constant_of(problem), Obstacle):
        return explain(obstacle, problem)
    at = as_read(rough.at, problem)
    instead = "piyavskii" if problem.size == 1 and not problem.constraints else "outer-approximation"
    message = (
        f"Parabolas need a second derivative, and none could be proved near {vector(at)}: look for a kink or a switch "
        f"there. {instead} needs only a limit to the slope."
    )
    return Trouble(Status.ASSUMPTION_VIOLATED, message, at, instead=instead)
