"""The hypothesis that parabolas rest on, that f curves down by no more than M: where M comes from, and how it fails."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, wraps

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step, Steps, Trouble
from solvers.common.wording import call, number, vector
from solvers.core.method import Task
from solvers.formula.intervals import Interval, enclose, interruptible
from solvers.formula.python.function import BlackBox
from solvers.methods.lipschitz.parts.hypothesis import Hypothesis, resting_on
from solvers.methods.lipschitz.parts.obstacles import not_smooth
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs import curvature_of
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
        if self.source == "proved":
            return f"The curvature M = {number(self.constant)} was proved by interval arithmetic."
        return f"That holds only if M = {number(self.constant)} is large enough, which was taken on trust."

    def checked(self, new: Paraboloid, envelope: Paraboloids) -> Paraboloid:
        """For a proved bound, the slope is checked by intervals and its rounding allowed for."""
        if self.source != "proved":
            self.refutation = self._contradiction(new)
            return new
        if new.point.tobytes() not in self._true_slopes:
            points = np.array([new.point, *envelope.likely_next(_AHEAD)])
            with self.task.oracle.uncounted(), interruptible(self.task.oracle.check_budget):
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


def with_curvature_bound(method: Callable[..., Steps[MinorantStep]]) -> Callable[..., Steps[Step]]:
    """Hand a method the M that its option asks for, and watch its run. If there is no M, show why instead."""

    @wraps(method)
    def solve(task: Task[Optimization], curvature: float | str) -> Steps[Step]:
        return resting_on(task, partial(_bound, task, curvature), partial(method, task))

    return solve


def _bound(task: Task[Optimization], curvature: float | str) -> CurvatureBound | Trouble:
    if curvature != "auto":
        return CurvatureBound(task, float(curvature), "typed")
    if isinstance(task.problem.objective, BlackBox):
        raise InputError("The curvature of a Python function cannot be proved. Give it, as the option curvature.")
    if isinstance(found := curvature_of(task.problem), NotSmooth):
        return not_smooth(found, task.problem)
    return CurvatureBound(task, found.value, "proved", found.rounding)
