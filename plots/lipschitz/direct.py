"""DIRECT's rectangles, beside the diagram of size against value from which it chooses."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import value_chart
from plots.lipschitz.view import View
from plots.ranges import bulk, padded
from plots.scene import Axis, Mark, Panel, Scene
from plots.style import Style
from solvers.methods.lipschitz.direct import DirectStep

RECTANGLES = Style("box", "model", width=1, opacity=0.55)
CHOSEN = Style("box", "next", width=2, fill=0.2)
DOTS = replace(style.EARLIER_POINTS, tone="model", size=5)
HULL = Style("line", "next", width=2)
ON_HULL = replace(style.NEXT_POINT, size=10, flagged=False)


def draw_direct(scene: Scene) -> None:
    view = View.of(scene, uses_start=False)
    steps: list[DirectStep] = scene.result.steps
    rectangles = view.panel.layer("rectangles", RECTANGLES, line="split")
    chosen = view.panel.layer("potentially optimal", CHOSEN, line="hull")
    marks: dict[int, Mark] = {}
    for k, step in enumerate(steps):
        frame = scene.frame(k, "split")
        for cell in step.chosen:
            mark = marks.pop(cell.serial)
            mark.until = frame
            chosen.add(mark.points, scene.frame(k), scene.after(k))
        for cell in step.made:
            box = cell.box(view.land.region)
            marks[cell.serial] = rectangles.add(view.outline(box.low, box.high), frame)
    view.mark_rounds(steps)
    view.mark_ending()
    if steps:
        _draw_diagram(scene, steps)
    value_chart(scene)


def _draw_diagram(scene: Scene, steps: list[DirectStep]) -> None:
    """It shows the rectangles as they were when the step chose among them."""
    on_hull = [cell.value for step in steps[:40] for cell in step.chosen]
    low, high = steps[-1].best, bulk([*on_hull, *np.concatenate([step.values for step in steps[:3]])])[1]
    sizes = Axis("size: centre to corner", *padded(0, steps[0].made[0].size, 0.04, 0.06))
    values = Axis("f at the centre", *padded(low, max(low, high), 0.08, 0.15), sign=scene.result.problem.sense)
    panel = scene.add(Panel("Size against value", "beside", (sizes, values)))
    dots = panel.layer("a rectangle", DOTS)
    hull = panel.layer(f"{scene.result.problem.voice['lower']} hull", HULL)
    corners = panel.layer("potentially optimal", ON_HULL)
    marks: dict[int, Mark] = {}
    for k, step in enumerate(steps):
        points = [(cell.size, cell.value) for cell in step.chosen]
        for layer in (hull, corners) if points else ():
            layer.add(points, scene.frame(k), scene.after(k))
        for cell in step.chosen:
            marks.pop(cell.serial).until = scene.after(k)
        for cell in step.made:
            marks[cell.serial] = dots.add((cell.size, cell.value), scene.after(k) if k else 0)
