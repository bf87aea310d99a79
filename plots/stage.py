"""The graph or the map on which a method that keeps one point acts out its steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.charts.progress import mark_points
from plots.landscape import Landscape
from plots.ranges import region_around
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.formula.convexity import prove_convex
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Optimization

MOST_DETAILED = 300  # steps that get their own marks; more would make a long run slow to draw
FIRST_OF_A_RUNAWAY = 4  # steps that are kept in view
PATH = replace(style.PATH, width=1.5, opacity=0.6, named=False)
LANDING = replace(style.NEXT_POINT, enter="morph", named=False)


def promise_name(problem: Optimization, words: str, everywhere: bool = True) -> str:
    """The name of a guarantee for convex functions. A method that looks beyond the box needs that everywhere."""
    feasible = FeasibleSet(problem)
    is_proved = prove_convex(problem.objective, None if everywhere else feasible.hull)
    doubt = "" if is_proved and feasible.is_proved_convex() else f", if f is {problem.voice['convex']}"
    return f"guarantee {words}".strip() + doubt


class Stage:
    def __init__(self, scene: Scene, room_below: float = 0.12, point: str = "", also: Sequence[Vector] = ()) -> None:
        """`point` names a step's point, if it is not just the one asked. The view `also` holds these points."""
        self.scene, self.steps, self.size = scene, scene.result.steps, scene.result.problem.size
        self.land, self.is_graph = Landscape.of(scene, min(self.size, 2)), self.size == 1
        shown = self.steps[:FIRST_OF_A_RUNAWAY] if scene.result.ending.status is Status.DIVERGED else self.steps
        if shown and self.size <= 2 and not self.land.problem.box:
            self.land = replace(self.land, region=region_around(np.array([*also, *(step.x for step in shown)])))
        self._point = point
        self.problem, self.say = self.land.problem, self.land.problem.voice
        self.panel = self.land.graph(room_below) if self.is_graph else self.land.map()
        self.panel.follow &= shown is self.steps
        self.panel.stretches = self.is_graph
        if len(self.steps) > MOST_DETAILED:
            self.panel.note = f"After step {MOST_DETAILED}, only the path is drawn."

    def place(self, x: Vector, height: float) -> Vector:
        """The height counts only on a graph."""
        return np.array([x[0], height]) if self.is_graph else self.land.flat(x)

    def detailed(self) -> Iterator[tuple[int, Any]]:
        return enumerate(self.steps[:MOST_DETAILED])

    def during(self, k: int, line: str = "") -> tuple[int, int]:
        """From this line of step k to the step's end. If the run then only reports its last point, to the run's end."""
        stays = k == len(self.steps) - 2 and len(self.scene.result.story[-1]) == 1
        return self.scene.frame(k, line), self.scene.after(k + stays)

    def promise(self, words: str, everywhere: bool = True) -> str:
        return promise_name(self.problem, words, everywhere)

    def finish(self, look: Style = PATH) -> None:
        """The path and its points, on top; and in two unknowns, on the surface too."""
        self.mark_path(self.panel, lambda step: self.place(step.x, step.value), look)
        self.land.mark_trouble(self.panel)
        if self.size == 2:
            self.mark_path(self.land.surface(), lambda step: (*step.x, step.value))

    def mark_path(self, panel: Panel, place: Callable[[Any], ArrayLike], look: Style = PATH) -> None:
        path = panel.layer("path", look)
        for k, step in enumerate(self.steps):
            path.add(place(step), self.scene.frame(k, "ask"))
        mark_points(self.scene, panel, place, self.land.is_slice, earlier=False)
        for layer in panel.layers if self._point else ():
            layer.name = layer.name.replace("point just asked", self._point)
