"""Smooth descent: the path, how each direction is made, and the search along it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart, plot_by_step, value_chart
from plots.landscape import Landscape
from plots.scene import Panel, Scene
from plots.smooth.directions import draw_sum, mark_directions, mark_directions_on_graph
from plots.smooth.fixed import draw_fixed_steps
from plots.smooth.models import draw_close_up, mark_ellipses, mark_parabolas
from plots.smooth.wolfe import TRIALS, draw_searches, searched
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.methods.smooth.parts.steps import DescentStep, Restart

RESTART = Style("dots", "alarm", symbol="square", size=7, hollow=True)
LANDING = Style("dots", "next", symbol="diamond", size=10, flagged=True)

Place = Callable[[Vector, float], ArrayLike]  # where a point with this value is drawn


def draw_descent(scene: Scene) -> None:
    if scene.result.settings.get("step"):
        draw_fixed_steps(scene)
        return
    size = scene.result.problem.size
    land = Landscape.of(scene, min(size, 2))
    if size == 1:
        panel = land.graph()
        mark_parabolas(scene, panel)
        mark_directions_on_graph(land, panel)
        _mark_path(land, panel, lambda x, value: (x[0], value))
    else:
        panel = land.map()
        mark_ellipses(land, panel)
        mark_directions(land, panel)
        _mark_path(land, panel, lambda x, value: land.flat(x))
    land.mark_trouble(panel)
    if size == 2:
        _mark_path(land, land.surface(), lambda x, value: (*x, value))
    draw_searches(scene, land.problem)
    draw_sum(scene)
    if size == 2:
        draw_close_up(land)
    _gradient_chart(scene)
    value_chart(scene)


def _mark_path(land: Landscape, panel: Panel, place: Place) -> None:
    scene = land.scene
    path = panel.layer("path (shadow)" if land.is_slice else "path", style.PATH)
    restarts = panel.layer("restart", RESTART, line="restart")
    trials = panel.layer("trials", replace(TRIALS, tone="next"))
    here = panel.layer("xₖ", style.HERE, line="ask")
    landing = panel.layer("xₖ₊₁", LANDING, line="search")
    for k, step in enumerate(scene.result.steps):
        path.add(place(step.x, step.value), scene.frame(k))
        here.replace(place(step.x, step.value), scene.frame(k))
        if isinstance(step.direction, Restart):
            restarts.add(place(step.x, step.value), scene.frame(k, "restart"))
    for k, _, search in searched(scene):
        lifetime = scene.frame(k, "search"), scene.after(k)
        landing.add(place(search.end.x, search.end.value), *lifetime)
        if len(panel.axes) == 2:
            places = [place(search.ray.point(trial.length), trial.value) for trial in search.trials]
            trials.add(np.array(places), *lifetime)


def _gradient_chart(scene: Scene) -> None:
    steps: list[DescentStep] = scene.result.steps
    lengths = np.array([step.point.gradient_norm for step in steps])
    panel = log_chart(scene, "Gradient", ("‖g‖", BEST_CURVE, lengths), tolerance=scene.result.tolerance)
    is_restart = [isinstance(step.direction, Restart) for step in steps]
    plot_by_step(scene, panel.layer("restart", RESTART), np.where(is_restart, lengths, np.nan))
