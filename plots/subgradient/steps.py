"""Subgradient steps: the path, the direction, the side that must hold the optimum, and what theory promised."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.error_chart import error_chart
from plots.geometry import around_centre, clip, corners
from plots.landscape import Landscape
from plots.plans import draw_plans
from plots.progress import mark_points, value_chart
from plots.scene import Panel, Scene
from plots.style import MOVE, Style
from plots.subgradient.extras import chart_levels, draw_extras
from solvers.common.arrays import Matrix
from solvers.common.records import Step
from solvers.formula.intervals import enclose
from solvers.methods.subgradient.parts.guarantee import guaranteed_errors
from solvers.methods.subgradient.parts.step import SubgradientStep

DIRECTION = Style(
    "arrow", "ask", width=9, opacity=0.5, steady=True, delay=0.55, named=True
)  # broad, as the step is drawn along it
GOOD_SIDE = Style("area", "best", width=1, dash="dot", fill=0.11, delay=0.55)
SUBDIFFERENTIAL = Style("area", "ask", width=2.5, fill=0.25, opacity=0.8, steady=True, delay=0.55)
UPHILL = Style("dots", "alarm", symbol="triangle-up", size=9, delay=0.6)
PROJECTION = Style("line", "next", width=1.5, dash="dot")
TRIAL = replace(style.NEXT_POINT, hollow=True, size=10)
MOST_KINK_TESTS = 300  # each costs as much as a hundred steps


def draw_steps(scene: Scene) -> None:
    size = scene.result.problem.size
    land = Landscape.of(scene, min(size, 2))
    if size == 1:
        _draw_graph(land)
    else:
        _draw_map(land)
    if size == 2:
        panel = land.surface()
        _mark_path(land, panel, lambda step: (*step.x, step.value))
    draw_plans(scene)
    _draw_charts(land)


def _draw_map(land: Landscape) -> None:
    scene, say = land.scene, land.problem.voice
    steps: list[SubgradientStep] = scene.result.steps
    leaves_box = any(step.move and not land.region.holds(step.move.trial) for step in steps)
    panel = land.map(margin=0.14 if leaves_box else 0.03)
    side = panel.layer(f"the {say['minimum']} is on this side, if f is {say['convex']}", GOOD_SIDE)
    kinks = panel.layer(f"every {say['−g']} at this kink", SUBDIFFERENTIAL)
    direction = panel.layer(say["−g"], DIRECTION)
    whole, reach = corners(land.everywhere), 0.2 * float(land.window.widths.min())
    whole_in_space, at_kinks = land.placed(whole), _subdifferentials(land)
    for k, step in enumerate(steps):
        lifetime, x = (scene.frame(k), scene.after(k)), land.flat(step.x)
        if not step.norm:
            continue
        scale = reach / step.norm
        side.add(clip(whole, (whole_in_space - step.x) @ step.slope), *lifetime)
        direction.add([x, x - scale * land.flat(step.slope)], *lifetime)
        if k in at_kinks:
            kinks.add(around_centre(x - scale * land.flat(at_kinks[k])), *lifetime, origin=x)
    draw_extras(land, panel, reach)
    _mark_moves(land, panel, lambda step, x: land.flat(x))
    _mark_path(land, panel, lambda step: land.flat(step.x))
    land.mark_trouble(panel)


def _draw_graph(land: Landscape) -> None:
    scene, panel, say = land.scene, land.graph(), land.problem.voice
    side = panel.layer(
        f"the {say['minimum']} is on this side, if f is {say['convex']}", replace(GOOD_SIDE, shape="box")
    )
    kinks = panel.layer("every slope at this kink", replace(SUBDIFFERENTIAL, width=0))
    tangent = panel.layer("slope g", Style("line", "ask", width=1.5, dash="dash"))
    (bottom, top), reach = panel.axes[1].beyond, np.array([-0.15, 0.15]) * land.window.widths[0]
    at_kinks = _subdifferentials(land)
    for k, step in enumerate(scene.result.steps):
        lifetime, x, g = (scene.frame(k), scene.after(k)), step.x[0], step.slope[0]
        tangent.add(np.column_stack([x + reach, step.value + g * reach]), *lifetime)
        if g:
            side.add([(x, bottom), (land.window.lowest_corner(step.slope)[0], top)], *lifetime)
        for run in reach if k in at_kinks else ():
            fan = [(x + run, step.value + slope * run) for slope in (at_kinks[k].min(), at_kinks[k].max())]
            kinks.add([(x, step.value), *fan], *lifetime)
    draw_extras(land, panel, 0)
    _mark_moves(land, panel, lambda step, x: (x[0], step.value))
    _mark_path(land, panel, lambda step: (step.x[0], step.value))
    land.mark_trouble(panel)


def _subdifferentials(land: Landscape) -> dict[int, Matrix]:
    """For each step that stands on a kink, gradients whose hull is the subdifferential."""
    steps: list[SubgradientStep] = land.scene.result.steps
    if not steps:
        return {}
    points, within = np.array([step.x for step in steps]), 1e-12 * float(land.region.widths.min())
    suspects = np.flatnonzero(~enclose(land.problem.objective, points - within, points + within).smooth)
    found = {int(k): land.problem.objective.limiting_gradients(points[k], within) for k in suspects[:MOST_KINK_TESTS]}
    return {k: gradients for k, gradients in found.items() if len(gradients) > 1}


def _mark_moves(land: Landscape, panel: Panel, place: Callable[[SubgradientStep, Matrix], ArrayLike]) -> None:
    scene = land.scene
    arrow = panel.layer("step", MOVE, line="length")
    projection = panel.layer("projection", PROJECTION)
    trial = panel.layer("before projection", TRIAL)
    landing = panel.layer("next x", style.NEXT_POINT, line="move")
    for k, step in enumerate(scene.result.steps):
        if step.move is None:
            continue
        here, tried, there = (
            np.asarray(place(step, x)) for x in (step.move.origin, step.move.trial, step.move.landing)
        )
        moving = scene.frame(k, "move"), scene.after(k)
        has_length = any(phase.line == "length" for phase in scene.result.story[k])
        arrow.add([here, tried], scene.frame(k, "length" if has_length else "move"), scene.after(k))
        landing.add(there, *moving)
        if step.move.was_projected:
            trial.add(tried, *moving)
            projection.add([tried, there], *moving)


def _mark_path(land: Landscape, panel: Panel, place: Callable[[Step], ArrayLike]) -> None:
    scene = land.scene
    path = panel.layer("path", style.PATH)
    uphill = panel.layer(f"reached by a step {land.problem.voice['uphill']}", UPHILL)
    for k, step in enumerate(scene.result.steps):
        path.add(place(step), scene.frame(k))
        if step.went_uphill:
            uphill.add(place(step), scene.frame(k))
    mark_points(scene, panel, place, land.is_slice, earlier=False)


def _draw_charts(land: Landscape) -> None:
    scene, steps = land.scene, land.scene.result.steps
    has_theorem = scene.result.method.name != "r-algorithm"
    error_chart(scene, lambda minimiser: guaranteed_errors(steps, minimiser) if has_theorem else None)
    chart_levels(land, value_chart(scene))
