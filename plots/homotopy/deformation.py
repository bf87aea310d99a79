"""Equations that change from step to step: their graph in one unknown, their zero curves in two."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plots.geometry import thinned, zero_curves
from plots.homotopy.marks import AFTER_CORRECTION, level, upright
from plots.program import Program
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function

MOVING = Style("line", "model", width=2.5)
TARGET = Style("line", "ink", width=1.75, opacity=0.8, named=True)
EARLIER_GRAPHS = Style("line", "model", width=1, opacity=0.25, enter="appear")
ZERO = Style("line", "muted", width=1.5, named=False)
EARLIER_GRAPHS_APART = 0.04  # in t, at least
EQUATIONS = (replace(MOVING, tone="best"), replace(MOVING, tone="ink", dash="dash"))
NAMES = ("equation 1", "equation 2")
GRAPH_POINTS = 400
GRID_BUDGET = 1.2e6  # points, over all the steps


@dataclass(frozen=True)
class Deformation:
    on_grid: Callable[..., Callable[[float], Sequence[Matrix]]]  # given coordinates, each equation's values for any t
    times: Sequence[float]  # one for each step
    line: str  # of the pseudocode, at which the equations change
    name: str
    goal: tuple[str, float] | None = None  # what they turn into, and when
    programs: Callable[[float], Sequence[Program | None]] | None = None  # the same for the player, to zoom in on

    def program(self, t: float, equation: int = 0) -> Program | None:
        return self.programs(t)[equation] if self.programs else None

    def look(self, look: Style) -> Style:
        """It moves in step with its root."""
        return replace(look, delay=AFTER_CORRECTION) if self.line == "correct" else look

    def frames(self, scene: Scene) -> Iterator[tuple[int, float]]:
        return ((scene.frame(k, self.line), t) for k, t in enumerate(self.times))


def ticks(axis: Axis, count: int) -> Vector:
    return np.linspace(axis.low, axis.high, count)


def is_squarish(axes: Sequence[Axis]) -> bool:
    return bool(1 / 2 <= (axes[0].high - axes[0].low) / (axes[1].high - axes[1].low) <= 2)


def outline(x: Vector, heights: Vector, axis: Axis) -> Matrix:
    """A graph with few points, broken where it leaps across the whole view, as at a pole."""
    points, span = np.column_stack([x, heights]), axis.high - axis.low
    leaps = np.flatnonzero((abs(np.diff(heights)) > span) & (heights[1:] * heights[:-1] < 0))
    if leaps.size or not np.isfinite(heights).all():
        return np.insert(points, leaps + 1, np.nan, axis=0)
    return thinned(points, np.array([np.ptp(x), span]))


def heights_around_zero(title: str, values: Matrix) -> Axis:
    """The far ends of a steep graph would only flatten the part near its roots."""
    values = values[abs(values) < 1e100]
    reach = 1.5 * float(np.quantile(abs(values), 0.7)) if values.size else 0.0
    low, high = max(values.min(initial=0), -reach or -np.inf), min(values.max(initial=0), reach or np.inf)
    return Axis(title, *padded(min(low, -0.15 * high), max(high, -0.15 * low)))


def moving_graph(
    scene: Scene, axis: Axis, deformation: Deformation, slot: str = "beside", sideways: bool = False
) -> Panel:
    """Drawn `sideways`, it has x upright, as a diagram beside it has."""
    x = ticks(axis, GRAPH_POINTS)
    at, goal = deformation.on_grid(x), deformation.goal
    ends = [*deformation.times[:1], goal[1]] if goal else [min(deformation.times), max(deformation.times)]
    heights = heights_around_zero("", np.array([at(t)[0] for t in ends]))
    panel = scene.add(Panel("Graph", "main" if slot == "main" else "beside", (axis, heights)))
    if sideways:
        panel.axes = (replace(heights, title="F"), axis)
    panel.layer("0", ZERO).add(upright(axis, 0) if sideways else level(axis))
    if goal:
        panel.layer(goal[0], TARGET).add(outline(x, at(goal[1])[0], heights), graph=deformation.program(goal[1]))
    kept: list[float] = []
    earlier = panel.layer("earlier graphs", EARLIER_GRAPHS)
    moving = panel.layer(deformation.name, deformation.look(MOVING))
    for frame, t in deformation.frames(scene):
        points = outline(x, at(t)[0], heights)[:, :: -1 if sideways else 1]
        moving.replace(points, frame, graph=None if sideways else deformation.program(t))
        if goal and abs(t - 0.5) < 1 and all(abs(t - other) > EARLIER_GRAPHS_APART for other in kept):
            kept.append(t)
            earlier.add(points, frame + 1)
    return panel


def moving_zero_curves(scene: Scene, panel: Panel, deformation: Deformation, names: Sequence[str] = NAMES) -> None:
    count = int(np.clip(np.sqrt(GRID_BUDGET / max(1, len(deformation.times))), 25, 121))
    if deformation.program(0.0, 0) and deformation.program(0.0, 1):  # then only exported figures use the samples
        count = min(count, 61)
    x, y = ticks(panel.axes[0], count), ticks(panel.axes[1], count)
    at, moving = deformation.on_grid(x, y[:, None]), []
    for i, (name, look) in enumerate(zip(names, EQUATIONS, strict=True)):
        moving.append(panel.layer(name, deformation.look(look)))
        if goal := deformation.goal:
            final = panel.layer(f"{goal[0]}: {name}", replace(look, width=1.25, opacity=0.5, named=i == 0))
            final.add(zero_curves(x, y, at(goal[1])[i]), zeros=deformation.program(goal[1], i))
    for frame, t in deformation.frames(scene):
        for i, (layer, values) in enumerate(zip(moving, at(t), strict=False)):
            layer.replace(zero_curves(x, y, values), frame, zeros=deformation.program(t, i))


def mark_zero_curves(panel: Panel, functions: Sequence[Function], names: Sequence[str] = NAMES) -> None:
    x, y = ticks(panel.axes[0], 161), ticks(panel.axes[1], 161)
    for function, name, look in zip(functions, names, EQUATIONS, strict=True):
        curves = zero_curves(x, y, function.values(x, y[:, None]))
        panel.layer(name, replace(look, width=1.5)).add(curves, zeros=Program.of(function))
