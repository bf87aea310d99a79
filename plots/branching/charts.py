"""The best value and the bound, closing in on each other."""

import numpy as np

from plots.progress import BEST_CURVE, best_values, bounds_of, plot_by_step, step_axis
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style

BOUND_CURVE = Style("trail", "model", width=2.25, dash="dash", size=7, symbol="square")


def bounds_chart(scene: Scene) -> Panel:
    problem, best = scene.result.problem, best_values(scene)
    bounds = bounds_of(scene.result.steps)
    axis = Axis("", *padded(*bulk(np.concatenate([best, bounds])), 0.12, 0.12), sign=problem.sense)
    panel = scene.add(Panel("Bounds", "chart", (step_axis(scene), axis)))
    plot_by_step(scene, panel.layer(f"{problem.voice['lower']} bound", BOUND_CURVE), bounds)
    plot_by_step(scene, panel.layer("best so far", BEST_CURVE), best)
    return panel
