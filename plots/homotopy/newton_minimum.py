"""Newton's method for an optimum: the quadratic model at each point, and the step to where it is level."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart, value_chart
from plots.geometry import ellipse, zero_curves
from plots.homotopy.newton import draw_newton
from plots.scene import Scene
from plots.stage import Stage
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.newton_minimum import Aim
from solvers.problems import Optimization

MODEL = Style("line", "model", width=2.25, dash="dash", enter="grow", named=True)
TARGET = replace(style.NEXT_POINT, hollow=True, named=False)
MOST_MODELS = 40


def draw_either_newton(scene: Scene) -> None:
    (_draw_minimum if isinstance(scene.result.problem, Optimization) else draw_newton)(scene)


def _draw_minimum(scene: Scene) -> None:
    stage = Stage(scene, room_below=0.3)
    model = stage.panel.layer("quadratic model" if stage.is_graph else "model's contour: through x", MODEL, "aim")
    arrow, target = (
        stage.panel.layer("Newton's step", replace(style.MOVE, named=False)),
        stage.panel.layer("x + d", TARGET),
    )
    for k, step in stage.detailed():
        if (aim := step.aim) is None:
            continue
        height = aim.value + aim.gradient @ aim.d + aim.d @ aim.hessian @ aim.d / 2
        here, there = stage.place(aim.origin, aim.value), stage.place(aim.origin + aim.d, height)
        if k <= MOST_MODELS and not stage.land.is_slice:
            model.add(_outline(aim), *stage.during(k), origin=here)
        arrow.add([here, there], *stage.during(k))
        target.add(there, *stage.during(k))
    stage.finish()
    slopes = [np.linalg.norm(step.aim.gradient) for step in stage.steps[1:]]
    log_chart(scene, "Gradient", ("‖∇f‖ before the step", BEST_CURVE, np.array([np.nan, *slopes])))
    value_chart(scene)


def _outline(aim: Aim) -> Matrix:
    """A parabola; or in two unknowns an ellipse, or part of a hyperbola."""
    g, hessian, offsets = aim.gradient, aim.hessian, 3 * np.linalg.norm(aim.d) * np.linspace(-1, 1, 61)
    if len(g) == 1:
        return np.column_stack([aim.origin + offsets, aim.value + g * offsets + hessian[0] * offsets**2 / 2])
    curvatures, axes = np.linalg.eigh(hessian)
    if curvatures.prod() > 0:
        d = -axes @ (g @ axes / curvatures)
        return ellipse(aim.origin + d, axes * np.sqrt(-g @ d / curvatures), 96)
    moves = np.stack(np.meshgrid(offsets, offsets), axis=-1)
    heights = moves @ g + ((moves @ hessian) * moves).sum(axis=-1) / 2
    return aim.origin + zero_curves(offsets, offsets, heights)
