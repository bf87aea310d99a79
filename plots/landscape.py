"""The objective as a backdrop: its graph in one variable, its contour map or surface in two, a slice in more."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.constraints import drape_constraints, shade_constraints
from plots.program import Program
from plots.ranges import bulk, contour_levels, graph_range, padded, region_around
from plots.scene import Axis, Field, Panel, Scene
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Trouble
from solvers.formula import Function
from solvers.problems import Optimization

GRAPH_POINTS = 1200
MAP_POINTS = 81
SURFACE_POINTS = 49


@dataclass(frozen=True)
class Landscape:
    """The line or plane through `focus` along one or two of the unknowns. With no others, it is the whole space."""

    scene: Scene
    problem: Optimization
    region: Box  # in all the unknowns
    focus: Vector  # the best point of the run
    along: list[int]

    @classmethod
    def of(cls, scene: Scene, dimensions: int) -> "Landscape":
        problem, steps = scene.result.problem, scene.result.steps
        assert isinstance(problem, Optimization)
        region = problem.box or region_around(np.array([problem.start, *(step.x for step in steps)]))
        best = problem.answer(steps, scene.result.ending).get("x", problem.start)
        return cls(scene, problem, region, region.project(best), list(range(dimensions)))

    @property
    def is_slice(self) -> bool:
        return len(self.along) < self.problem.size

    @property
    def window(self) -> Box:
        return Box(self.region.low[self.along], self.region.high[self.along])

    @property
    def domain(self) -> Box | None:
        return self.window if self.problem.box else None

    @property
    def everywhere(self) -> Box:
        """For a mark that has no end, such as a half-plane. Without a box, a picture shows more than the window."""
        return self.domain or Box(self.window.low - 3 * self.window.widths, self.window.high + 3 * self.window.widths)

    def flat(self, x: Vector | Matrix) -> Vector:
        """The coordinates of a point, or of its shadow on the slice."""
        return x.take(self.along, axis=-1)

    def placed(self, points: Matrix) -> Matrix:
        """Points of the slice, in all the unknowns."""
        full = np.tile(self.focus, (len(points), 1))
        full[:, self.along] = points
        return full

    def values(self, function: Function, *coordinates: ArrayLike) -> Matrix:
        given = dict(zip(self.along, coordinates, strict=True))
        return function.values(*(given.get(i, fixed) for i, fixed in enumerate(self.focus)))

    def program(self, function: Function) -> Program | None:
        return Program.of(function, self.along, self.focus)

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
        shade_constraints(panel, self.problem.constraints, self.values, on_line=True, program=self.program)
        curve = panel.layer("f on the slice" if self.is_slice else "f", style.FUNCTION)
        curve.add(self._unjoined(x, heights, axes[1]), graph=self.program(self.problem.objective))
        return panel

    def map(self, margin: float = 0.03) -> Panel:
        field = self._field(MAP_POINTS)
        ratio = self.window.widths[0] / self.window.widths[1]
        axes = (self._axis(0, margin), self._axis(1, margin))
        panel = self.scene.add(Panel(self._title("Map"), "main", axes, field, true_angles=bool(1 / 4 <= ratio <= 4)))
        panel.follow, panel.domain = True, self.domain
        if self.problem.box:
            panel.layer("box", style.BOX).add([self.window.low, self.window.high])
        shade_constraints(panel, self.problem.constraints, self.values, program=self.program)
        return panel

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
        names = " and ".join(self.problem.variables[i] for i in self.along)
        return f"Slice along {names}"

    def _axis(self, i: int, margin: float) -> Axis:
        title = self.problem.variables[i]
        if self.is_slice and i == 0:
            title += " (the rest as at the best point)"
        return Axis(title, *padded(self.region.low[i], self.region.high[i], margin, margin), unknown=i)

    def _value_axis(self, low: float, high: float) -> Axis:
        return Axis("f", low, high, sign=self.problem.sense)

    def _ticks(self, i: int, count: int, refined: bool = True) -> Vector:
        """Even samples, and finer ones near the best point, where people zoom in."""
        low, high = self.region.low[i], self.region.high[i]
        even = np.linspace(low, high, count)
        if not refined:
            return even
        offsets = (high - low) / count * 0.62 ** np.arange(1, 8)
        near = self.focus[i] + np.concatenate([-offsets, [0], offsets])
        near = near[(low < near) & (near < high)]
        return np.union1d(even, near[abs(near[:, None] - even).min(axis=1) > 1e-4 * (high - low)])

    def _field(self, count: int) -> Field:
        sense, objective = self.problem.sense, self.problem.objective
        x, y = (self._ticks(i, count) for i in self.along)
        even_x, even_y = (self._ticks(i, 41, refined=False) for i in self.along)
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
