"""The ends of a homotopy's path from t = 0: a root of F at t = 1, a closed loop, or an escape."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from itertools import pairwise

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Line, Task
from solvers.core.options import Number
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.path_step import PathStep, broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.line_search import armijo
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.methods.homotopy.parts.units import equation_units, unknown_units
from solvers.problems import Equations

FAR = 1e6  # times the size of the start: beyond this, a path along which t is not rising is given up
VERY_FAR = 1e15
RIPPLES = 8  # so many crests of t in a row, each lower than the last, are taken for an escape

STEP_OF_HOMOTOPY = Number(
    "step",
    "Longest step",
    "The longest step, where 1 is the whole way from t = 0 to t = 1.",
    0.25,
    above=1e-4,
    below=100,
)
PSEUDOCODE = (
    Line("begin", "u ← (c, 0); tangent v: H′(u)·v = 0"),
    Line("repeat", "repeat"),
    Line("predict", "predict: w ← u + h·v", 1),
    Line("correct", "correct: Newton on H(w) = 0, ⊥ v", 1),
    Line("check", "u ← w; new tangent v; adapt h", 1),
    Line("stop", "until t = 1"),
)


class PathToRoot(Tracker):
    """It starts at u = (c, 0), with the unit tangent v for which H′(u)·v = 0. Going forward, t rises along v."""

    def __init__(self, task: Task[Equations], curve: Curve, longest: float, direction: str = "forward") -> None:
        self._task, self._test, c = task, RootTest(task, task.oracle.jacobian), task.problem.start
        self._crests: list[float] = []
        self._ending: Ending | None = None
        u, misfit = np.append(c, 0.0), self._misfit(c)
        first = curve.first_point(u) or curve.point_at(u, curve.axis(-1))  # a huge F(c) can hide the rank of F′(c)
        news = f"At t = 0 the start {vector(c)} solves the easy problem. There ‖F‖ = {number(misfit)}."
        self.first_step = PathStep(x=c, value=misfit, t=0.0, point=first, news=news)
        if self._is_root(c):
            self._ending = Ending(
                Status.CONVERGED, f"The start already solves the equations: ‖F‖ = {number(misfit, 2)}."
            )
        elif first is None:
            self._ending = singular_start(c)
        else:
            far = np.full(len(c), np.inf)
            limits = Box(np.append(-far, -np.inf), np.append(far, 1))
            super().__init__(curve, first.reversed() if direction == "backward" else first, longest, limits)

    def goes_on(self) -> bool:
        return not self._ending and super().goes_on()

    def last_step(self) -> PathStep:
        """The record of the step that was just accepted, cut short where it reaches a root."""
        segment, news = self.segment, ""
        turns = [special.point for special in segment.specials if segment.advance.origin.rise > 0]
        self._crests += [turn.t for turn in turns]
        # At a double root the path only touches t = 1.
        touches = (turn for turn in turns if turn.t > 1 - 1e-6 and self._is_root(self._polished(turn).x))
        if end := segment.end if segment.edge else next(touches, None):
            segment = segment._replace(end=self._polished(end))
            x, is_root = segment.end.x, self._is_root(segment.end.x)
            self._ending = _arrived(x, self._misfit(x), is_root)
            news = f"This step reached t = 1, so the crossing is located: {vector(x)}{' is a root of F' * is_root}."
        elif _escapes(self.start, segment.end, self._crests, unknown_units(self._task.problem)):
            self._ending = Ending(
                Status.DIVERGED,
                f"The path escapes: it is at {vector(segment.end.x)} with t = {number(segment.end.t)}, and is not "
                "nearing a root. Try another start or direction; there may be no real root.",
            )
        return PathStep(**PathStep.fields_of(segment), value=self._misfit(segment.end.x), news=news)

    def _is_root(self, x: Vector) -> bool:
        residual = self._task.oracle.residual(x)
        return self._test.passes(x, residual) or self._test.is_rounding(x, residual)

    def _polished(self, point: PathPoint) -> PathPoint:
        """Next to t = 1 a float is too coarse for t to tell where x is, so Newton's method on F has the last word."""
        F, x, units = self._task.oracle.residual, point.x, equation_units(self._task.problem)
        for _ in range(100):
            if self._is_root(x):
                return replace(point, u=np.append(x, point.t))
            d = solve_or_none(self._task.oracle.jacobian(x), -(Fx := F(x)))
            if d is None or not (move := armijo(F, x, Fx, d, units)).size:
                break
            x = move.x
        return point

    def ending(self) -> Ending:
        closed = "The path has closed: it is a loop through the start that never reaches t = 1. Try another start."
        return self._ending or (broken_off(self.stuck) if self.stuck else Ending(Status.STALLED, closed))

    def _misfit(self, x: Vector) -> float:
        with self._task.oracle.uncounted():
            return norm(self._task.oracle.residual(x))


def either_way(solve: Callable[..., Steps[PathStep]]) -> Callable[..., Steps[PathStep]]:
    """With the direction "both", a path that fails going forward is followed again, backward."""

    @wraps(solve)
    def both(task: Task[Equations], direction: str, step: float) -> Steps[PathStep]:
        ending = yield from solve(task, direction, step)
        broke_off = isinstance(ending, Trouble) and ending.message != singular_start(ending.at).message
        if direction != "both" or not (broke_off or ending.status is Status.DIVERGED):
            return ending
        backward = solve(task, "backward", step)
        news = (
            f"That way failed, so the path is taken up again at the start {vector(task.problem.start)}, with t falling."
        )
        yield replace(next(backward), branch=1, news=news)
        try:
            while True:
                yield replace(next(backward), branch=1)
        except StopIteration as stop:
            return stop.value

    return both


def singular_start(c: Vector) -> Ending:
    message = "The Jacobian at the start is singular or infinite, so no single path leaves it. Move the start."
    return Trouble(Status.STALLED, message, c)


def _arrived(x: Vector, misfit: float, is_root: bool) -> Ending:
    found = f"The path has reached t = 1 at {vector(x, 7)}, where ‖F‖ = {number(misfit, 2)}"
    if is_root:
        return Ending(Status.CONVERGED, f"{found}. There may be other roots, on other paths.")
    causes = "the tolerance may be finer than rounding allows, or F may jump there, or only tend to 0"
    return Ending(Status.STALLED, f"{found}. Yet that is not shown to be a root: {causes}.")


def _escapes(start: PathPoint, there: PathPoint, crests: list[float], units: Vector) -> bool:
    distance = max((abs(there.x - start.x) / np.maximum(units, max(1.0, abs(start.x / units).max()))).max(), -there.t)
    # Towards a distant root, as of x² = 10³⁰, t is tiny for a long way, but grows in proportion to itself.
    is_growing = (
        there.t > 0 and there.rise * abs(there.x - start.x).max() > there.t * abs(there.tangent[:-1]).max() / 20
    )
    if not is_growing and (distance > VERY_FAR or (distance > FAR and there.rise < 1e-13)):
        return True
    last = crests[-RIPPLES:]
    return len(last) == RIPPLES and last[-1] < -2 and all(before > after for before, after in pairwise(last))
