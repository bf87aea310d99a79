"""The picture of a typed rule: its path, the slopes that each line asks for, and the move that it makes."""

import numpy as np

from plots import style
from plots.charts.progress import mark_points, value_chart
from plots.landscape import Landscape
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.methods.own.update_rule import RuleStep

DOWNHILL = Style("arrow", "ask", width=6, opacity=0.5, steady=True, named=True)
ASKED = Style("dots", "ask", size=8, hollow=True, framed=True, named=True)


def draw_rule(scene: Scene) -> None:
    steps: list[RuleStep] = scene.result.steps
    land = Landscape.of(scene, min(scene.result.problem.size, 2))
    is_graph = len(land.along) == 1
    panel = land.graph() if is_graph else land.map()

    def place(x: Vector, height: float) -> Vector:
        return np.array([x[0], height]) if is_graph else land.flat(x)

    if not is_graph:
        _mark_slopes(land, panel)
    path, move = panel.layer("path", style.PATH), panel.layer("move", style.MOVE)
    for k, step in enumerate(steps):
        path.add(place(step.x, step.value), scene.frame(k))
        if step.landing is not None and not np.array_equal(step.landing, step.x):
            move.line = str(max(line for line, each in enumerate(step.outcomes) if each.name == "x"))
            ends = [place(step.x, step.value), place(step.landing, step.value)]
            move.add(ends, scene.frame(k, move.line), scene.after(k))
    mark_points(scene, panel, lambda step: place(step.x, step.value), shadow=land.is_slice, earlier=False)
    for layer in panel.layers:
        layer.name = layer.name.replace("point just asked", "x")
    land.mark_trouble(panel)
    value_chart(scene)


def _mark_slopes(land: Landscape, panel: Panel) -> None:
    scene, reach = land.scene, 0.15 * float(land.window.widths.min())
    arrows = panel.layer("−g: its direction", DOWNHILL)
    elsewhere = panel.layer("where g is asked", ASKED)
    for k, step in enumerate(scene.result.steps):
        for line, outcome in enumerate(step.outcomes):
            for x, g in outcome.slopes:
                lifetime, tail = (scene.frame(k, str(line)), scene.after(k)), land.flat(x)
                if g.any():
                    arrows.add([tail, tail - reach * land.flat(g) / np.linalg.norm(g)], *lifetime)
                if not np.array_equal(x, step.x):
                    elsewhere.add(tail, *lifetime)


PICTURES = {"update-rule": draw_rule}
