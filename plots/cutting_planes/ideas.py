"""What each method draws on top of the cuts: the shape that explains its next point."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plots.cutting_planes.regions import above_model, below
from plots.cutting_planes.slicing import holds_the_minimum
from plots.geometry import clip, ellipse
from plots.landscape import Landscape
from plots.scene import Layer, Panel
from plots.style import CUT_AWAY, MOVE, Style
from solvers.common.arrays import Matrix, Vector
from solvers.numerics.cuts import Cuts

MOST_DETAILED = 200  # steps that get their own shapes; more would make a long run slow to draw
SHAPE = Style("area", "next", width=2, fill=0.14, framed=True, enter="morph", named=True)
SPAN = Style("line", "next", width=5, opacity=0.6, framed=True)
OLD_SHAPE = Style("line", "muted", width=1.5, dash="dash", framed=True, enter="appear")
KEPT = Style("area", "model", width=0, fill=0.25, delay=0.3)
LOST = replace(CUT_AWAY, delay=0.3)
DEPTH = Style("area", "next", width=0, fill=0.11, named=False)


class Idea:
    """The next point, and what a method adds to explain it, on a map, a graph or a surface."""

    next_name = "the model's {lowest} point"
    shows_set = True
    leaves_box = False  # do its shapes reach outside?
    draws_last_step = False  # which has no next point
    margin = 0.03  # of the map around the box

    def __init__(self, land: Landscape, panel: Panel) -> None:
        self.land, self.scene, self.panel, self.say = land, land.scene, panel, land.problem.voice
        self.is_graph, self.is_surface = len(land.along) == 1, len(panel.axes) == 3
        self.limit = f" (first {MOST_DETAILED} steps)" * (len(self.scene.result.steps) > MOST_DETAILED)
        self._layers: dict[str, Layer] = {}

    def draw(self, k: int, step: Any, cuts: Cuts) -> None:
        """Called for each step that chose a next point, with the method's own kind of step."""

    @staticmethod
    def cut_from(land: Landscape, step: Any) -> Matrix:
        """For a method that keeps no polygon, the shape that its cut sweeps across."""
        return land.flat(step.x)[None]

    def height(self, step: Any, cuts: Cuts) -> float:
        """At which the next point is drawn."""
        return step.bound

    def layer(self, name: str, look: Style, line: str = "") -> Layer:
        if name not in self._layers:
            self._layers[name] = self.panel.layer(name + self.limit, look, line)
        return self._layers[name]

    def show(self, name: str, look: Style, points: ArrayLike, k: int) -> None:
        """From when step k chooses, until the next step does: the next cut is then seen to pass through it."""
        scene = self.scene
        until = scene.after(k + 1) - 1 if k + 1 < len(scene.result.steps) else scene.after(k)
        self.layer(name, look).add(points, scene.frame(k, "solve"), until)

    def outline(self, centre: Vector, axes: Matrix, height: float) -> Matrix:
        """An ellipsoid's shadow: an ellipse, or on a graph an interval, drawn at this height."""
        if self.is_graph:
            return np.array([(centre[0] + side * math.hypot(*axes[0]), height) for side in (-1, 1)])
        ring = ellipse(self.land.flat(centre), self.land.flat(axes.T).T)
        return np.column_stack([ring, np.full(len(ring), height)]) if self.is_surface else ring


class Kelley(Idea):
    """A map does not show heights, so there the model's shading deepens towards its lowest point."""

    def draw(self, k: int, step: Any, cuts: Cuts) -> None:
        is_plain = not (self.is_graph or self.is_surface or self.land.is_slice or self.scene.result.settings["exact"])
        if is_plain and step.gap < math.inf:
            for share in (0.5, 0.75, 0.9):
                name = f"the model {self.say['falls']} as the shade deepens: {share:.0%} of the way to the bound"
                layer = self.layer(name, replace(DEPTH, named=share == 0.5))
                deeper = below(self.land, cuts, step.answer.best - share * step.gap)
                layer.add(deeper, self.scene.frame(k, "solve"), self.scene.after(k))


class Centroid(Idea):
    next_name = "the centre of gravity"

    def height(self, step: Any, cuts: Cuts) -> float:
        return step.answer.best if step.answer.best < math.inf else step.value


class Ball(Centroid):
    next_name = "its centre"
    name = "largest ball"

    def draw(self, k: int, step: Any, cuts: Cuts) -> None:
        name = f"shadow of the {self.name}" if self.land.is_slice else self.name
        self.show(
            name, SPAN if self.is_graph else SHAPE, self.outline(step.next, step.axes, self.height(step, cuts)), k
        )


class Dikin(Ball):
    name = "Dikin's ellipse"


class Wrapping(Centroid):
    next_name = "its centre"
    shows_set = False
    leaves_box = True
    draws_last_step = True
    margin = 0.3

    @cached_property
    def kept_name(self) -> str:
        return holds_the_minimum(self.land).split(":")[0]

    @staticmethod
    def cut_from(land: Landscape, step: Any) -> Matrix:
        return ellipse(land.flat(step.before.centre), land.flat(step.before.axes.T).T)

    def draw(self, k: int, step: Any, cuts: Cuts) -> None:
        height, lifetime = self.height(step, cuts), (self.scene.frame(k), self.scene.after(k))
        old = self.outline(step.before.centre, step.before.axes, height)
        shape = "ellipsoid's shadow" if self.land.is_slice else "interval" if self.is_graph else "ellipse"
        self.layer(f"old {shape}", OLD_SHAPE).add(old, *lifetime)
        if not (self.is_graph or self.is_surface or self.land.is_slice):
            cut = step.answer.cuts[-1]
            excess, since = cut.at(old) - step.kept_below, self.scene.frame(k, "cut")
            self.layer(self.kept_name, KEPT).add(clip(old, excess), since, lifetime[1])
            self.layer("cut away", LOST).add(clip(old, -excess), since, lifetime[1])
        look = SPAN if self.is_graph else replace(SHAPE, fill=0.06)
        if step.after:
            new = self.outline(step.after.centre, step.after.axes, height)
            self.layer(f"new {shape}", look).add(new, self.scene.frame(k, "solve"), lifetime[1], origin=old)


class LevelSet(Idea):
    next_name = "its nearest point"

    def height(self, step: Any, cuts: Cuts) -> float:
        return step.level if step.level < math.inf else cuts.model(step.next)

    def draw(self, k: int, step: Any, cuts: Cuts) -> None:
        land, level = self.land, self.height(step, cuts)
        name, lifetime = (
            f"level set: model {self.say['below']} level",
            (self.scene.frame(k, "solve"), self.scene.after(k)),
        )
        if self.is_graph:
            reach = above_model(land, cuts, level)[:, 0]
            shape, look = np.array([(x, level) for x in (reach.min(), reach.max())] if len(reach) else []), SPAN
        else:
            shape, look = below(land, cuts, step.level), SHAPE
        move = land.flat(np.array([step.x, step.next]))
        if self.is_surface:
            shape = np.column_stack([shape, np.full(len(shape), level)])
        if step.level < math.inf:
            self.layer(name, look, "level").add(shape, self.scene.frame(k, "level"), lifetime[1])
        if not self.is_surface and not land.is_slice:
            self.layer("shortest way there", replace(MOVE, named=False)).add(
                np.column_stack([move, [level] * 2]) if self.is_graph else move, *lifetime
            )
