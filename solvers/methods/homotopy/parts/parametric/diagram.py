"""The bifurcation diagram of F(x, a) = 0 as it is traced. A point is u = (x, a)."""

from dataclasses import dataclass
from functools import partial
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
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import JUMP, Curve, PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Segment
from solvers.methods.homotopy.parts.continuation.path_step import PathStep, broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Stuck, Tracker
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none, tidy
from solvers.methods.homotopy.parts.newton.line_search import armijo
from solvers.methods.homotopy.parts.parametric.jumps import first_jump, may_jump
from solvers.methods.homotopy.parts.units import equation_units
from solvers.problems.varied import VariedEquations

FAR = 1e6  # times the curve's first units, or 1: a branch that gets this far is given up
STEP_OF_BRANCH = Number("step", "Longest step", "As a fraction of the constant's range.", 0.05, above=1e-5, below=1)


@dataclass(frozen=True, kw_only=True)
class BranchStep(PathStep):
    def remark(self) -> str:
        if self.point is None or not self.point.rise:
            return ""
        return f"; the solution moves at the rate {vector(self.point.tangent[:-1] / self.point.rise, 3)}"


class Diagram:
    def __init__(self, task: Task[VariedEquations]) -> None:
        """It halts the run if the start leads to no solution, or to a singular one."""
        problem, oracle, sweep = task.problem, task.oracle, task.problem.sweep
        u = first_solution(task)
        box = problem.box or Box(np.full(problem.size, -np.inf), np.full(problem.size, np.inf))
        where = f"At {sweep.name} = {number(sweep.begin)} the start leads to the solution {vector(u[:-1])}"
        if norm(box.project(u[:-1]) - u[:-1]) > 1e-12 * max(1.0, norm(u[:-1])):
            raise Halt(Trouble(Status.STALLED, f"{where}, outside the box. Widen it, or move the start.", u[:-1]))
        u[:-1] = box.project(u[:-1])
        units = box.widths if problem.box else natural_units(u[:-1], oracle.jacobian(u), sweep.width)
        jump_between = oracle.counted(partial(first_jump, each), "value") if (each := may_jump(problem)) else None
        curve = Curve(oracle.residual, oracle.jacobian, np.append(units, sweep.width), jump_between=jump_between)
        start = curve.first_point(u)
        if start is None:
            message = f"{where}, where the Jacobian is singular or infinite: no single branch leaves it."
            raise Halt(Trouble(Status.STALLED, f"{message} Start at another value of {sweep.name}.", u[:-1]))
        self.limits = Box(np.append(box.low, sweep.low), np.append(box.high, sweep.high))
        self.task, self.curve, self.name = task, curve, sweep.name
        self.start = start if sweep.goal > sweep.begin else start.reversed()
        self.starts_on_fold = abs(start.rise) <= 1e-9 * sweep.width
        self.found = [SpecialPoint("fold", self.start)] * self.starts_on_fold
        self.failures: list[Ending] = []
        self.branch = -1

    def ways_out(self) -> list[PathPoint]:
        """The start, facing each way that does not leave the range at once."""
        both = len(self.task.problem.sweep.ends) == 2 or self.starts_on_fold
        return [self.start, self.start.reversed()] if both else [self.start]

    def begin_branch(self, point: PathPoint) -> BranchStep:
        self.branch += 1
        if not self.branch:
            news = f"From the start, Newton's method finds the first solution: {self.place(point)}."
        elif point.orientation:
            news = f"Back at the first solution, {self.place(point)}, the branch is followed the other way."
        else:
            news = f"Back at the branch point, {self.place(point)}, a new branch is taken up."
        specials = () if self.branch else tuple(self.found)
        return BranchStep(x=point.x, t=point.t, point=point, specials=specials, news=news, **self.fields_at(point.u))

    def step(self, path: Tracker, segment: Segment, news: str = "") -> BranchStep:
        """The record of a step. It ends a path that has escaped."""
        if segment.edge is not None:
            region = "range" if segment.edge == len(segment.end.x) else "box"
            news = news or f"This step left the {region}, so the branch ends on its edge: {self.place(segment.end)}."
        elif segment.is_closed:
            news = (
                f"This step passed through the first solution, {self.place(segment.end)}: the branch is a closed loop."
            )
        path.is_over |= self.fails(self.escape(segment.end.u))
        return BranchStep(**BranchStep.fields_of(segment), news=news, **self.fields_at(segment.end.u))

    def end_branch(self, path: Tracker) -> None:
        self.fails(path.stuck and broken_off(path.stuck, self.name, "Keep the range or the box away from there."))

    def fails(self, ending: Ending | None) -> bool:
        self.failures += [ending] if ending else []
        return ending is not None

    def ending(self, message: str, instead: str | None = None) -> Ending:
        """The first failure, or else success with this message."""
        return self.failures[0] if self.failures else Ending(Status.CONVERGED, message, instead=instead)

    def place(self, point: PathPoint) -> str:
        return f"{vector(point.x)} at {self.name} = {number(point.t)}"

    def fields_at(self, u: Vector) -> dict[str, Any]:
        with self.task.oracle.uncounted():
            value = norm(self.task.oracle.residual(u))
        return {"value": value, "branch": self.branch, "name": self.name, "is_answer": not self.branch}

    def special_points(self) -> str:
        folds = sum(special.kind == "fold" for special in self.found)
        return f"{counted(folds, 'fold')} and {counted(len(self.found) - folds, 'branch point')}"

    def escape(self, u: Vector) -> Ending | None:
        if np.all(abs(u - self.start.u) < FAR * np.maximum(self.curve.units, 1.0)):
            return None
        message = f"A branch runs off to infinity: it is at {vector(u[:-1])} when {self.name} = {number(u[-1])}."
        return Ending(Status.DIVERGED, f"{message} Give a box, to end it there.")

    def special_ahead(self, u: Vector, heading: Vector, reach: float) -> SpecialPoint | None:
        """The fold, branch point or jump within `reach` of a point near the curve, found by arclength steps."""
        curve = self.curve.widened(u - self.start.u)
        if not (here := correct(curve, u, heading).arrival(heading)):
            return None
        path = Tracker(curve, here, reach / 2, self.limits, first=reach / 8)
        for segment in islice(path, 60):
            if segment.specials or curve.length(segment.end.u - here.u) > reach:
                return next(iter(segment.specials), None)
        return SpecialPoint("jump", path.stuck.at) if path.stuck and path.stuck.reason == JUMP else None

    def ended_by_jump(self, at: PathPoint) -> Ending:
        return broken_off(Stuck(at, JUMP, self.curve.units), self.name)

    def stopped_by(self, fold: PathPoint) -> Ending:
        *x, t = tidy(fold.u, self.curve.units)
        message = (
            f"The branch folds back at {vector(x)}, {self.name} = {number(t, 7)}. Beyond that value there is "
            f"no solution nearby, so a method that steps in {self.name} cannot go on."
        )
        return Ending(Status.STALLED, message, instead="arclength")


