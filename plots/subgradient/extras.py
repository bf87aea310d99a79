"""What the variants add to a plain subgradient step: a level, a memory of the last direction, or a metric."""

import math
from dataclasses import replace

import numpy as np

from plots.charts.progress import plot_by_step
from plots.geometry import ellipse, line_across
from plots.landscape import Landscape
from plots.ranges import padded
from plots.scene import Panel
from plots.style import Style
from plots.subgradient.level_set import draw_level_sets
from solvers.methods.subgradient.deflected_subgradient import DeflectedStep
from solvers.methods.subgradient.path_level import PathLevelStep
from solvers.methods.subgradient.r_algorithm import DilationStep

LEVEL = Style("line", "next", width=1.5, dash="dash", enter="grow")
RETURN = Style("arrow", "best", width=2, dash="dash")
CARRIED = Style("arrow", "model", width=2.5, steady=True)
SUM = Style("line", "next", width=1.5, dash="dot", steady=True, enter="grow", delay=0.5, named=True)
METRIC = Style("area", "next", width=2, fill=0.12, steady=True, enter="grow")
OLD_METRIC = Style("line", "muted", width=1.5, dash="dash", steady=True, enter="fade", named=True)


def draw_extras(land: Landscape, panel: Panel, reach: float) -> None:
    """`reach` is the length at which −g is drawn."""
    draw_level_sets(land, panel)
    kind = type(land.scene.result.steps[0]) if land.scene.result.steps else None
    if kind is PathLevelStep:
        _draw_levels(land, panel)
    elif kind is DeflectedStep and len(land.along) == 2:
        _draw_deflections(land, panel, reach)
    elif kind is DilationStep and len(land.along) == 2:
        _draw_metrics(land, panel, reach)


def chart_levels(land: Landscape, chart: Panel) -> None:
    levels = [step.level if isinstance(step, PathLevelStep) else np.nan for step in land.scene.result.steps]
    steps, values = chart.axes
    lowest = np.nanmin([*levels, np.inf])
    if lowest < values.low:
        chart.axes = steps, replace(values, low=padded(lowest, values.high)[0])
    plot_by_step(land.scene, chart.layer("level", Style("trail", "next", width=1.5, dash="dash")), levels)


def _draw_levels(land: Landscape, panel: Panel) -> None:
    scene, is_graph = land.scene, len(land.along) == 1
    level = panel.layer("level" if is_graph else "where the tangent is at the level", LEVEL, line="descent")
    back = panel.layer("back to the best point", RETURN, line="halve")
    for k, step in enumerate(scene.result.steps):
        if not isinstance(step, PathLevelStep) or step.move is None:
            continue
        lifetime = scene.frame(k) + 1, scene.after(k)
        if is_graph:
            level.add([(x, step.level) for x in panel.axes[0].beyond], *lifetime)
        elif not step.move.aim:
            level.add(
                line_across(land.window, land.flat(step.move.trial), 0, land.flat(step.move.direction)), *lifetime
            )
        if step.event == "oscillation":
            ends = [(*land.flat(x), *[land.problem.objective.value(x)] * is_graph) for x in (step.x, step.move.origin)]
            back.add(ends, *lifetime)


def _draw_deflections(land: Landscape, panel: Panel, reach: float) -> None:
    scene, minus = land.scene, land.problem.voice["−g"][:-1]
    carried = panel.layer("part of the last direction", CARRIED, line="deflect")
    total = panel.layer(f"their sum, {minus}d", SUM)
    for k, step in enumerate(scene.result.steps):
        if isinstance(step, DeflectedStep) and step.beta:
            scale, lifetime = reach / step.norm, (scene.frame(k, "deflect"), scene.after(k))
            tip = step.x - scale * step.slope
            end = tip - scale * step.carried
            carried.add(land.flat(np.array([tip, end])), *lifetime, origin=land.flat(step.x))
            total.add(land.flat(np.array([step.x, end])), *lifetime)


def _draw_metrics(land: Landscape, panel: Panel, reach: float) -> None:
    """Only the ellipse's shape matters, so it is always drawn a little longer than −g."""
    scene = land.scene
    old = panel.layer("metric of this step", OLD_METRIC)
    new = panel.layer("metric, squeezed (not to scale)", METRIC, line="dilate")
    for k, step in enumerate(scene.result.steps):
        if isinstance(step, DilationStep) and step.move:
            scale = 1.3 * reach / (math.sqrt(np.linalg.norm(step.before @ step.before.T, 2)) or 1)
            here, there, end = land.flat(step.x), land.flat(step.move.landing), scene.after(k)
            old.add(ellipse(here, scale * land.flat(step.before.T).T), scene.frame(k), end, origin=here)
            new.add(ellipse(there, scale * land.flat(step.after.T).T), scene.frame(k, "dilate"), end, origin=there)
