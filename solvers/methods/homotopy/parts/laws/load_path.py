"""Arclength continuation on a graph whose jumps are filled in: along each cell, and round the corner into the next."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Steps, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Refusal, Segment
from solvers.methods.homotopy.parts.continuation.path_step import broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.laws.cells import Cell
from solvers.methods.homotopy.parts.laws.switches import Pieces, Switched
from solvers.methods.homotopy.parts.linear_algebra import norm, tidy
from solvers.methods.homotopy.parts.parametric.diagram import FAR, BranchStep, first_solution, natural_units
from solvers.methods.homotopy.parts.parametric.jumps import first_jump
from solvers.problems.varied import VariedEquations


@dataclass(frozen=True, kw_only=True)
class FilledStep(BranchStep):
    fills_jumps = True
    on_jump: bool = False  # did the way here run along a filled jump?

    def report(self) -> dict[str, Any]:
        return super().report() | {"on_jump": self.on_jump}

    def remark(self) -> str:
        return ", along a jump that is filled in" if self.on_jump else super().remark()


class LoadPath:
    def __init__(self, task: Task[VariedEquations], switched: Switched, longest: float) -> None:
        self.task, self.switched, self.longest, self.name = task, switched, longest, task.problem.sweep.name
        self.failures: list[Ending] = []
        self.kinds: list[str] = []  # of the special points
        self.is_closed = False
        self.travelled: dict[Pieces, list[PathPoint]] = defaultdict(list)  # both ends of each stretch, facing into it

    def follow(self) -> Steps[BranchStep]:
        sweep, (cell, w) = self.task.problem.sweep, self._first_solution()
        for branch, end in enumerate(sweep.ends):
            sense = float(np.sign(end - sweep.begin))
            if way := cell.entered(w, sense * np.eye(len(w))[-1]):
                yield from self._branch(*way, branch, sense)
            else:
                self._no_way_on(cell, w)
            if self.is_closed:
                break
        met = counted(self.kinds.count("fold"), "fold")
        if branches := self.kinds.count("branch"):
            met += f", and {counted(branches, 'branch point')} whose other branches are not followed,"
        outcome = "closed" if self.is_closed else "left the range or the box"
        message = f"The path has {outcome}, with {met} on the way. Other solutions may lie apart from it."
        return self.failures[0] if self.failures else Ending(Status.CONVERGED, message)

    def _branch(self, cell: Cell, point: PathPoint, branch: int, sense: float) -> Iterator[FilledStep]:
        first, start, rise = cell, point, sense
        news = f"The path is followed {'the other way ' * branch}from the first solution: {self._place(cell, point.u)}."
        yield FilledStep(
            x=point.u[: self.task.problem.size],
            t=point.t,
            point=cell.seen(point, sense),
            news=news,
            **self._fields(cell, point, branch),
        )
        while True:
            path = Tracker(cell.curve, point, self.longest, cell.limits, first=self.longest)
            path.start = start if cell.pieces == first.pieces else point  # so that it sees a closed loop
            onward = None
            for segment in path:
                end, corners = segment.end, [point, *[segment.end] * (segment.edge is not None)]
                # A fold of the cell's own curve that is right on a corner is judged with that corner.
                specials = (
                    each
                    for each in segment.specials
                    if all(cell.curve.length(each.point.u - corner.u) > 1e-6 for corner in corners)
                )
                step = self._step(cell, segment._replace(specials=tuple(specials)), branch, sense)
                rise = -_rise_of(cell, end.reversed()) or rise
                if (j := -1 if segment.edge is None else segment.edge - len(step.x)) in range(len(cell.pieces)):
                    onward = self._way_on(cell, end, j)
                    if not onward:
                        self._no_way_on(cell, end.u)
                    step = self._at_corner(step, cell, end, onward, rise)
                self.kinds += [special.kind for special in step.specials]
                self.is_closed = segment.is_closed
                yield step
                if self._has_failed(cell, segment, cell.u_of(start.u)):
                    return
            if stuck := path.stuck:
                self.failures.append(
                    broken_off(stuck._replace(at=cell.seen(stuck.at, sense), units=cell.u_of(stuck.units)), self.name)
                )
            if not onward:
                return
            cell, point = onward

    def _way_on(self, cell: Cell, end: PathPoint, j: int) -> tuple[Cell, PathPoint] | None:
        """Past switch j. Several paths may meet at a corner, and to take one twice would be to go round for ever."""
        self.travelled[cell.pieces].append(end.reversed())
        edge = self.task.problem.size + j
        way = 1 if end.u[edge] == cell.limits.high[edge] else -1
        following, w = cell.beyond(end.u, j, way)
        onward = following.entered(w, way * np.eye(len(w))[edge])
        if not onward or not self._is_new(*onward):
            onward = next((each for each in following.ways_from(w) if self._is_new(*each)), None)
        if onward:
            self.travelled[onward[0].pieces].append(onward[1])
        return onward

    def _is_new(self, cell: Cell, point: PathPoint) -> bool:
        return not any(
            cell.curve.length(point.u - old.u) < 1e-7 and cell.curve.normal(point.tangent) @ old.tangent > 0
            for old in self.travelled[cell.pieces]
        )

    def _step(self, cell: Cell, segment: Segment, branch: int, sense: float) -> FilledStep:
        """As it is seen in (x, a)."""
        advance, end, news = segment.advance, cell.seen(segment.end, sense), ""
        advance = replace(
            advance,
            curve=replace(advance.curve, units=cell.u_of(advance.curve.units)),
            origin=cell.seen(advance.origin, sense),
            arrival=cell.seen(advance.arrival, sense),
            corrections=tuple(map(cell.u_of, advance.corrections)),
            refusals=tuple(Refusal(cell.u_of(guess), reason) for guess, reason in advance.refusals),
        )
        specials = tuple(SpecialPoint(each.kind, cell.seen(each.point, sense)) for each in segment.specials)
        if segment.edge is not None:
            news = f"The path ends on the edge of the range or the box: {self._place(cell, segment.end.u)}."
        elif segment.is_closed:
            news = "This step passed through the first solution: the path is a closed loop."
        fields = self._fields(cell, segment.end, branch)
        return FilledStep(x=end.x, t=end.t, point=end, advance=advance, specials=specials, news=news, **fields)

    def _at_corner(
        self, step: FilledStep, cell: Cell, end: PathPoint, onward: tuple[Cell, PathPoint] | None, rise: float
    ) -> FilledStep:
        change = int(onward[0].on_riser.sum() - cell.on_riser.sum()) if onward else 0
        what = (
            "a jump begins, which is filled in" if change > 0 else "a jump ends" if change else "the formula switches"
        )
        news = f"The step is cut short at {self._place(cell, end.u)}, where {what}."
        if not onward or _rise_of(*onward) * rise >= 0 or step.point is None:
            return replace(step, news=news)
        specials = (*step.specials, SpecialPoint("fold", step.point))
        return replace(step, specials=specials, news=f"{news} There {self.name} turns back: this corner is a fold.")

    def _has_failed(self, cell: Cell, segment: Segment, start: Vector) -> bool:
        before, u, units = cell.u_of(segment.advance.origin.u), cell.u_of(segment.end.u), cell.u_of(cell.curve.units)
        if (abs(u - start) > FAR * np.maximum(units, 1)).any():
            message = f"The path runs off to infinity, through {self._place(cell, segment.end.u)}. Give a box."
            self.failures.append(Ending(Status.DIVERGED, message))
            return True
        # Such as |x|/x: a jump that is no switch. The ends of the step are left out, as they may be corners.
        suspects = [each for each in self.task.problem.functions if "abs" in each.kinds and "divide" in each.kinds]
        inner = before + np.array([[1e-6], [1 - 1e-6]]) * (u - before)
        if cell.on_riser.any() or self.task.oracle.counted(first_jump)(suspects, inner[0], inner[1]) is None:
            return False
        message = (
            f"The equations jump before {self._place(cell, segment.end.u)}. To fill that, write it with if or sign."
        )
        self.failures.append(Trouble(Status.STALLED, message, u[:-1]))
        return True

    def _no_way_on(self, cell: Cell, w: Vector) -> None:
        message = f"No single path leaves {self._place(cell, w)}. Start elsewhere, or make the problem less symmetric."
        self.failures.append(Trouble(Status.STALLED, message, cell.u_of(w)[:-1]))

    def _first_solution(self) -> tuple[Cell, Vector]:
        problem, oracle, sweep = self.task.problem, self.task.oracle, self.task.problem.sweep
        box = problem.box or Box(np.full(problem.size, -np.inf), np.full(problem.size, np.inf))
        region = Box(np.append(box.low, sweep.low), np.append(box.high, sweep.high))

        def solution_near(u: Vector) -> tuple[Cell, Vector] | None:
            units = box.widths if problem.box else natural_units(u[:-1], oracle.jacobian(u), sweep.width)
            units = np.append(
                units if problem.box else np.maximum(units, units.max() * (1 if problem.vectors else 0.01)), sweep.width
            )
            return Cell.at(self.switched, oracle, region, units, u).solution_near(u)

        found = solution_near(np.append(problem.start, sweep.begin))
        with suppress(Halt):
            found = found or solution_near(first_solution(self.task))
        oracle.check_clock()
        if not found or norm((x := found[1][: problem.size]) - box.project(x)) > 1e-12 * max(1.0, norm(x)):
            where = (
                f"{vector(problem.start)} with {self.name} = {number(sweep.begin)}{', in the box' * bool(problem.box)}"
            )
            raise Halt(
                Trouble(Status.STALLED, f"No solution was found near the start {where}. Move it.", problem.start)
            )
        return found

    def _fields(self, cell: Cell, point: PathPoint, branch: int) -> dict[str, Any]:
        with self.task.oracle.uncounted():
            value = norm(cell.curve.residual(point.u)[: self.task.problem.size])
        on_jump = bool(cell.on_riser.any())
        return {"value": value, "branch": branch, "name": self.name, "is_answer": not branch, "on_jump": on_jump}

    def _place(self, cell: Cell, w: Vector) -> str:
        *x, t = tidy(cell.u_of(w), cell.u_of(cell.curve.units))
        return f"{vector(x)} at {self.name} = {number(t)}"


def _rise_of(cell: Cell, point: PathPoint) -> float:
    """Which way a goes from here: by the tangent, or if that is level, by a short step."""
    unit = cell.curve.units[-1]
    if abs(point.rise) > 1e-6 * unit:
        return point.rise
    change = float(correct(cell.curve, point.u + 1e-3 * point.tangent, point.tangent).points[-1][-1]) - point.t
    return change if abs(change) > 1e-13 * unit else 0.0
