"""The path over the kinks, what the method looked at on its way, and gradient space beside it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart, plot_by_step, step_axis, value_chart
from plots.landscape import Landscape
from plots.nonconvex.bends import estimated_kinks
from plots.nonconvex.error_curve import draw_error_curve
from plots.nonconvex.gradient_space import draw_gradient_space
from plots.nonconvex.kinks import KINK_DOTS, KINK_LINE, kinks_on_line, kinks_on_plane
from plots.nonconvex.neighbourhoods import NEIGHBOURHOODS, place
from plots.nonconvex.variants import draw_parabola, mark_rounding, mark_searches
from plots.scene import Axis, Panel, Scene
from plots.style import MOVE, Style
from solvers.formula.python.function import BlackBox

RADIUS_CURVE = Style("trail", "ask", width=1.5, dash="dash")
DISTANCE_CURVE = replace(BEST_CURVE, tone="next", symbol="diamond")

Curve = tuple[str, Style, Callable[[Any], float | None]]
W: Curve = ("‖w‖", DISTANCE_CURVE, lambda step: step.stationarity)
CHARTS: dict[str, list[Curve]] = {  # the methods that have this picture, and what the test of each watches
    "minimax-steepest": [("step", RADIUS_CURVE, lambda step: step.move and step.move.length), W],
    "minimax-epsilon": [("ε", RADIUS_CURVE, lambda step: step.epsilon), W],
    "hypodifferential": [("‖(a, v)‖", *W[1:])],
    "minimax-newton": [("‖(a, v)‖", *W[1:])],
    "extremal-basis": [("f to the basis's level", DISTANCE_CURVE, lambda step: step.hull and step.merit - step.level)],
    "gradient-sampling": [("ε", RADIUS_CURVE, lambda step: step.radius), W],
    "discrete-gradient": [("λ", RADIUS_CURVE, lambda step: step.radius), W],
    "smoothing": [("ε", RADIUS_CURVE, lambda step: step.radius), W],
    "stochastic-smoothing": [],
    "rounded-kinks": [("t", RADIUS_CURVE, lambda step: step.width), W],
    "epsilon-subgradient": [("ε", RADIUS_CURVE, lambda step: step.epsilon), W],
}
MARKS = NEIGHBOURHOODS | {"rounded-kinks": mark_rounding, "epsilon-subgradient": mark_searches}
RECENT = 3  # steps of a random walk that are drawn as lines
WITH_CUBES = ("smoothing", "stochastic-smoothing", "minimax-newton")


def draw_descent(scene: Scene) -> None:
    size = scene.result.problem.size
    if not draw_error_curve(scene) or size <= 2:  # beside an error curve, a slice would tell nothing
        _draw_landscape(Landscape.of(scene, min(size, 2), may_tilt=scene.result.method.name not in WITH_CUBES))
    if scene.result.method.name == "rounded-kinks" and size > 1:  # in one unknown the graph shows it
        draw_parabola(scene)
    draw_gradient_space(scene)
    _chart(scene)


def _draw_landscape(land: Landscape) -> None:
    panel = land.graph() if len(land.along) == 1 else land.map()
    _mark_kinks(land, panel)
    _mark_path(land, panel)
    if mark := MARKS.get(land.scene.result.method.name):
        mark(land, panel)
    _mark_moves(land, panel)
    land.mark_trouble(panel)
    if land.problem.size == 2:
        _draw_surface(land)


def _mark_kinks(land: Landscape, panel: Panel) -> None:
    f = land.problem.objective
    if isinstance(f, BlackBox):
        name, found = "kinks, estimated: a sharp bend may pass for one, and some are missed", estimated_kinks(land)
        if len(found) and len(land.along) == 2:
            panel.layer(name, KINK_LINE).add(found)
        elif len(found):
            panel.layer(name, KINK_DOTS).add(place(land, found))
    elif len(land.along) == 2:
        if len(lines := kinks_on_plane(f, land.window, land.placed)):
            panel.layer("kinks", KINK_LINE).add(lines)
    elif len(points := kinks_on_line(f, land.window, land.placed)):
        panel.layer("kinks", KINK_DOTS).add(place(land, points))


def _mark_path(land: Landscape, panel: Panel) -> None:
    is_map = len(land.along) == 2
    if is_map and land.scene.result.method.name == "stochastic-smoothing":
        _mark_random_walk(land, panel)
        return
    path = panel.layer("path", style.PATH) if is_map else panel.layer("earlier points", style.EARLIER_POINTS)
    steps, previous = land.scene.result.steps, None
    for k, step in enumerate(steps):
        if previous is None or not np.array_equal(step.x, previous):
            path.add(land.flat(step.x) if is_map else (step.x[0], step.value), land.scene.frame(k))
        previous = step.x


def _mark_random_walk(land: Landscape, panel: Panel) -> None:
    """The whole path would be a tangle. So only its last steps are lines, and the rest is a cloud that tightens."""
    scene, points = land.scene, [land.flat(step.x) for step in land.scene.result.steps]
    cloud = panel.layer("earlier points", Style("dots", "model", size=4.5, opacity=0.55, enter="appear"))
    recent = panel.layer("last steps", Style("line", "model", width=1.75, enter="appear"))
    for k in range(1, len(points)):
        cloud.add(points[k - 1], scene.frame(k))
        recent.add(points[k - 1 : k + 1], scene.frame(k), scene.after(min(k + RECENT, len(points)) - 1))


def _mark_moves(land: Landscape, panel: Panel) -> None:
    scene = land.scene
    arrow = panel.layer("step", MOVE, line="move")
    here = panel.layer(
        "x, its shadow" if land.is_slice else "x", style.HERE, "move" * (scene.result.method.name == "extremal-basis")
    )
    for k, step in enumerate(scene.result.steps):
        ends = place(land, np.array([step.x, step.move.landing if step.move else step.x]))
        here.replace(ends[0], scene.frame(k))
        if step.move:
            arrow.add(ends, scene.frame(k, "move"), scene.after(k))


def _draw_surface(land: Landscape) -> None:
    panel = land.surface()
    path, here = panel.layer("path", style.PATH), panel.layer("x", style.HERE)
    for k, step in enumerate(land.scene.result.steps):
        path.add((*step.x, step.value), land.scene.frame(k))
        here.replace((*step.x, step.value), land.scene.frame(k))


def _chart(scene: Scene) -> None:
    result, curves = scene.result, []
    for label, look, measure in CHARTS[result.method.name]:
        values = np.array([measure(step) for step in result.steps], dtype=float)
        # Below this there is only rounding, which would squeeze the rest of the chart.
        curves.append((label, look, np.where(values < 1e-4 * result.tolerance, 0, values)))
    if curves:
        is_scaled = any(np.any(step.units != 1) for step in result.steps[:1])  # then so is the tolerance
        log_chart(scene, "Test", *curves, tolerance=None if is_scaled else result.tolerance)
    if result.method.name == "stochastic-smoothing":
        _noise_chart(scene)
    value_chart(scene)


def _noise_chart(scene: Scene) -> None:
    """At the steps for f that have several estimates: their standard deviation, and the standard error of w."""
    steps = scene.result.steps
    counts = np.array([len(step.hull.points) for step in steps])
    spreads = np.full(len(steps), np.nan)
    for k, step in enumerate(steps):
        if counts[k] > 1 and not step.is_outside:
            spreads[k] = np.linalg.norm(step.hull.points.std(axis=0, ddof=1))
    if (spreads > 0).any():
        panel = scene.add(Panel("Noise", "chart", (step_axis(scene), Axis("", 0, 1.1 * np.nanmax(spreads)))))
        one, mean = Style("dots", "ask", size=4.5), Style("dots", "next", symbol="diamond", size=6)
        plot_by_step(scene, panel.layer("of one estimate", one), spreads)
        plot_by_step(scene, panel.layer("of their mean w", mean), spreads / np.sqrt(counts))
