"""The picture of a method that has none of its own: the path of its points, and a chart of their values."""

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, gap_chart, log_chart, mark_points
from plots.compare.backdrop import backdrop_for
from plots.scene import Scene
from solvers.problems import Optimization


def draw_plain(scene: Scene) -> None:
    result = scene.result
    if backdrop := backdrop_for([result]):
        panel, place = scene.add(backdrop[0]), backdrop[1]
        path = panel.layer("path", style.PATH)
        for k, step in enumerate(result.steps):
            path.add(place(step.x), scene.frame(k, "ask"))
        mark_points(scene, panel, lambda step: place(step.x))
    if isinstance(result.problem, Optimization):
        chart = gap_chart(scene)
    else:
        chart = log_chart(scene, "Values", ("value", BEST_CURVE, np.array([step.value for step in result.steps])))
    if not backdrop:
        chart.slot = "main"
