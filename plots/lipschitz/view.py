"""The graph in one variable, or the map in more, with the marks that look alike on both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plots import style
from plots.charts.progress import mark_gap, mark_points
from plots.landscape import Landscape
from plots.lipschitz.refutation import Chord, refuting_chord
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.lipschitz.parts.records import Point
from solvers.methods.lipschitz.parts.rounds import RoundStep

RULED_OUT_ON_MAP = Style("box", "model", width=0.75, fill=0.26, opacity=0.4, enter="fade", delay=0.5)
SMALL_POINTS = replace(style.EARLIER_POINTS, size=3.5)
OPENING = {1: 5, 2: 9}  # by dimension: earlier steps are on the sides of the box, and show only parts of cones
LATEST_OPENING = 40
MOST_OUTLINES = 500  # more would blur together, and slow the player
NEW_POINTS = replace(style.NEW_POINT, size=8, flagged=False, framed=True)
NEW_MINORANT = Style("line", "ask", width=2.25, enter="grow")
EARLIER_MINORANTS = replace(style.EARLIER_CUTS, width=0.75, opacity=0.2)
QUESTION = Style("line", "next", width=1.5, dash="dot", enter="grow", named=False)
CHORD = Style("line", "alarm", width=3.5, enter="grow", named=False)
CHORD_ENDS = Style("dots", "alarm", size=11, flagged=True, named=False)
ALLOWED = Style("line", "alarm", width=1.5, dash="dash", enter="grow")


@dataclass(frozen=True)
class View:
    land: Landscape
    panel: Panel

    @classmethod
    def of(cls, scene: Scene, room_below: float = 0.12, uses_start: bool = True) -> "View":
        land = Landscape.of(scene, min(scene.result.problem.size, 2), may_tilt=False)
        panel = land.graph(room_below) if len(land.along) == 1 else land.map()
        panel.roams = True
        scene.opening = min(OPENING[len(land.along)], len(scene.result.steps) // 2)
        problem, first = scene.result.problem, scene.result.steps[:1]
        scene.has_used_start = problem.start_is_given or all(np.array_equal(each.x, problem.start) for each in first)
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
        if not self.is_graph:
            return self.land.flat(x)
        return np.array([[x.item(), value]]) if isinstance(value, float) else np.column_stack([x.ravel(), value])

    def outline(self, low: Vector, high: Vector, shadow: bool = False, level: float | None = None) -> Matrix:
        """Two corners of a box: on a graph a strip, which may stand on a `level`.

        No rows if it misses the slice, unless its shadow will do.
        """
        if self.is_graph:
            bottom, top = self.panel.axes[1].beyond
            return np.array([[low[0], bottom if level is None else level], [high[0], top]])
        if self.land.is_slice and not shadow and not Box(low[2:], high[2:]).holds(self.land.focus[2:]):
            return np.empty((0, 2))
        return np.array([low[:2], high[:2]])

    def mark_points(self) -> None:
        mark_points(self.scene, self.panel, lambda step: self.place(step.x, step.value), self.land.is_slice)
        if self.is_graph:  # it waits for the question to reach the graph
            self.panel.layers[-2].style = replace(self.panel.layers[-2].style, delay=0.45)
        else:  # there are hundreds, and they must not hide what lies between them
            next(layer for layer in self.panel.layers if layer.style is style.EARLIER_POINTS).style = SMALL_POINTS

    def mark_gap(self) -> None:
        mark_gap(self.scene, self.panel)
        self.panel.layers[-1].style = replace(style.GAP, fill=0.06, width=1.25)  # at first it fills the picture

    def mark_questions(self, tips: Sequence[Point | None]) -> None:
        """From the envelope's lowest point up to the graph, where that is the point asked next."""
        layer = self.panel.layer("f is asked where the envelope was lowest", QUESTION)
        for k, (tip, step) in enumerate(zip(tips, self.scene.result.steps[1:], strict=False), start=1):
            if tip and np.array_equal(tip.x, step.x):
                ends = np.vstack([self.place(*tip), self.place(step.x, step.value)])
                layer.add(ends, self.scene.frame(k, "ask"), self.scene.after(k), origin=ends[0])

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
        if self.is_graph:  # steep cones need longer to rise into view
            later = range(self.scene.opening, min(LATEST_OPENING, len(tips) // 2))
            in_view = (k for k in later if (tip := tips[k]) and tip.value >= self.panel.axes[1].low)
            self.scene.opening = next(in_view, self.scene.opening)

    def mark_ending(self) -> None:
        if chord := refuting_chord(self.scene.result):
            self._mark_chord(chord)
        else:
            self.land.mark_trouble(self.panel)

    def _mark_chord(self, chord: Chord) -> None:
        last, ends = self.scene.last_frame, np.vstack([self.place(*chord.high), self.place(*chord.low)])
        if self.is_graph:
            x, top = ends[0] - (0, self.scene.result.steps[-1].epsilon)
            reach = max(3 * abs(ends[1, 0] - x), self.land.window.widths[0] / 12)
            cone = [(x + side * reach, top - abs(side) * reach * chord.constant) for side in (-1, 0, 1)]
            self.panel.layer("the steepest that K allows", ALLOWED).add(cone, last, origin=ends[0])
        line = self.panel.layer("steeper than K", CHORD)
        line.add([ends.mean(axis=0), (np.nan, np.nan), *ends], last, label=chord.label, origin=ends[0])
        self.panel.layer("the two points that refute K", CHORD_ENDS).add(ends, last)
