"""The chart that goes with a network: the best plan's value and the bound, as they close."""

import numpy as np

from plots.progress import BEST_CURVE, best_values, bounds_of, plot_by_step, step_axis
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style

BOUND_CURVE = Style("trail", "model", width=2.25, size=8, symbol="triangle-up")


def bounds_chart(scene: Scene, measure: str, plan: str = "best plan") -> Panel:
    problem, best = scene.result.problem, best_values(scene)
    bounds = bounds_of(scene.result.steps)
    shown = np.concatenate([bulk(np.append(best, bounds)), best[-1:], bounds[-1:]])
    low, high = np.sort(shown[np.isfinite(shown)])[[0, -1]]
    up = Axis(measure, *padded(low, high, 0.08, 0.08), sign=problem.sense)
    panel = scene.add(Panel("Bounds", "chart", (step_axis(scene), up)))
    plot_by_step(scene, panel.layer(f"{problem.voice['lower']} bound", BOUND_CURVE), bounds)
    plot_by_step(scene, panel.layer(plan, BEST_CURVE), best)
    return panel
