"""Sequential quadratic programming: each quadratic program, its merit function and its multipliers. And multistart."""

import math
from itertools import pairwise

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, VALUE_CURVE, log_chart, plot_by_step, step_axis, value_chart
from plots.landscape import Landscape
from plots.ranges import padded
from plots.scene import FOREVER, Axis, Panel, Scene
from plots.smooth.directions import DIRECTION, STEEPEST
from plots.smooth.models import ELLIPSE, ellipse
from plots.smooth.wolfe import MOST_SEARCHES, TAKEN, TANGENT, TRIALS
from plots.style import Style
from solvers.common.records import Status
from solvers.methods.smooth.parts.merit import merit_of
from solvers.methods.smooth.parts.minima import RunStep
from solvers.methods.smooth.parts.sqp_steps import SqpStep
from solvers.problems import Optimization

LINEARISED = Style("line", "ask", width=1.75, dash="dash")
PULL = Style("arrow", "alarm", width=2, dash="dash")
EARLIER_RUNS = Style("line", "model", width=1, opacity=0.35)
RUN = Style("line", "model", width=2.5)
TICKS = np.linspace(0, 2.4, 49)


def _backdrop(scene: Scene) -> tuple[Landscape, Panel]:
    land = Landscape.of(scene, min(scene.result.problem.size, 2))
    return land, land.graph() if land.problem.size == 1 else land.map()


def draw_sqp(scene: Scene) -> None:
    steps: list[SqpStep] = scene.result.steps
    land, panel = _backdrop(scene)
    if land.problem.size == 2:
        _mark_programs(land, panel)
    path = panel.layer("path (shadow)" if land.is_slice else "path", style.PATH)
    arrows, here = panel.layer("d", DIRECTION, line="direction"), panel.layer("xₖ", style.HERE, line="ask")
    landing = panel.layer("xₖ₊₁", TAKEN, line="search")
    for k, step in enumerate(steps):
        at, aim, end = land.marked(step.x + np.outer([0, 1, step.t or 0], step.qp.d))
        path.add(at, scene.frame(k))
        here.replace(at, scene.frame(k))
        if step.t is not None:
            arrows.add([at, aim], scene.frame(k, "direction"), scene.after(k))
            landing.add(end, scene.frame(k, "search"), scene.after(k))
    land.mark_trouble(panel)
    _draw_merits(scene, land.problem)
    if land.problem.size == 2 and land.problem.constraints:
        _draw_multipliers(scene)
    violations, lengths = np.array([(step.violation, step.stationarity) for step in steps]).reshape(-1, 2).T
    curves = [("violation", VALUE_CURVE, violations)] * bool(land.problem.constraints)
    log_chart(scene, "KKT conditions", *curves, ("‖∇L‖", BEST_CURVE, lengths), tolerance=scene.result.tolerance)
    value_chart(scene)


def _mark_programs(land: Landscape, panel: Panel) -> None:
    """The model's lowest contour that meets the linearised constraints touches them at x + d."""
    scene, reach = land.scene, 2 * math.hypot(*land.window.widths)
    contour = panel.layer("quadratic model's contour", ELLIPSE)
    lines = panel.layer("linearised constraints", LINEARISED)
    for k, step in enumerate(scene.result.steps[:MOST_SEARCHES]):
        for c, *a in step.tangents[1:]:
            normal, length = np.array(a) / np.hypot(*a), np.hypot(*a)
            foot, along = step.x - c / length * normal, reach * np.array([-normal[1], normal[0]])
            lines.add([foot - along, foot + along], scene.frame(k), scene.after(k))
        if step.t is not None and not step.qp.is_restoration:
            inverse = np.linalg.inv(step.B)
            newton = -inverse @ step.tangents[0, 1:]
            level = (step.qp.d - newton) @ step.B @ (step.qp.d - newton) if step.qp.multipliers.any() else 0
            outline = ellipse(inverse * (level or newton @ step.B @ newton))
            contour.add(step.x + newton + outline, scene.frame(k, "direction"), scene.after(k))


