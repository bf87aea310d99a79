"""Arclength continuation on a graph whose jumps are filled in: along each cell, and round the corner into the next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Refusal, Segment
from solvers.methods.homotopy.parts.continuation.path_step import broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.laws.cells import Cell
from solvers.methods.homotopy.parts.laws.contact import contact_remark, contact_report
from solvers.methods.homotopy.parts.laws.first_point import first_filled_solution
from solvers.methods.homotopy.parts.laws.junctions import Junctions, Way
from solvers.methods.homotopy.parts.laws.switches import Switched
from solvers.methods.homotopy.parts.linear_algebra import norm, tidy
from solvers.methods.homotopy.parts.parametric.branch_switching import ways_from
from solvers.methods.homotopy.parts.parametric.diagram import FAR, BranchStep
from solvers.methods.homotopy.parts.parametric.jumps import first_jump
from solvers.problems.varied import VariedEquations

MOST_AT_ONCE = 4  # switches at one corner: with more, the cells that meet there are too many to search
MOST_BRANCHES = 20


@dataclass(frozen=True, kw_only=True)
class FilledStep(BranchStep):
    fills_jumps = True
    on_jump: bool = False  # did the way here run along a filled jump?
    contact_forces: Vector | None = None

    def report(self) -> dict[str, Any]:
        return super().report() | {"on_jump": self.on_jump} | contact_report(self.contact_forces)

    def remark(self) -> str:
        if self.on_jump:
            return ", along a jump that is filled in"
        return contact_remark(self.contact_forces) or super().remark()


class LoadPath:
    def __init__(self, task: Task[VariedEquations], switched: Switched, longest: float) -> None:
        self.task, self.switched, self.longest, self.name = task, switched, longest, task.problem.sweep.name
        self.failures: list[Ending] = []
        self.found: list[SpecialPoint] = []
        self.crowded = 0  # corners at which side branches were not sought
        self.is_closed = False
        self.first_cell, self.first_point = first_filled_solution(task, switched)
        self.junctions = Junctions(self.first_cell.u_of(self.first_cell.curve.units))

    def follow(self) -> Steps[BranchStep]:
        sweep = self.task.problem.sweep
        for way in (starts := self._ways_out(self.first_cell, self.first_point)):
            self.junctions.put_by(way)
        for count, way in enumerate(islice(self.junctions, MOST_BRANCHES), start=1):
            is_start, place = any(way is each for each in starts), self._place(way.cell, way.point.u)
            news = f"Back at the branch point, {place}, a new branch is taken up."
            if is_start:
                news = f"The path is followed {'the other way ' * (count > 1)}from the first solution: {place}."
            sense = np.sign(is_start * _rise_of(way.cell, way.point) or sweep.goal - sweep.begin)
            yield from self._branch(way, count - 1, float(sense), news)
        return self.failures[0] if self.failures else Ending(Status.CONVERGED, self._summary())

    def _summary(self) -> str:
        kinds = [each.kind for each in self.found]
        met, outcome = counted(kinds.count("fold"), "fold"), "closed" if self.is_closed else "left the range or the box"
        message = f"The path has {outcome}, with {met} on the way."
        if "branch" in kinds:
            met += f" and {counted(kinds.count('branch'), 'branch point')}"
            message = f"Every branch has closed, or has left the range or the box, with {met} in all."
        if any(self.junctions):
            message = f"Only {MOST_BRANCHES} branches are followed, with {met}. More leave those branch points."
        if self.crowded:
            corners = counted(self.crowded, "corner")
            message += f" At {corners} so many nodes switch at once that side branches were not sought."
        return f"{message} Other solutions may lie apart from {'these' if 'branch' in kinds else 'it'}."

    def _ways_out(self, cell: Cell, w: Vector) -> list[Way]:
        """Towards each end of the range. On a fold, or where the path is level, any way that stays in the range."""
        sweep = self.task.problem.sweep
        ends = sorted({sweep.low, sweep.high} - {w[-1]}, key=lambda end: end != sweep.goal)
        found = [cell.entered(w, np.sign(end - w[-1]) * np.eye(len(w))[-1]) for end in ends]
        ways = [Way(*each) for each in found if each and abs(each[1].rise) > 1e-9 * sweep.width]
        others = []
        if len(ways) < len(ends) or 0 < len(cell.at_limits(w)) <= MOST_AT_ONCE:
            others = [(Way(*each), _rise_of(*each)) for each in cell.ways_from(w)]
            ways += [way for way, rise in others if any(rise * (end - w[-1]) >= 0 for end in ends)]
        if others and not ways:
            message = f"Every path from the first solution, {self._place(cell, w)}, leaves the range at once."
            self.failures.append(
                Trouble(Status.STALLED, f"{message} Move the start, or widen the range.", cell.u_of(w)[:-1])
            )
        elif not ways:
            self._no_way_on(cell, w)
        return ways

    def _branch(self, way: Way, branch: int, sense: float, news: str) -> Iterator[FilledStep]:
        first, (cell, point, h) = way, way
        x, rise = point.u[: self.task.problem.size], _rise_of(cell, point)
        yield FilledStep(x=x, t=point.t, point=cell.seen(point, sense), news=news, **self._fields(cell, point, branch))
        while True:
            path = Tracker(cell.curve, point, self.longest, cell.limits, first=h or self.longest, seeks_branches=True)
            if cell.pieces == first.cell.pieces and not first.cell.at_limits(first.point.u):
                path.start = first.point  # so that it sees a closed loop
            onward = None
            for whole in path:
                segment, has_joined = self._through_branch_points(cell, point, whole)
                step, end = self._step(cell, segment, branch, sense), segment.end
                rise = -_rise_of(cell, end.reversed()) or rise
                if (j := -1 if segment.edge is None else segment.edge - len(step.x)) in range(len(cell.pieces)):
                    onward, step = self._round_corner(step, Way(cell, end), j, rise)
                elif has_joined:
                    step = replace(
                        step, news=f"The branch is back at {self._place(cell, end.u)}, beyond which it is drawn."
                    )
                elif segment.is_closed:
                    self.is_closed = self.junctions.take(first.reversed())
                yield replace(step, specials=tuple(filter(self._is_unknown, step.specials)))
                if has_joined or self._has_failed(cell, segment, first.cell.u_of(first.point.u)):
                    return
            if stuck := path.stuck:
                self.failures.append(
                    broken_off(stuck._replace(at=cell.seen(stuck.at, sense), units=cell.u_of(stuck.units)), self.name)
                )
            if not onward:
                return
            cell, point, h = onward

    def _through_branch_points(self, cell: Cell, entry: PathPoint, segment: Segment) -> tuple[Segment, bool]:
        """Their other branches are put by. It stops, and says so, at one beyond which the path is already drawn."""
        # A fold of the cell's own curve that is right on a corner is judged with that corner.
        corners, specials = [entry, *[segment.end] * (segment.edge is not None)], list[SpecialPoint]()
        for each in segment.specials:
            if any(cell.curve.length(each.point.u - corner.u) <= 1e-6 for corner in corners):
                continue
            if each.kind == "branch":
                self.junctions.take(Way(cell, each.point).reversed())
                if not self.junctions.take(Way(cell, each.point)):
                    return Segment(segment.advance, tuple(specials), each.point), True
                for side in ways_from(segment.advance.curve, each):
                    self.junctions.put_by(Way(cell, *side))
            specials.append(each)
        return segment._replace(specials=tuple(specials)), False

    def _is_unknown(self, special: SpecialPoint) -> bool:
        """If so, it is known from now on."""
        alike = (each for each in self.found if each.kind == special.kind)
        is_unknown = not any(self.junctions.is_same_place(each.point.u, special.point.u) for each in alike)
        self.found += [special] * is_unknown
        return is_unknown

    def _round_corner(self, step: FilledStep, arrival: Way, j: int, rise: float) -> tuple[Way | None, FilledStep]:
        """Past switch j. Several paths may meet at a corner: one is taken, and the others are put by."""
        cell, end, edge = arrival.cell, arrival.point, self.task.problem.size + j
        is_known = bool(self.junctions.taken_at(arrival.place))
        self.junctions.take(arrival.reversed())
        direction, at_once = 1 if end.u[edge] == cell.limits.high[edge] else -1, len(cell.at_limits(end.u))
        following, w = cell.beyond(end.u, j, direction)
        found = at_once > 1 and cell.straight_through(end.u)
        ways = [Way(*each) for each in [found or following.entered(w, direction * np.eye(len(w))[edge])] if each]
        is_searched = 1 < at_once <= MOST_AT_ONCE or not any(map(self.junctions.is_new, ways))
        ways += [Way(*each) for each in following.ways_from(w)] if is_searched else []
        # A side branch ends at a corner that is known, and leaves what is new there to others.
        onward = None if is_known and step.branch else next(filter(self.junctions.take, ways), None)
        has_sides = sum(map(self.junctions.put_by, ways)) > 0

        news = f"The step is cut short at {self._place(cell, end.u)}, where {self._change(cell, onward)}."
        kinds = []
        if onward and _rise_of(onward.cell, onward.point) * rise < 0:
            kinds, news = ["fold"], f"{news} There {self.name} turns back: this corner is a fold."
        if has_sides:
            kinds, news = [*kinds, "branch"], f"{news} Other branches leave it, and are followed later."
        if at_once > MOST_AT_ONCE:
            self.crowded += 1
            news += f" With {at_once} switches at once, side branches are not sought."
        if not onward and not is_known:
            self._no_way_on(cell, end.u)
        elif not onward:
            self.is_closed, news = True, f"The branch is back at the corner {self._place(cell, end.u)}, and ends."
        specials = [SpecialPoint(kind, step.point) for kind in kinds if step.point]
        return onward, replace(step, specials=(*step.specials, *specials), news=news)

    def _change(self, cell: Cell, onward: Way | None) -> str:
        after, names = onward.cell if onward else cell, self.task.problem.variables
        for is_changed, verbs in (
            (after.touches > cell.touches, ("meets an", "meet their")),
            (after.touches < cell.touches, ("leaves its", "leave their")),
        ):
            if nodes := [names[self.switched.obstacles[j].node] for j in np.flatnonzero(is_changed)]:
                who = " and ".join(nodes) if len(nodes) < 3 else counted(len(nodes), "node")
                return f"{who} {verbs[1]} obstacles" if nodes[1:] else f"{who} {verbs[0]} obstacle"
        change = int(after.on_riser.sum() - cell.on_riser.sum())
        return (
            "a jump begins, which is filled in" if change > 0 else "a jump ends" if change else "the formula switches"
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

    def _has_failed(self, cell: Cell, segment: Segment, start: Vector) -> bool:
        before, u, units = cell.u_of(segment.advance.origin.u), cell.u_of(segment.end.u), cell.u_of(cell.curve.units)
        if (abs(u - start) > FAR * np.maximum(units, 1)).any():
            message = f"The path seems to run off to infinity: it has reached {self._place(cell, segment.end.u)}."
            if abs(u[-1] - before[-1]) <= 1e-14 * units[-1]:
                message = (
                    f"At {self.name} = {number(u[-1])} the path is level, as on a flat part of a law: that one value "
                    f"has a whole line of solutions, which was followed as far as {vector(u[:-1])} without an end."
                )
            message += " Give a box, to end it there."
            self.failures.append(Ending(Status.DIVERGED, message))
            return True
        # Such as |x|/x: a jump that is no switch. The ends of the step are left out, as they may be corners.
        suspects = [each for each in self.task.problem.functions if "abs" in each.kinds and "divide" in each.kinds]
        inner = before + np.array([[1e-6], [1 - 1e-6]]) * (u - before)
        if (cell.on_riser > cell.touches).any() or self.task.oracle.counted(first_jump)(
            suspects, inner[0], inner[1]
        ) is None:
            return False
        message = (
            f"The equations jump before {self._place(cell, segment.end.u)}. To fill that, write it with if or sign."
        )
        self.failures.append(Trouble(Status.STALLED, message, u[:-1]))
        return True

    def _no_way_on(self, cell: Cell, w: Vector) -> None:
        message = f"No single path leaves {self._place(cell, w)}. Start elsewhere, or make the problem less symmetric."
        self.failures.append(Trouble(Status.STALLED, message, cell.u_of(w)[:-1]))

    def _fields(self, cell: Cell, point: PathPoint, branch: int) -> dict[str, Any]:
        with self.task.oracle.uncounted():
            value = norm(cell.curve.residual(point.u)[: self.task.problem.size])
        fields = {"on_jump": bool((cell.on_riser > cell.touches).any()), "contact_forces": cell.contact_forces(point.u)}
        return fields | {"value": value, "branch": branch, "name": self.name, "is_answer": not branch}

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
