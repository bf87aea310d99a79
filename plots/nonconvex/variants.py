"""What two of the methods see: the strips in which kinks are rounded, and the ε-subdifferential."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from plots.geometry import clip, corners, joined, positive_part, zero_curves
from plots.landscape import Landscape
from plots.nonconvex.neighbourhoods import AROUND, MODEL, MODEL_CONTOURS, PROBE_LINE, PROBES, grid_of, place
from plots.scene import Axis, Panel, Scene
from plots.style import FUNCTION, HERE, Style
from solvers.common.box import Box
from solvers.common.wording import number
from solvers.explorer.polygons import ring
from solvers.formula.python.function import BlackBox
from solvers.problems import Optimization

GOAL = Style("line", "best", width=2, dash="dash")
WHOLE_SET = Style("area", "best", width=1.5, dash="dash", fill=0.06)
MOST_STAGES, MOST_STEPS = 5, 40  # later ones are too small to see


def mark_rounding(land: Landscape, panel: Panel) -> None:
    scene, is_graph = land.scene, len(land.along) == 1
    panel.follow = False  # close up, the grid of the contours would show
    strips = panel.layer("rounded: |u| < t", AROUND, line="ask")
    curves = panel.layer("fₜ", MODEL if is_graph else MODEL_CONTOURS)
    ticks, grid = grid_of(land, 800 if is_graph else 160)
    stages = groupby(enumerate(scene.result.steps), lambda each: (each[1].width, each[1].rounded))
    for count, ((t, f_t), stage) in enumerate(stages):
        k, step = next(stage)
        strips.clear(frame := scene.frame(k))
        if count == MOST_STAGES:
            curves.clear(frame)
            break
        heights, sizes = f_t.on_grid(grid / step.units, t)
        if is_graph:
            curves.replace(np.column_stack([ticks[0], heights]), frame)
            ends = np.flatnonzero(np.diff((sizes < t).any(axis=0), prepend=False, append=False)).reshape(-1, 2)
            for left, right in ticks[0][ends - [0, 1]]:
                bottom, top = panel.axes[1].beyond
                strips.add([(left, bottom), (right, bottom), (right, top), (left, top)], frame)
        elif panel.backdrop:
            heights, shape = land.problem.sense * heights.reshape(len(ticks[1]), -1), (len(ticks[1]), -1)
            curves.replace(
                joined([zero_curves(ticks[0], ticks[1], heights - level) for level in panel.backdrop.levels[::2]]),
                frame,
            )
            # Only where a parabola changes f: a kink between two low pieces does not.
            lift = abs(land.problem.sense * heights - f_t.on_grid(grid / step.units, 1e-300)[0].reshape(shape))
            cells = sizes.reshape(len(sizes), *heights.shape)
            if not len(sizes) or t < max(
                np.median(abs(np.diff(cells, axis=i))) for i in (1, 2)
            ):  # the grid would tear the strips
                continue
            strips.add(positive_part(ticks[0], ticks[1], np.sqrt(lift) - 0.03 * np.sqrt(t)), frame)


def draw_parabola(scene: Scene) -> None:
    """Any one kink |u|, with what stands in for it. The dot shows how near x is to its nearest kink."""
    steps = scene.result.steps
    if not steps or not steps[0].rounded.has_kinks:
        return
    reach = 2 * max(step.width for step in steps)
    axes = Axis("u, which is 0 on a kink", -reach, reach), Axis("", -0.15 * reach, 1.15 * reach)
    panel = scene.add(Panel("Across a kink", "beside", axes))
    strip = panel.layer("rounded: |u| < t", replace(AROUND, enter="morph"), line="ask")
    panel.layer("|u|", FUNCTION).add([(u, abs(u)) for u in (-2 * reach, 0, 2 * reach)])
    parabola = panel.layer("its parabola", replace(MODEL, width=3, enter="morph"))
    here = panel.layer("x: the size of u at its nearest kink", HERE)
    (bottom, top), shares = axes[1].beyond, np.linspace(-1, 1, 41)
    for k, step in enumerate(steps):
        t, frame = step.width, scene.frame(k)
        if not k or t != steps[k - 1].width:
            strip.replace([(-t, bottom), (t, bottom), (t, top), (-t, top)], frame)
            curve = t * np.column_stack([shares, (shares**2 + 1) / 2])
            parabola.replace(curve, frame, label=f"parabola, t = {number(t, 3)}")
        u = step.rounded.on_grid(step.x[None] / step.units, t)[1].min(initial=np.inf)
        here.replace((u, u if u >= t else (u * u / t + t) / 2) if u < np.inf else None, frame)


def mark_searches(land: Landscape, panel: Panel) -> None:
    scene, is_graph = land.scene, len(land.along) == 1
    goal = panel.layer("ε better than x: a step must get here", GOAL)
    line, end = panel.layer("search that gains too little", PROBE_LINE, "grow"), panel.layer("its best point", PROBES)
    ticks, grid = grid_of(land, 2 if is_graph else 90)
    heights = None if is_graph else land.problem.objective.values(*grid.T).reshape(90, 90)
    for k, step in enumerate(scene.result.steps):
        life, level = (scene.frame(k), scene.after(k)), step.merit - step.epsilon
        if heights is None:
            goal.add([(x, level) for x in panel.axes[0].beyond], *life)
        elif k < MOST_STEPS and not step.weights:
            goal.add(zero_curves(ticks[0], ticks[1], heights - level), *life)
        if step.probes is not None and not step.move:
            line.add(points := place(land, np.vstack([step.x, step.probes])), scene.frame(k, "grow"), scene.after(k))
            end.add(points[1], scene.frame(k, "grow"), scene.after(k))


def mark_whole_set(scene: Scene, panel: Panel) -> None:
    """∂_ε f(x), from its support function: along d it reaches as far as the least (f(x + td) − f(x) + ε)/t."""
    problem, first = scene.result.problem, scene.result.steps[0]
    assert isinstance(problem, Optimization)
    if problem.size != 2 or problem.constraints or isinstance(problem.objective, BlackBox) or np.any(first.units != 1):
        return
    layer = panel.layer("all of ∂_ε f (sampled): the method does not see it", WHOLE_SET)
    ways, view = ring(48), Box(*np.transpose([axis.beyond for axis in panel.axes]))
    t = (
        np.geomspace(1e-5, 8, 30 if "max_over" in problem.objective.kinds else 240)[:, None]
        * problem.scale.lengths.max()
    )
    for k, step in enumerate(scene.result.steps[: MOST_STEPS // 2]):
        points = step.x + t[..., None] * ways
        quotients = (problem.objective.values(*np.moveaxis(points, -1, 0)) - step.value + step.epsilon) / t
        is_inside = (problem.box.project(points) == points).all(axis=-1) if problem.box else True
        polygon = corners(view)
        for d, reach in zip(ways, np.where(is_inside & np.isfinite(quotients), quotients, np.inf).min(0), strict=True):
            polygon = clip(polygon, polygon @ d - reach) if len(polygon) and reach < np.inf else polygon
        layer.add(polygon, scene.frame(k), scene.after(k))
