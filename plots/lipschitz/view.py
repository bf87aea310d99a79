"""The graph in one variable, or the map in more, with the marks that look alike on both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plots import style
from plots.landscape import Landscape
from plots.progress import mark_points
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.lipschitz.parts.lipschitz_constant import TooSteep
from solvers.methods.lipschitz.parts.records import Point
from solvers.methods.lipschitz.parts.rounds import RoundStep

RULED_OUT_ON_MAP = Style("box", "model", width=0.75, fill=0.26, opacity=0.4, enter="fade", delay=0.5)
SMALL_POINTS = replace(style.EARLIER_POINTS, size=3.5)
MOST_OUTLINES = 500  # more would blur together, and slow the player
NEW_POINTS = replace(style.NEW_POINT, size=8, flagged=False)


@dataclass(frozen=True)
class View:
    land: Landscape
    panel: Panel

    @classmethod
    def of(cls, scene: Scene, room_below: float = 0.12, uses_start: bool = True) -> "View":
        land = Landscape.of(scene, min(scene.result.problem.size, 2))
        panel = land.graph(room_below) if len(land.along) == 1 else land.map()
        if not uses_start:  # so a click has nothing to move
            panel.axes = tuple(replace(axis, unknown=None) for axis in panel.axes)
        return cls(land, panel)

    @property
    def scene(self) -> Scene:
        return self.land.scene

    @property
    def is_graph(self) -> bool:
        return len(self.land.along) == 1

    @property
    def ruled_out(self) -> Style:
        if self.is_graph:
            return style.RULED_OUT
        return RULED_OUT_ON_MAP if len(self.scene.result.steps) <= MOST_OUTLINES else replace(RULED_OUT_ON_MAP, width=0)

    @property
    def ruled_out_name(self) -> str:
        first = self.scene.result.steps[0]
        return "ruled out" if first.proved else f"ruled out if {first.symbol} is large enough"

    def place(self, x: Vector | Matrix, value: float | Vector) -> Matrix:
        """Points of the graph, or their places on the map."""
        return np.column_stack([x.reshape(-1), np.ravel(value)]) if self.is_graph else self.land.flat(x)

    def outline(self, low: Vector, high: Vector, shadow: bool = False) -> Matrix:
        """Two corners of a box: a strip across a graph. No rows if it misses the slice, unless its shadow will do."""
        if self.is_graph:
            bottom, top = self.panel.axes[1].beyond
            return np.array([[low[0], bottom], [high[0], top]])
        if self.land.is_slice and not shadow and not Box(low[2:], high[2:]).holds(self.land.focus[2:]):
            return np.empty((0, 2))
        return np.array([low[:2], high[:2]])

    def mark_points(self) -> None:
        mark_points(self.scene, self.panel, lambda step: self.place(step.x, step.value), self.land.is_slice)
        if not self.is_graph:  # there are hundreds, and they must not hide what lies between them
            next(layer for layer in self.panel.layers if layer.style is style.EARLIER_POINTS).style = SMALL_POINTS

    def mark_rounds(self, steps: Sequence[RoundStep]) -> None:
        """For steps that ask for several values."""
        shadows = " (shadows on the slice)" * self.land.is_slice
        earlier = self.panel.layer("earlier points", SMALL_POINTS)
        newest = self.panel.layer(f"new points{shadows}", NEW_POINTS, line="ask")
        best, record = self.panel.layer("best so far", style.BEST_POINT), np.inf
        for k, step in enumerate(steps):
            points, frame = self.place(step.points, step.values), self.scene.frame(k, "ask")
            newest.add(points, frame, self.scene.after(k))
            earlier.add(points, self.scene.after(k))
            if step.value < record:
                record = step.value
                best.replace(self.place(step.x, step.value), frame)

    def mark_tips(self, name: str, tips: Sequence[Point | None], line: str = "tip") -> None:
        layer = self.panel.layer(name, style.NEXT_POINT, line=line)
        for k, tip in enumerate(tips):
            layer.replace(tip and self.place(*tip), self.scene.frame(k, line))

    def mark_ending(self) -> None:
        ending, last = self.scene.result.ending, self.scene.last_frame
        if isinstance(ending, TooSteep):
            chord = np.vstack([self.place(*ending.first), self.place(*ending.second)])
            self.panel.layer("steeper than K", style.TROUBLE_LINE).add(chord, last)
        self.land.mark_trouble(self.panel)