def first_solution(task: Task[VariedEquations]) -> Vector:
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
        if step is None or not (move := armijo(f, x, residual, step, equation_units(task.problem))).size:
            if step is not None and norm(step) <= 1e-7 * max(norm(x), norm(c)):  # all that rounding allows
                return np.append(x, sweep.begin)
            break
        x, residual = move.x, move.residual

    oracle.enforce_deadline()
    units = np.append(np.full(len(c), max(1.0, norm(c))), 1.0)
    path = Curve(
        lambda u: f(u[:-1]) - (1 - u[-1]) * at_start, lambda u: np.column_stack([slopes(u[:-1]), at_start]), units
    )
    limits = Box(-1e6 * units, np.append(1e6 * units[:-1], 1.0))
    start = path.first_point(np.append(c, 0.0))
    for way in (start, start.reversed()) if start else ():
        for segment in islice(Tracker(path, way, 0.5, limits, first=0.1), 300):
            if segment.end.t == 1 and norm(f(segment.end.x) / equation_units(task.problem)) <= 1e-6:
                return np.append(segment.end.x, sweep.begin)
    message = (
        f"No solution was found near the start {vector(c)} with {sweep.name} = {number(sweep.begin)}. Move the start, "
        f"or begin at a value of {sweep.name} at which there is one."
    )
    raise Halt(Trouble(Status.STALLED, message, c))


def natural_units(x: Vector, jacobian: Matrix, width: float) -> Vector:
    """How far each unknown is likely to move over the range: as its first rate says, but not far from its own size."""
    rates = solve_or_none(jacobian[:, :-1], jacobian[:, -1])
    travel = np.zeros(len(x)) if rates is None else abs(rates) * width
    sizes = np.where(abs(x) > 1e-9 * np.where(travel > 0, travel, 1.0), abs(x), 0.0)
    least = np.where(sizes > 1e3, 1e-6 * sizes, sizes / 4)  # a large x may be only an offset
    units = np.where(sizes > 0, np.clip(travel, least, np.maximum(4 * sizes, 1.0)), travel)
    return np.where(units > 1e-30, units, units.max() if units.max() > 1e-30 else 1.0)
