"""The chart of a bound and a best value, closing in on each other."""

import numpy as np

from plots.charts.progress import BEST_CURVE, VALUE_CURVE, best_values, bounds_of, plot_by_step, step_axis
from plots.ranges import WILD, bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Vector

BOUND_CURVE = Style("trail", "model", width=2.25, dash="dash", size=8, symbol="diamond")

Curves = dict[str, tuple[Style, Vector]]  # by their names in the legend, with a value for each step


def bounds_chart(scene: Scene, measure: str = "", best: str = "best plan") -> Panel:
    """Of the steps' own bounds and best values. Its range leaves out a spike, but never the last step."""
    problem, values, bounds = scene.result.problem, best_values(scene), bounds_of(scene.result.steps)
    shown = np.concatenate([bulk(np.append(values, bounds)), values[-1:], bounds[-1:]])
    curves = {f"{problem.voice['lower']} bound": (BOUND_CURVE, bounds), best: (BEST_CURVE, values)}
    return _chart(scene, measure, problem.sense, curves, shown[abs(shown) < WILD])


def closing_chart(scene: Scene, sense: int, curves: Curves) -> None:
    """Of any such curves. Early values that are far off would flatten the end, where the curves meet."""
    values = np.array([each for _, each in curves.values()])
    if not (known := values[abs(values) < WILD]).size:
        return
    late = [each[abs(each) < WILD] for look, each in curves.values() if look is not VALUE_CURVE]
    shown = np.concatenate([each[len(each) // 8 :] for each in late if each.size] or [known])
    _chart(scene, "value", sense, curves, known if np.ptp(known) < 6 * np.ptp(shown) or not np.ptp(shown) else shown)


def _chart(scene: Scene, measure: str, sense: int, curves: Curves, shown: Vector) -> Panel:
    up = Axis(measure, *padded(float(shown.min()), float(shown.max()), 0.12, 0.12), sign=sense)
    panel = scene.add(Panel("Bounds", "chart", (step_axis(scene), up)))
    for name, (look, values) in curves.items():
        plot_by_step(scene, panel.layer(name, look), values)
    return panel
