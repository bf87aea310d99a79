"""The quadratic model of BFGS: a parabola on a graph, an ellipse on a map, and a close-up beside f's own contour."""

import math

import numpy as np

from plots import style
from plots.geometry import zero_curves
from plots.landscape import Landscape
from plots.scene import Axis, Panel, Scene
from plots.smooth.directions import Arrows
from plots.smooth.wolfe import MOST_SEARCHES, leaves, searched
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.smooth.bfgs import QuasiNewtonDirection
from solvers.methods.smooth.parts.points import Point

ELLIPSE = Style("area", "model", width=1.5, dash="dash", fill=0.1)
PARABOLA = Style("line", "model", width=1.75, dash="dash")
ANGLES = np.linspace(0, 2 * np.pi, 48, endpoint=False)
CLOSE_UP = np.linspace(-1.3, 1.3, 61)


def _models(scene: Scene) -> list[tuple[int, Point, QuasiNewtonDirection]]:
    """Those whose lowest point d aims at."""
    return [
        (k, search.origin, direction)
        for k, direction, search in searched(scene)[:MOST_SEARCHES]
        if isinstance(direction, QuasiNewtonDirection)
        and not direction.is_cut
        and np.isfinite(direction.corner * direction.g.dot(direction.d)).all()
    ]


def _contour(direction: QuasiNewtonDirection) -> Matrix:
    """The model's contour through x, or its shadow on the first two unknowns, measured from its centre x + d."""
    return ellipse(direction.corner * -direction.g.dot(direction.d))


def ellipse(shape: Matrix) -> Matrix:
    """The points p with p·shape⁻¹p = 1."""
    spreads, turn = np.linalg.eigh(shape)
    circle = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
    return (circle * np.sqrt(np.maximum(spreads, 0))) @ turn.T


def mark_ellipses(land: Landscape, panel: Panel) -> None:
    scene, layer = land.scene, panel.layer("model's contour", ELLIPSE)
    for k, here, direction in _models(scene):
        layer.add(land.flat(here.x + direction.d) + _contour(direction), scene.frame(k, "direction"), scene.after(k))


def mark_parabolas(scene: Scene, panel: Panel) -> None:
    layer = panel.layer("model", PARABOLA)
    ticks = np.linspace(panel.axes[0].low, panel.axes[0].high, 80)
    for k, here, direction in _models(scene):
        x = np.union1d(ticks, [here.x[0], here.x[0] + direction.d[0]])
        run = x - here.x[0]
        heights = here.value + direction.g[0] * run + run**2 / (2 * direction.corner[0, 0])
        layer.add(np.column_stack([x, heights]), scene.frame(k, "direction"), scene.after(k))


def draw_close_up(land: Landscape) -> None:
    """The ellipse, magnified to fill the view at every step. As the run ends, f's contour comes to match it."""
    scene, models = land.scene, _models(land.scene)
    if not models:
        return
    axes = tuple(Axis(f"{name}, magnified", CLOSE_UP[0], CLOSE_UP[-1]) for name in land.problem.variables)
    panel = scene.add(Panel("Model", "beside", axes, true_angles=True))
    truth, model = panel.layer("f's contour", style.FUNCTION), panel.layer("model's contour", ELLIPSE)
    arrows = Arrows(scene, panel)
    for k, here, direction in models:
        outline, (x, y) = _contour(direction), here.x + direction.d
        scale = abs(outline).max()
        excess = land.problem.objective.values(x + scale * CLOSE_UP, y + scale * CLOSE_UP[:, None]) - here.value
        truth.add(zero_curves(CLOSE_UP, CLOSE_UP, excess), scene.frame(k), leaves(scene, k))
        model.add(outline / scale, scene.frame(k, "direction"), leaves(scene, k))
        arrows.add(
            k, direction, -direction.d / scale, -0.5 * direction.g / math.hypot(*direction.g), direction.d / scale
        )
