"""The objective as a backdrop: its graph in one variable, its contour map or surface in two, a plane in more."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.constraints import drape_constraints, shade_constraints
from plots.geometry import clip, corners
from plots.many.plane import Plane
from plots.program import Program
from plots.ranges import bulk, contour_levels, graph_range, padded, region_around
from plots.scene import Axis, Field, Panel, Scene
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Trouble
from solvers.core.result import Result
from solvers.formula import Function
from solvers.formula.arrays.function import ArrayFunction, function_of, gathered
from solvers.formula.arrays.nodes import node
from solvers.formula.python.function import BlackBox
from solvers.problems import Optimization
from solvers.problems.optimization import Restriction

GRAPH_POINTS = 1200
MAP_POINTS = 81
SURFACE_POINTS = 49
MOST_OPERATIONS = 5e8  # for one backdrop of an array formula
MOST_ROWS = 8  # of a vector constraint that are drawn one by one
MOST_SIDES = 60


@dataclass(frozen=True)
class Landscape:
    """The line or plane through `focus` along one or two of the unknowns. With no others, it is the whole space.

    With many unknowns it is the `plane` of the path instead.
    """

    scene: Scene
    problem: Optimization
    region: Box  # in all the unknowns
    focus: Vector  # the best point of the run
    along: list[int]
    plane: Plane | None = None
    view: Box | None = None  # in that plane's coordinates

    @classmethod
    def of(cls, scene: Scene, dimensions: int, may_tilt: bool = True) -> "Landscape":
        """A picture that is made of boxes must keep to the axes, so it may not tilt."""
        problem, steps = scene.result.problem, scene.result.steps
        assert isinstance(problem, Optimization)
        region = problem.box or region_around(np.array([problem.start, *(step.x for step in steps)]))
        best = problem.answer(steps, scene.result.ending).get("x", problem.start)
        land = cls(scene, problem, region, region.project(best), list(range(dimensions)))
        return land.tilted_to([scene.result]) if may_tilt else land

    def tilted_to(self, results: Sequence[Result]) -> "Landscape":
        """In three named unknowns a slice is still easy to read, and the start can be dragged on it."""
        if len(self.along) < 2 or self.problem.size <= (2 if self.problem.vectors else 3):
            return self
        paths = [np.array([each.problem.start, *(step.x for step in each.steps)]) for each in results]
        plane = Plane.of(np.vstack(paths), self.focus)
        views = [region_around(path @ plane.basis) for path in paths]
        ends = np.vstack([self.focus @ plane.basis, *(end for view in views for end in (view.low, view.high))])
        middle, half = (ends.min(axis=0) + ends.max(axis=0)) / 2, np.ptp(ends, axis=0).max() / 2
        return replace(self, plane=plane, view=Box(middle - half, middle + half))

    @property
    def is_slice(self) -> bool:
        return len(self.along) < self.problem.size

    @property
    def window(self) -> Box:
        return self.view or Box(self.region.low[self.along], self.region.high[self.along])

    @property
    def domain(self) -> Box | None:
        return self.window if self.problem.box and not self.plane else None

    @property
    def everywhere(self) -> Box:
        """For a mark that has no end, such as a half-plane. Without a box, a picture shows more than the window."""
        return self.domain or self.window.widened(3)

    def flat(self, x: Vector | Matrix) -> Vector:
        """The coordinates of a point, or of its shadow on the slice."""
        return x @ self.plane.basis if self.plane else x.take(self.along, axis=-1)

    def placed(self, points: Matrix) -> Matrix:
        """Points of the slice, in all the unknowns."""
        if self.plane:
            return self.focus + (points - self.flat(self.focus)) @ self.plane.basis.T
        full = np.tile(self.focus, (len(points), 1))
        full[:, self.along] = points
        return full

    def marked(self, points: Matrix) -> Matrix:
        """Where points are drawn: on the graph of f if it has one unknown, and otherwise on the map."""
        if self.problem.size > 1:
            return self.flat(points)
        return np.column_stack([points, self.problem.objective.values(*points.T)])

    def values(self, function: Function, *coordinates: ArrayLike) -> Matrix:
        if self.plane and isinstance(function, BlackBox):  # as a function of two, it can be sketched
            return function.seen_through(lambda u: self.placed(u[None])[0], ("u", "v")).values(*coordinates)
        if self.plane:
            grid = np.stack(np.broadcast_arrays(*coordinates), axis=-1)
            return function.values(*np.moveaxis(self.placed(grid), -1, 0))
        given = dict(zip(self.along, coordinates, strict=True))
        return function.values(*(given.get(i, fixed) for i, fixed in enumerate(self.focus)))

    def program(self, function: Function) -> Program | None:
        return None if self.plane else Program.of(function, self.along, self.focus)

    def graph(self, room_below: float = 0.12) -> Panel:
        """`room_below`, a share of f's range, is for a model under the graph."""
        # With the method's own points among the samples, they lie on the curve however far one zooms in.
        visited = [step.x[0] for step in self.scene.result.steps[:GRAPH_POINTS] if self.region.holds(step.x)]
        x = np.union1d(self._ticks(0, GRAPH_POINTS), visited)
        heights = self.values(self.problem.objective, x)
        low, high = graph_range(self.values(self.problem.objective, self._ticks(0, GRAPH_POINTS, refined=False)))
        lowest = self.problem.objective.value(self.focus)
        if low - 1e3 * (high - low) < lowest < low and not isinstance(self.scene.result.ending, Trouble):
            low = lowest  # a narrow well is no spike to be left out
        axes = (self._axis(0, 0.02), self._value_axis(*padded(low, high, room_below, 0.08)))
        panel = self.scene.add(Panel(self._title("Graph"), "main", axes, follow=not self.is_slice, domain=self.domain))
        shade_constraints(panel, self._limits, self.values, on_line=True, program=self.program)
        curve = panel.layer("f on the slice" if self.is_slice else "f", style.FUNCTION)
        curve.add(self._unjoined(x, heights, axes[1]), graph=self.program(self.problem.objective))
        return panel

    def map(self, margin: float = 0.03) -> Panel:
        field = self._field(MAP_POINTS)
        ratio = self.window.widths[0] / self.window.widths[1]
        axes = (self._axis(0, margin), self._axis(1, margin))
        panel = self.scene.add(Panel(self._title("Map"), "main", axes, field, true_angles=bool(1 / 4 <= ratio <= 4)))
        panel.follow, panel.domain = True, self.domain
        panel.basis = self.plane.basis if self.plane else None
        if self.problem.box and self.plane:
            panel.layer("box", replace(style.BOX, shape="area")).add(self._section(self.problem.box))
        elif self.problem.box:
            panel.layer("box", style.BOX).add([self.window.low, self.window.high])
        shade_constraints(panel, self._limits, self.values, program=self.program)
        return panel

    def _section(self, box: Box) -> Matrix:
        """Where the plane passes through the box."""
        polygon = corners(self.everywhere)
        for _ in range(MOST_SIDES):
            excess = np.hstack([self.placed(polygon) - box.high, box.low - self.placed(polygon)])
            if not excess.max(initial=0) > 1e-9 * box.widths.max():
                break
            polygon = clip(polygon, excess[:, excess.max(axis=0).argmax()])
        return polygon

    @property
    def _limits(self) -> list[Restriction]:
        """The rows of a vector inequality as one. A path keeps to its equalities, so they hold all over its plane."""
        found, place, constraints = [], 0, self.problem.constraints
        for function, size in gathered([each.function for each in constraints]):
            own, place = constraints[place : place + size], place + size
            if size > MOST_ROWS and not own[0].equality:
                worst = function_of(node("largest", function.expression), function.variables, function.constants)
                found.append(Restriction(worst, equality=False))
            elif not (own[0].equality and (self.plane or size > MOST_ROWS)):
                found += own
        return found

    def surface(self, room_below: float = 0.05) -> Panel:
        field = self._field(SURFACE_POINTS)
        heights = self.problem.sense * field.z[abs(field.z) < np.inf]
        low, high = bulk(heights)
        if heights.size:  # steep corners would leave the valley, where everything happens, looking flat
            high = min(high, low + 3 * (float(np.median(heights)) - low)) if np.median(heights) > low else high
        axes = (self._axis(0, 0), self._axis(1, 0), self._value_axis(*padded(low, high, room_below, 0.02)))
        panel = self.scene.add(Panel("Surface", "main", axes, field))
        drape_constraints(panel, self.problem.constraints, self.values, self.problem.objective)
        return panel

    def mark_trouble(self, panel: Panel) -> None:
        """Show the place that ended the run, if one did."""
        ending, last = self.scene.result.ending, self.scene.last_frame
        if not isinstance(ending, Trouble):
            return
        if len(self.along) == 2:
            panel.layer("where it failed", style.TROUBLE).add(self.flat(ending.at), last)
        else:
            panel.layer("where it failed", style.TROUBLE_LINE).add(
                [(ending.at[0], y) for y in panel.axes[1].beyond], last
            )

    def _title(self, kind: str) -> str:
        if not self.is_slice:
            return kind
        if self.plane:
            return "Plane of the path"
        names = " and ".join(self.problem.variables[i] for i in self.along)
        return f"Slice along {names}"

    def _axis(self, i: int, margin: float) -> Axis:
        if self.plane:
            return Axis(self.plane.titles[i], *padded(self.window.low[i], self.window.high[i], margin, margin))
        title = self.problem.variables[i]
        if self.is_slice and i == 0:
            title += " (the rest as at the best point)"
        return Axis(title, *padded(self.region.low[i], self.region.high[i], margin, margin), unknown=i)

    def _value_axis(self, low: float, high: float) -> Axis:
        return Axis("f", low, high, sign=self.problem.sense)

    def _ticks(self, i: int, count: int, refined: bool = True) -> Vector:
        """Even samples, and finer ones near the best point, where people zoom in."""
        low, high = self.window.low[i], self.window.high[i]
        even = np.linspace(low, high, count)
        if not refined:
            return even
        offsets = (high - low) / count * 0.62 ** np.arange(1, 8)
        near = self.flat(self.focus)[i] + np.concatenate([-offsets, [0], offsets])
        near = near[(low < near) & (near < high)]
        return np.union1d(even, near[abs(near[:, None] - even).min(axis=1) > 1e-4 * (high - low)])

    def _field(self, count: int) -> Field:
        sense, objective = self.problem.sense, self.problem.objective
        if isinstance(objective, ArrayFunction):
            count = int(np.clip((MOST_OPERATIONS / objective.operations) ** 0.5, 21, count))
        x, y = (self._ticks(i, count) for i in self.along)
        even_x, even_y = (self._ticks(i, min(count, 41), refined=False) for i in self.along)
        levels = contour_levels(sense * self.values(objective, even_x, even_y[:, None]), sense)
        program = self.program(objective)
        return Field(x, y, sense * self.values(objective, x, y[:, None]), levels, "f", program and program.times(sense))

    def _unjoined(self, x: Vector, heights: Vector, axis: Axis) -> Matrix:
        """The graph, broken at poles and jumps: where halving an interval does not shrink the change across it."""
        suspects = np.flatnonzero(abs(np.diff(heights)) > 0.02 * (axis.high - axis.low))
        left, right = x[suspects], x[suspects + 1]
        at_left, at_right = heights[suspects], heights[suspects + 1]
        for _ in range(30 if len(suspects) else 0):
            middle = (left + right) / 2
            at_middle = self.values(self.problem.objective, middle)
            is_left = abs(at_middle - at_left) > abs(at_right - at_middle)
            left, at_left = np.where(is_left, left, middle), np.where(is_left, at_left, at_middle)
            right, at_right = np.where(is_left, middle, right), np.where(is_left, at_middle, at_right)
        breaks = suspects[~(abs(at_right - at_left) < 0.01 * (axis.high - axis.low))]
        return np.insert(np.column_stack([x, heights]), breaks + 1, np.nan, axis=0)
