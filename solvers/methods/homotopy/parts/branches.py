"""What the methods that vary a constant share: the curve F(x, a) = 0, its first point, and the steps along a branch."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Task
from solvers.core.options import Number
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.corrector import correct
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, norm, solve_or_none
from solvers.methods.homotopy.parts.events import Leg, legs
from solvers.methods.homotopy.parts.junction import Special
from solvers.methods.homotopy.parts.line_search import backtrack
from solvers.methods.homotopy.parts.path_step import PathStep
from solvers.methods.homotopy.parts.predictor import first_point, point_at
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tidy import tidy
from solvers.methods.homotopy.parts.tracker import Stuck
from solvers.problems.varied import VariedEquations

FAR = 1e6  # times the curve's first units, or 1: a branch that gets this far is given up
LONGEST_STEP = Number("step", "Longest step", "As a share of the constant's range.", 0.05, above=1e-5, below=1)


@dataclass(frozen=True, kw_only=True)
class BranchStep(PathStep):
    def remark(self) -> str:
        if self.point is None or not self.point.rise:
            return ""
        return f"; the solution moves at the rate {vector(self.point.tangent[:-1] / self.point.rise, 3)}"


@dataclass(frozen=True)
class Diagram:
    task: Task[VariedEquations]
    curve: Curve
    limits: Box  # in y
    start: PathPoint  # heading for the sweep's goal

    @classmethod
    def of(cls, task: Task[VariedEquations]) -> "Diagram":
        """It halts the run if the start leads to no solution, or to a singular one."""
        problem, oracle, sweep = task.problem, task.oracle, task.problem.sweep
        y = _first_solution(task)
        box = problem.box or Box(np.full(problem.size, -np.inf), np.full(problem.size, np.inf))
        where = f"At {sweep.name} = {number(sweep.begin)} the start leads to the solution {vector(y[:-1])}"
        if norm(box.project(y[:-1]) - y[:-1]) > 1e-12 * max(1.0, norm(y[:-1])):
            raise Halt(Trouble(Status.STALLED, f"{where}, outside the box. Widen it, or move the start.", y[:-1]))
        y[:-1] = box.project(y[:-1])
        units = box.widths if problem.box else _natural_units(y[:-1], oracle.jacobian(y), sweep.width)
        curve = Curve(oracle.residual, oracle.jacobian, np.append(units, sweep.width))
        start = first_point(curve, y)
        if start is None:
            message = f"{where}, where the Jacobian is singular or infinite: no single branch leaves it."
            raise Halt(Trouble(Status.STALLED, f"{message} Start at another value of {sweep.name}.", y[:-1]))
        limits = Box(np.append(box.low, sweep.low), np.append(box.high, sweep.high))
        return cls(task, curve, limits, start if sweep.goal > sweep.begin else start.reversed())

    @property
    def name(self) -> str:
        return self.task.problem.sweep.name

    @property
    def starts_on_fold(self) -> bool:
        return abs(self.start.rise) <= 1e-9 * self.task.problem.sweep.width

    def ways_out(self) -> list[PathPoint]:
        """The start, facing each way that does not leave the range at once."""
        both = len(self.task.problem.sweep.ends) == 2 or self.starts_on_fold
        return [self.start, self.start.reversed()] if both else [self.start]

    def opening(self, point: PathPoint, branch: int, specials: tuple[Special, ...] = ()) -> BranchStep:
        place = f"{vector(point.x)} at {self.name} = {number(point.t)}"
        if not branch:
            news = f"From the start, Newton's method finds the first solution: {place}."
        elif point.orientation:
            news = f"Back at the first solution, {place}, the branch is followed the other way."
        else:
            news = f"Back at the branch point, {place}, a new branch is taken up."
        fields = self._shared(point, branch)
        return BranchStep(x=point.x, t=point.t, point=point, specials=specials, news=news, **fields)

    def step(self, leg: Leg, branch: int, news: str = "") -> BranchStep:
        place = f"{vector(leg.end.x)} at {self.name} = {number(leg.end.t)}"
        if leg.wall is not None:
            region = "range" if leg.wall == len(leg.end.x) else "box"
            news = news or f"This step left the {region}, so the branch ends on its edge: {place}."
        elif leg.is_closed:
            news = f"This step passed through the first solution, {place}: the branch is a closed loop."
        return BranchStep(**BranchStep.fields_of(leg), news=news, **self._shared(leg.end, branch))

    def _shared(self, point: PathPoint, branch: int) -> dict[str, Any]:
        value = norm(self.task.problem.residual(point.y))
        return {"value": value, "branch": branch, "name": self.name, "is_answer": not branch}

    def escape(self, y: Vector) -> Ending | None:
        if np.all(abs(y - self.start.y) < FAR * np.maximum(self.curve.units, 1.0)):
            return None
        message = f"A branch runs off to infinity: it is at {vector(y[:-1])} when {self.name} = {number(y[-1])}."
        return Ending(Status.DIVERGED, f"{message} Give a box, to end it there.")

    def special_ahead(self, y: Vector, heading: Vector, reach: float) -> Special | None:
        """The fold or branch point within `reach` of a point near the curve, found by going round it."""
        curve = self.curve.widened(y - self.start.y)
        points, fault, _ = correct(curve, y, heading)
        here = None if fault else point_at(curve, points[-1], heading)
        if here is None:
            return None
        try:
            for leg in islice(legs(curve, here, StepControl(reach / 2, reach / 8), self.limits), 60):
                if leg.specials or curve.length(leg.end.y - here.y) > reach:
                    return next(iter(leg.specials), None)
        except Stuck:
            pass
        return None

    def stopped_by(self, fold: PathPoint) -> Ending:
        *x, t = tidy(fold.y, self.curve.units)
        message = (
            f"The branch folds back at {vector(x)}, {self.name} = {number(t, 7)}. Beyond that value there is "
            f"no solution nearby, so a method that steps in {self.name} cannot go on."
        )
        return Ending(Status.STALLED, message, instead="arclength")


def census(specials: list[Special]) -> str:
    folds = sum(special.kind == "fold" for special in specials)
    return f"{counted(folds, 'fold')} and {counted(len(specials) - folds, 'branch point')}"


def _natural_units(x: Vector, jacobian: Matrix, width: float) -> Vector:
    """How far each unknown is likely to move over the range: as its first rate says, but not far from its own size."""
    rates = solve_or_none(jacobian[:, :-1], jacobian[:, -1])
    travel = np.zeros(len(x)) if rates is None else abs(rates) * width
    sizes = np.where(abs(x) > 1e-9 * np.where(travel > 0, travel, 1.0), abs(x), 0.0)
    units = np.where(sizes > 0, np.clip(travel, sizes / 4, np.maximum(4 * sizes, 1.0)), travel)
    return np.where(units > 1e-30, units, units.max() if units.max() > 1e-30 else 1.0)


def _first_solution(task: Task[VariedEquations]) -> Vector:
    """By damped Newton from the start; and if that fails, along the Newton homotopy's path, either way."""
    oracle, c, sweep = task.oracle, task.problem.start, task.problem.sweep

    def f(x: Vector) -> Vector:
        return oracle.residual(np.append(x, sweep.begin))

    def slopes(x: Vector) -> Matrix:
        return oracle.jacobian(np.append(x, sweep.begin))[:, :-1]

    x, at_start = c, f(c)
    if not np.isfinite(residual := at_start).all():
        raise Halt(no_value_at(c, f"F, with {sweep.name} = {number(sweep.begin)},"))
    for count in range(200):
        if count == 8:  # no step has been yielded yet, but this search must not outlast the run's time
            oracle.enforce_deadline()
        step = solve_or_none(slopes(x), -residual) if residual.any() else np.zeros(len(x))
        if step is not None and norm(step) <= 1e-13 * norm(x) + 1e-25 * norm(c):
            return np.append(np.where(abs(x) > 1e-20 * norm(c), x + step, 0.0), sweep.begin)
        if step is None or not (search := backtrack(f, x, residual, step, promise=1.0)).share:
            if step is not None and norm(step) <= 1e-7 * max(norm(x), norm(c)):  # all that rounding allows
                return np.append(x, sweep.begin)
            break
        x, residual = search.x, search.residual

    oracle.enforce_deadline()
    units = np.append(np.full(len(c), max(1.0, norm(c))), 1.0)
    path = Curve(
        lambda y: f(y[:-1]) - (1 - y[-1]) * at_start, lambda y: np.column_stack([slopes(y[:-1]), at_start]), units
    )
    limits = Box(-1e6 * units, np.append(1e6 * units[:-1], 1.0))
    start = first_point(path, np.append(c, 0.0))
    for way in (start, start.reversed()) if start else ():
        try:
            *_, last = islice(legs(path, way, StepControl(0.5, 0.1), limits), 300)
        except Stuck:
            continue
        if last.end.t == 1 and norm(f(last.end.x)) <= task.tolerance:
            return np.append(last.end.x, sweep.begin)
    message = (
        f"No solution was found near the start {vector(c)} with {sweep.name} = {number(sweep.begin)}. Move the start, "
        f"or begin at a value of {sweep.name} at which there is one."
    )
    raise Halt(Trouble(Status.STALLED, message, c))