def _draw_merits(scene: Scene, problem: Optimization) -> None:
    """Each in its own units, in which the linear prediction changes by 1 over the step that was taken."""
    axes = (
        Axis("distance along d (the step is 1)", -0.1, 2.5),
        Axis("change, rescaled", -1.6, 1.2, sign=problem.sense),
    )
    panel = scene.add(Panel("Merit function", "beside", axes))
    alone, merit = panel.layer("f alone", Style("line", "muted", dash="dash")), panel.layer("merit", style.FUNCTION)
    tangent, trials = panel.layer("linear prediction", TANGENT), panel.layer("trials", TRIALS)
    taken = panel.layer("step taken", TAKEN)
    searches = [(k, step) for k, step in enumerate(scene.result.steps[:MOST_SEARCHES]) if step.t and step.predicted > 0]
    for k, step in searches:
        points = (step.x + np.outer(step.t * TICKS, step.qp.d)).T
        f = problem.objective.values(*points)
        c = np.array([each.function.values(*points) for each in problem.constraints]).reshape(-1, len(TICKS))
        is_equality = np.array([each.equality for each in problem.constraints], dtype=bool)[:, None]
        heights = merit_of(problem, step.qp, step.mu, f, np.where(is_equality, abs(c), np.maximum(c, 0)))
        unit, is_shown = step.t * step.predicted, [problem.is_in_box(x) for x in points.T]
        since, until = scene.frame(k, "direction"), FOREVER if k == searches[-1][0] else scene.after(k)
        merit.add(np.column_stack([TICKS, (heights - heights[0]) / unit])[is_shown], since, until)
        if problem.constraints and not step.qp.is_restoration:
            alone.add(np.column_stack([TICKS, (f - f[0]) / unit])[is_shown], since, until)
        tangent.add([(0, 0), (TICKS[-1], -TICKS[-1])], since, until)
        tried = (step.trials - (0, heights[0])) / (step.t, unit)
        trials.add(tried, scene.frame(k, "search"), until)
        taken.add(tried[-1], scene.frame(k, "search"), until)


def _draw_multipliers(scene: Scene) -> None:
    """At a KKT point the constraints' gradients, times their multipliers, add up to −g."""
    problem = scene.result.problem
    axes = tuple(Axis(f"along {name}, rescaled", -1.2, 1.2) for name in problem.variables)
    panel = scene.add(Panel("Multipliers", "beside", axes, true_angles=True))
    steepest, pulls = panel.layer(problem.voice["−g"], STEEPEST), panel.layer("each λᵢ∇cᵢ, head to tail", PULL)
    for k, step in enumerate(scene.result.steps[:MOST_SEARCHES]):
        g, weights = step.tangents[0, 1:], step.qp.multipliers
        chain = np.vstack([(0, 0), (weights[:, None] * step.tangents[1:, 1:])[weights != 0]]).cumsum(axis=0)
        unit = max(math.hypot(*g), abs(chain).max())
        steepest.add([(0, 0), -g / unit], scene.frame(k), scene.after(k))
        for tail, tip in pairwise(chain / unit):
            pulls.add([tail, tip], scene.frame(k, "direction"), scene.after(k))


def draw_multistart(scene: Scene) -> None:
    runs = [(k, step) for k, step in enumerate(scene.result.steps) if isinstance(step, RunStep)]
    land, panel = _backdrop(scene)
    earlier, newest = panel.layer("earlier runs", EARLIER_RUNS), panel.layer("this run", RUN, line="run")
    start = panel.layer("its start", Style("dots", "ask", size=9, hollow=True))
    for k, step in runs:
        path = land.marked(step.path)
        newest.add(path, scene.frame(k), scene.after(k))
        start.add(path[0], scene.frame(k), scene.after(k))
        earlier.add(path, scene.after(k))
    minima, best = panel.layer("KKT points found", style.EARLIER_POINTS), panel.layer("best so far", style.BEST_POINT)
    record = np.inf
    for k, step in runs:
        if step.status is Status.CONVERGED:
            minima.add(land.marked(step.x[None]), scene.frame(k))
        if step.has_end and step.value < record:
            record = step.value
            best.replace(land.marked(step.x[None]), scene.frame(k))
    land.mark_trouble(panel)
    value_chart(scene)
    counts = [getattr(step, "minima", 0) for step in scene.result.steps]
    axes = step_axis(scene), Axis("", *padded(0, max([1, *counts])), whole=True)
    plot_by_step(scene, scene.add(Panel("Minima", "chart", axes)).layer("different values", BEST_CURVE), counts)
