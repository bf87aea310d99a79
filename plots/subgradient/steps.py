"""Subgradient steps: the path, the direction, the side that must hold the optimum, and what theory promised."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plots import style
from plots.charts.errors import error_chart
from plots.charts.progress import mark_places, value_chart
from plots.floor import copy_to_floor
from plots.geometry import around_centre, clip, corners
from plots.landscape import Landscape
from plots.plans import draw_plans
from plots.scene import FOREVER, Panel, Scene
from plots.style import MOVE, Style
from plots.subgradient.circles import CENTRE, Circles
from plots.subgradient.extras import chart_levels, draw_extras
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status
from solvers.compare.reference import solved_apart
from solvers.formula.convexity import prove_convex
from solvers.formula.intervals import enclose
from solvers.methods.subgradient.parts.guarantee import guaranteed_errors
from solvers.methods.subgradient.parts.step import SubgradientStep
from solvers.problems.experiment import has_python_function

# It is broad, as the step is drawn along it.
DIRECTION = Style("arrow", "ask", width=8, opacity=0.45, steady=True, delay=0.55, named=True)
NO_BETTER = replace(style.CUT_AWAY, width=1, fill=0.1, opacity=0.7, delay=0.55, named=True, inside=True)
SUBDIFFERENTIAL = Style("area", "ask", width=2.5, fill=0.25, opacity=0.8, steady=True, delay=0.55, named=True)
TANGENT = Style("line", "ask", width=2, dash="dash", enter="grow", delay=0.55, named=True)
TANGENT_PLANE = Style("area", "ask", width=1.5, opacity=0.6, fill=0.3, enter="grow", delay=0.55)
UPHILL = Style("dots", "alarm", symbol="triangle-up", size=8, opacity=0.9, delay=0.6, named=True)
PROJECTION = Style("line", "next", width=1.5, dash="dot", enter="grow")
TRIAL = replace(style.NEXT_POINT, hollow=True, size=10, enter="appear", named=False)
LANDING = replace(style.NEXT_POINT, enter="morph")
PATH = replace(style.PATH, width=1.5, opacity=0.6, named=False)
FAINT_PATH = replace(PATH, width=1, opacity=0.13)
RECENT_PATH = Style("line", "model", width=2, enter="grow", named=False)
RECENT = 8  # steps that stand out from a tangled path
FRESH = 30  # a long run would bury each step under those before it, so all but so many fade
MOST_KINK_TESTS = 300  # each costs as much as a hundred steps


class Trace(NamedTuple):
    """The run as arrays, with a row for each step: thousands of steps are then drawn at once."""

    points: Matrix
    values: Vector
    slopes: Matrix

    @classmethod
    def of(cls, scene: Scene) -> "Trace":
        steps: list[SubgradientStep] = scene.result.steps
        rows = np.array([(step.x, step.slope) for step in steps]).reshape(len(steps), 2, scene.result.problem.size)
        return cls(rows[:, 0], np.array([step.value for step in steps]), rows[:, 1])

    @property
    def on_graph(self) -> Matrix:
        return np.column_stack([self.points, self.values])


def draw_steps(scene: Scene) -> None:
    size = scene.result.problem.size
    land = Landscape.of(scene, min(size, 2))
    flat = _draw_graph(land) if size == 1 else _draw_map(land)
    if size == 2:
        _draw_surface(land, flat)
    draw_plans(scene)
    _draw_charts(land)


def _no_better(land: Landscape) -> str:
    is_proved = prove_convex(land.problem.objective, land.problem.box)
    return "no better point on this side" + f", if f is {land.problem.voice['convex']}" * (not is_proved)


def _draw_map(land: Landscape) -> Panel:
    scene, say = land.scene, land.problem.voice
    steps: list[SubgradientStep] = scene.result.steps
    trials = [step.move.trial for step in steps if step.move]
    leaves_box = bool(trials) and not land.region.holds(np.array(trials))
    panel = land.map(margin=0.14 if leaves_box else 0.03)
    side = panel.layer(_no_better(land), NO_BETTER)
    _mark_minimiser(land, panel)
    kinks = panel.layer(f"every {say['−g']} at this kink", SUBDIFFERENTIAL)
    direction = panel.layer(say["−g"], DIRECTION)
    whole, reach = corners(land.everywhere), 0.16 * float(land.window.widths.min())
    trace = Trace.of(scene)
    places, norms = land.flat(trace.points), np.array([step.norm for step in steps])
    scales, has_slope = reach / norms, norms != 0
    heights = np.einsum("kcj,kj->kc", trace.points[:, None] - land.placed(whole), trace.slopes)
    for k in np.flatnonzero(has_slope).tolist():
        side.add(clip(whole, heights[k]), scene.frame(k), scene.after(k))
    arrows = np.stack([places, places - scales[:, None] * land.flat(trace.slopes)], axis=1)
    direction.add_each(arrows, scene.frames(), scene.afters, where=has_slope)
    for k, gradients in _subdifferentials(land).items():
        if has_slope[k]:
            tips = places[k] - scales[k] * land.flat(gradients)
            kinks.add(around_centre(tips), scene.frame(k), scene.after(k), origin=places[k])
    draw_extras(land, panel, reach)
    _mark_moves(land, panel, lambda points, values: land.flat(points))
    _mark_path(land, panel, places)
    land.mark_trouble(panel)
    return panel


def _draw_graph(land: Landscape) -> Panel:
    scene, panel = land.scene, land.graph()
    panel.stretches = True
    side = panel.layer(_no_better(land), replace(NO_BETTER, shape="box", enter="fade", width=0))
    kinks = panel.layer("every slope at this kink", replace(SUBDIFFERENTIAL, width=0))
    tangent = panel.layer("tangent, with slope g", TANGENT)
    _mark_minimiser(land, panel)
    (bottom, top), reach = panel.axes[1].beyond, np.array([-0.15, 0.15]) * land.window.widths[0]
    ends, at_kinks = np.append(land.everywhere.low, land.everywhere.high), _subdifferentials(land)
    for k, step in enumerate(scene.result.steps):
        lifetime, x, g = (scene.frame(k), scene.after(k)), step.x[0], step.slope[0]
        tangent.add(np.column_stack([ends, step.value + g * (ends - x)]), *lifetime)
        if g:
            side.add([(x, bottom), (ends[int(g > 0)], top)], *lifetime)
        for run in reach if k in at_kinks else ():
            fan = [(x + run, step.value + slope * run) for slope in (at_kinks[k].min(), at_kinks[k].max())]
            kinks.add([(x, step.value), *fan], *lifetime)
    draw_extras(land, panel, 0)
    _mark_moves(land, panel, lambda points, values: np.column_stack([points, values]))
    _mark_path(land, panel, Trace.of(scene).on_graph)
    land.mark_trouble(panel)
    return panel


def _draw_surface(land: Landscape, on_map: Panel) -> None:
    """The side that is ruled out lies on the floor, under the part of the tangent plane that is above f(x)."""
    scene, panel = land.scene, land.surface(room_below=0.15)
    copy_to_floor(panel, (layer for layer in on_map.layers if layer.style in (NO_BETTER, CENTRE)))
    plane, patch = panel.layer("tangent plane", TANGENT_PLANE), (corners(land.window) - land.window.centre) / 4
    trace = Trace.of(scene)
    tilted = np.dstack([trace.points[:, None] + patch, trace.values[:, None] + trace.slopes @ patch.T])
    plane.add_each(tilted, scene.frames(), scene.afters)
    _mark_path(land, panel, trace.on_graph)


def _mark_minimiser(land: Landscape, panel: Panel) -> None:
    """Only where a separate run has found one. A slice would show neither it nor true distances."""
    scene, result, is_graph = land.scene, land.scene.result, len(land.along) == 1
    if land.is_slice or not result.steps or result.ending.status is Status.DIVERGED:
        return
    known = solved_apart(result.experiment, result.problem, "as convex")
    if (known is None or known.x is None) and has_python_function(result.experiment):
        panel.note = "There is no circle round the minimiser: a separate run found none within draw_calls."
    if known is None or known.x is None or any(step.value < known.high - result.tolerance for step in result.steps):
        return
    name = "minimiser" if land.problem.sense > 0 else "maximiser"
    centre = np.append(known.x, [known.high] * is_graph)
    panel.layer(f"{name}: found separately, and not known to the method", CENTRE).add(centre)
    # The r-algorithm promises nothing of this distance, and axes on two scales would not show it.
    if result.method.name == "r-algorithm" or not (is_graph or panel.true_angles):
        return
    fault = ", as the step is too long" * all(step.goes_against_g for step in result.steps)
    circles = Circles(panel, centre, name, fault, is_graph)
    for k, step in enumerate(result.steps):
        if step.move and step.move.value > known.high:  # or x is as good as the point that stands for the minimiser
            frames = scene.frame(k), scene.frame(k, "move"), scene.after(k)
            circles.draw(step.move.origin, step.move.landing, *frames, is_last=step is result.steps[-1])


def _subdifferentials(land: Landscape) -> dict[int, Matrix]:
    """For each step that stands on a kink, gradients whose hull is the subdifferential."""
    steps: list[SubgradientStep] = land.scene.result.steps
    if not steps or land.plane:
        return {}
    points, within = np.array([step.x for step in steps]), 1e-12 * float(land.region.widths.min())
    suspects = np.flatnonzero(~enclose(land.problem.objective, points - within, points + within).smooth)
    found = {int(k): land.problem.objective.limiting_gradients(points[k], within) for k in suspects[:MOST_KINK_TESTS]}
    return {k: gradients for k, gradients in found.items() if len(gradients) > 1}


def _mark_moves(land: Landscape, panel: Panel, place: Callable[[Matrix, Vector], Matrix]) -> None:
    """`place` is given points, and the values of f at the steps that they belong to."""
    scene, story = land.scene, land.scene.result.story
    arrow = panel.layer("step", replace(MOVE, named=False), line="length")
    projection = panel.layer("projection", PROJECTION)
    trial = panel.layer("before projection", TRIAL)
    landing = panel.layer("next x", LANDING, line="move")
    moving = [k for k, step in enumerate(scene.result.steps) if step.move]
    if not (steps := [scene.result.steps[k] for k in moving]):
        return
    values, points = (
        np.array([step.value for step in steps]),
        np.array([(step.move.origin, step.move.trial, step.move.landing) for step in steps]),
    )
    here, tried, there = (place(points[:, column], values) for column in range(3))
    was_projected = np.array([step.move.was_projected for step in steps])
    since, until = scene.frames("move")[moving], scene.afters[moving]
    has_length = [any(phase.line == "length" for phase in story[k]) for k in moving]
    arrow.add_each(np.stack([here, tried], axis=1), np.where(has_length, scene.frames("length")[moving], since), until)
    landing.add_each(there, since, until, origins=np.where(was_projected[:, None], tried, here))
    trial.add_each(tried, since, until, where=was_projected)
    projection.add_each(np.stack([tried, there], axis=1), since, until, origins=tried, where=was_projected)


def _mark_path(land: Landscape, panel: Panel, places: Matrix) -> None:
    scene, count = land.scene, len(places)
    frames, k, is_long = scene.frames(), np.arange(count), count > 2 * FRESH
    panel.layer("path", FAINT_PATH if is_long else PATH).add_each(places, frames)
    panel.layer(f"its first {FRESH} steps", PATH).add_each(places, frames, where=(k <= FRESH) & is_long)
    recent = panel.layer(f"its last {RECENT} steps", RECENT_PATH)
    legs, until = np.stack([places[:-1], places[1:]], axis=1), scene.afters[np.minimum(k[1:] + RECENT, count) - 1]
    recent.add_each(legs, frames[1:], until, origins=places[:-1])
    uphill = panel.layer(f"went {land.problem.voice['uphill']}: the step that led here", UPHILL)
    is_kept = (k <= FRESH) | (k + FRESH >= count) | (not is_long)
    until = np.where(is_kept, FOREVER, frames[np.minimum(k + FRESH, count - 1)])
    uphill.add_each(places, frames, until, where=np.array([step.went_uphill for step in scene.result.steps], bool))
    mark_places(scene, panel, places, land.is_slice, earlier=False)


def _draw_charts(land: Landscape) -> None:
    scene, steps = land.scene, land.scene.result.steps
    has_theorem = scene.result.method.name != "r-algorithm" and not any(step.move and step.move.aim for step in steps)
    error_chart(scene, lambda minimiser: guaranteed_errors(steps, minimiser) if has_theorem else None)
    chart_levels(land, value_chart(scene))
