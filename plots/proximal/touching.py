"""A proximal step: a parabola is raised until it touches f, and its tip lies on Moreau's envelope."""

import math
from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import ellipse
from plots.proximal.charts import draw_charts
from plots.ranges import padded
from plots.scene import Axis, Layer, Panel, Scene
from plots.stage import LANDING, Stage
from plots.style import Style
from solvers.common.arrays import Matrix

PARABOLA = Style("line", "next", width=2.5, enter="morph", named=True)
CIRCLE = Style("line", "next", width=2, enter="grow", framed=True, named=False)
ENVELOPE = Style("line", "model", width=2, dash="dash", named=True)
TIP = Style("dots", "model", size=9, enter="morph", framed=True, named=False)
MOST_SECTIONS = 40


def draw_proximal_point(scene: Scene) -> None:
    stage = Stage(scene, room_below=0.25)
    moving = [(k, step) for k, step in stage.detailed() if step.landing is not None]
    if stage.is_graph and stage.steps:
        _mark_envelope(stage)
    shape = stage.panel.layer(
        *(("parabola", PARABOLA) if stage.is_graph else ("as near as the next x", CIRCLE)), "prox"
    )
    tip = stage.panel.layer("its tip", TIP)
    arrow, landing = stage.panel.layer("step", replace(style.MOVE, named=False)), stage.panel.layer("next x", LANDING)
    for k, step in moving:
        lifetime, length = stage.during(k, "prox"), math.dist(step.x, step.landing)
        if stage.is_graph:
            drop = max(length**2 / step.size, step.value - step.envelope)
            _raise(shape, tip, _parabola(step.x[0], step.envelope, step.size, length), drop, lifetime)
        else:
            ends = stage.land.flat(np.array([step.x, step.landing]))
            arrow.add(ends, *lifetime)
            if not stage.land.is_slice:
                shape.add(ellipse(step.x, length * np.eye(2)), *lifetime, origin=step.x)
        touch = stage.place(step.landing, step.envelope - length**2 / (2 * step.size))
        landing.add(touch, *lifetime, origin=touch)
    stage.finish()
    if not stage.is_graph and moving:
        _draw_sections(stage)
    draw_charts(scene, "step/t")


def _parabola(centre: float, top: float, t: float, length: float) -> Matrix:
    """It opens downwards, and has points at its tip and at the distance `length` on both sides."""
    offsets = length * np.linspace(-3, 3, 61)
    return np.column_stack([centre + offsets, top - offsets**2 / (2 * t)])


def _raise(parabola: Layer, tip: Layer, shape: Matrix, drop: float, lifetime: tuple[int, int]) -> None:
    parabola.add(shape, *lifetime, origin=shape - [0, drop])
    tip.add(shape[len(shape) // 2], *lifetime, origin=shape[len(shape) // 2] - [0, drop])


def _mark_envelope(stage: Stage) -> None:
    window, problem = stage.land.everywhere, stage.problem
    visited = [step.x[0] for step in stage.steps[:MOST_SECTIONS]]
    z = np.union1d(np.linspace(window.low[0], window.high[0], 900), visited)
    heights = np.nan_to_num(stage.land.values(problem.objective, z), nan=np.inf)
    if problem.constraints:
        heights[[not problem.is_feasible(np.array([each])) for each in z]] = np.inf
    x = np.union1d(z[::3], visited)
    envelope = (heights + (z - x[:, None]) ** 2 / (2 * stage.steps[0].size)).min(axis=1)
    stage.panel.layer("Moreau's envelope", ENVELOPE).add(np.column_stack([x, envelope]))


def _draw_sections(stage: Stage) -> None:
    """f on the line of each step, in units of that step, so that the touch is seen however short it is."""
    scene, sense = stage.scene, stage.problem.sense
    axes = Axis("along the step: x is 0, the next x is 1", -1.2, 2.6), Axis("", *padded(-1.6, 1.2), sign=sense)
    panel = scene.add(
        Panel("Along the step", "beside", axes, note="Heights are from f(x), in units of the step's gain.")
    )
    graph, parabola = panel.layer("f", replace(style.FUNCTION, enter="appear")), panel.layer("parabola", PARABOLA)
    tip, landing = panel.layer("its tip", TIP), panel.layer("next x", replace(LANDING, enter="grow", delay=0.6))
    panel.layer("x", replace(style.HERE, named=False)).add([0, 0])
    shares = np.linspace(-1.2, 2.6, 77)
    for k, step in enumerate(stage.steps[:MOST_SECTIONS]):
        if step.landing is None:
            break
        pull = math.dist(step.x, step.landing) ** 2 / (2 * step.size)
        if not (gain := step.value - step.envelope + pull) > 1e-12 * abs(step.value) or not pull:
            break
        points = step.x + np.outer(shares, step.landing - step.x)
        heights = (stage.problem.objective.values(*points.T) - step.value) / gain
        graph.add(np.column_stack([shares, heights]), *stage.during(k))
        _raise(parabola, tip, _parabola(0, pull / gain - 1, gain / (2 * pull), 1), 0.8, stage.during(k, "prox"))
        landing.add([1, -1], *stage.during(k, "prox"))
