"""The hypothesis that parabolas rest on, that f curves down by no more than M: where M comes from, and how it fails."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Step, Steps, Trouble
from solvers.common.wording import call, number, numbers_apart, vector
from solvers.core.method import Task
from solvers.formula.intervals import Interval, enclose
from solvers.methods.lipschitz.parts.hypothesis import Hypothesis
from solvers.methods.lipschitz.parts.obstacles import as_read, explain, show_obstacle
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs import constant_of, curvature_of
from solvers.methods.lipschitz.parts.proofs.constant import Obstacle
from solvers.methods.lipschitz.parts.proofs.curvature import NotSmooth
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.problems import Optimization

_AHEAD = 127  # intervals cost nearly as much for one point as for this many


@dataclass(frozen=True)
class TooCurved(Ending):
    """A parabola that passes above a point of the graph."""

    paraboloid: Paraboloid
    witness: Point


@dataclass
class CurvatureBound(Hypothesis):
    _tilt: float = 0.0  # the most that the rounding of a gradient has moved a parabola, anywhere in the box
    _true_slopes: dict[bytes, Interval] = field(default_factory=dict)
    _seen: list[Paraboloid] = field(default_factory=list)
    _table: Matrix | None = None  # the same, a row each: the point, the slope, the value

    @property
    def grounds(self) -> str:
        source = "was proved by interval arithmetic" if self.source == "proved" else "was taken on trust"
        return f"The curvature M = {number(self.constant)} {source}."

    def checked(self, new: Paraboloid, envelope: Paraboloids) -> Paraboloid:
        """For a proved bound, the slope is checked by intervals and its rounding allowed for."""
        if self.source != "proved":
            self.refutation = self._contradiction(new)
            return new
        if new.point.tobytes() not in self._true_slopes:
            points = np.array([new.point, *envelope.likely_next(_AHEAD)])
            with self.task.oracle.uncounted():
                slopes = enclose(self.task.problem.objective, points, points, order=1).gradient
            self._true_slopes = {point.tobytes(): slopes[i] for i, point in enumerate(points)}
        true = self._true_slopes[new.point.tobytes()]
        tilt = max(self._tilt, 2 * float((true.high - true.low) @ self.task.problem.bounds.widths))
        self.rounding, self._tilt = self.rounding + (tilt - self._tilt), tilt
        # On the box's edge, the oracle's slope may be that of a neighbouring piece.
        return new._replace(slope=np.clip(new.slope, true.low, true.high))

    def _contradiction(self, new: Paraboloid) -> TooCurved | None:
        """Hold the new parabola against the other points, and their parabolas against its own."""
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
        say = self.task.problem.voice
        height, value = say.values(float(culprit.at(victim.point)), victim.value)
        message = (
            f"The parabola from {vector(culprit.point)} reaches {height}, {say['above']} {call('f', victim.point)} = "
            f"{value}. So f curves more than M = {number(self.constant)} allows. Raise M, or let it be proved."
        )
        return TooCurved(Status.ASSUMPTION_VIOLATED, message, culprit, Point(victim.point, victim.value))

    def objection(self, bound: float, region: Box) -> Ending | None:
        if isinstance(found := curvature_of(self.task.problem), NotSmooth):
            return _not_smooth(found, self.task.problem)
        if found.sharpest_seen <= self.constant * (1 + 1e-9):
            return None
        seen, constant = numbers_apart(found.sharpest_seen, self.constant)
        message = (
            f"The gap closed, but at {vector(found.sharpest_at)} f curves by {seen}, more than M = {constant}: "
            "the parabolas may have hidden a better point. Raise M, or let it be proved."
        )
        return Trouble(Status.ASSUMPTION_VIOLATED, message, found.sharpest_at)


def with_curvature_bound(method: Callable[..., Steps[MinorantStep]]) -> Callable[..., Steps[Step]]:
    """Hand a method the M that its option asks for, and watch its run. If there is no M, show why instead."""

    @wraps(method)
    def solve(task: Task[Optimization], curvature: float | str) -> Steps[Step]:
        with task.oracle.uncounted():
            if curvature != "auto":
                bound = CurvatureBound(task, float(curvature), "typed")
            elif isinstance(found := curvature_of(task.problem), NotSmooth):
                return show_obstacle(task, _not_smooth(found, task.problem))
            else:
                bound = CurvatureBound(task, found.value, "proved", found.rounding)
        return bound.watch(method(task, bound))

    return solve


def _not_smooth(place: NotSmooth, problem: Optimization) -> Trouble:
    if isinstance(obstacle := constant_of(problem), Obstacle):
        return explain(obstacle, problem)
    at = as_read(place.at, problem)
    instead, title = "outer-approximation", "Outer approximation"
    if problem.size == 1 and not problem.constraints:
        instead, title = "piyavskii", "Piyavskii's saw-tooth"
    message = (
        f"Parabolas need a second derivative, and none could be proved near {vector(at)}: look for a kink or a switch "
        f"there. {title} needs only a Lipschitz constant."
    )
    return Trouble(Status.ASSUMPTION_VIOLATED, message, at, instead=instead)
