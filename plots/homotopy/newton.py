"""The pictures of the Newton methods: their steps over the basins of attraction, or over the kinks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from plots import style
from plots.geometry import positive_part
from plots.homotopy.basins import NO_ROOT, OTHER_ROOT, basins
from plots.homotopy.convex_set import convex_set_stage
from plots.homotopy.deformation import (
    GRAPH_POINTS,
    Deformation,
    heights_around_zero,
    is_squarish,
    mark_zero_curves,
    moving_graph,
    moving_zero_curves,
    outline,
    ticks,
)
from plots.homotopy.labels import MOST_SPELT_OUT, root_labels
from plots.homotopy.marks import AXIS, EARLIER, REFUSED, TANGENT, level
from plots.homotopy.rates import draw_pairs, draw_rates
from plots.program import Program
from plots.ranges import contour_levels, region_around
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style, Tone
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status, Trouble
from solvers.common.wording import vector
from solvers.formula import Function
from solvers.formula.python.calls import calls_for_drawing
from solvers.methods.homotopy.parts.newton.kinks import kinked, smoothed, symbol_of
from solvers.methods.homotopy.parts.newton.newton_step import NewtonStep
from solvers.methods.homotopy.parts.newton.reformulation import OnConvexSet
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity
from solvers.problems.experiment import has_python_function

TONES: tuple[Tone, ...] = ("model", "best", "ask", "alarm")
TRACK = Style("line", "ink", width=1.5)
ROOTS = Style("dots", "ink", symbol="star", size=11)
MOST_FOR_BASINS = 6  # unknowns
FEWEST_STARTS = {1: 100, 2: 25}  # along each side of a line or a plane
CALLS_PER_UNKNOWN = 16  # for one start: about eight Newton steps, with as much again to spare


def draw_newton(scene: Scene) -> None:
    problem = scene.result.problem
    assert isinstance(problem, Equations)
    count, note = {1: 1500, 2: 140}.get(problem.size, 48) * (problem.size <= MOST_FOR_BASINS), ""
    if count and has_python_function(scene.result.experiment):
        count, note = _afforded(count, problem.size)
    panel = _stage(scene, problem.functions, "Basins" if count else "Zero curves", problem.start)
    panel.draggable, panel.note = True, note
    if count:
        _mark_basins(scene, panel, problem, count)
    elif problem.size == 2:
        mark_zero_curves(panel, problem.functions)
    _mark_steps(scene, panel, lambda x, step: problem.functions[0].value(x))
    draw_rates(scene, "F")


def draw_kinks(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Equations)
    form = scene.result.settings["form"]
    if isinstance(problem, Complementarity) and problem.constraints:
        _draw_on_convex_set(scene, problem, OnConvexSet(problem, form))
        return
    is_smoothed, symbol = scene.result.method.name == "smoothing-newton", symbol_of(problem)
    sharp = kinked(problem, form)
    smooth = smoothed(problem, form) if is_smoothed else []

    def on_grid(*x: Matrix) -> Callable[[float], list[Matrix]]:
        return lambda e: [each.values(*x, e) for each in smooth] if e else [each.values(*x) for each in sharp]

    rounding = Deformation(on_grid, [step.epsilon or 0.0 for step in steps], "move", "rounded by ε", (symbol, 0.0))
    if is_smoothed and problem.size == 1 and steps:
        panel = moving_graph(scene, _axes(scene)[0], rounding, "main")
    else:
        focus = steps[-1].iterate if steps else problem.start
        panel = _stage(scene, sharp, "Map", focus, symbol)
        panel.follow = all(step.z is None for step in steps)  # or the set would leave the view
        if problem.size > 1:
            x, y = ticks(panel.axes[0], 81), ticks(panel.axes[1], 81)
            values = [function.values(x, y[:, None], *focus[2:]) for function in sharp]
            sizes = np.sqrt(np.sum(np.square(values), axis=0))
            norm = Program.norm([Program.of(function, focus=focus) for function in sharp])
            panel.backdrop = Field(
                x, y, sizes, contour_levels(sizes, 1, 10), f"‖{symbol}‖", None if is_smoothed else norm
            )
        names = [f"{symbol}₁ = 0", f"{symbol}₂ = 0"]
        if problem.size == 2 and is_smoothed:
            moving_zero_curves(scene, panel, replace(rounding, goal=("unrounded", 0.0)), names)
        elif problem.size == 2:
            mark_zero_curves(panel, sharp, names)
    if isinstance(problem, Complementarity):
        _mark_bounds(panel, problem)
        draw_pairs(scene, problem)
    is_on_rounded = scene.result.settings.get("residual") == "smoothed"
    _mark_steps(
        scene, panel, lambda x, step: smooth[0].value([*x, step.epsilon or 0.0]) if is_on_rounded else sharp[0].value(x)
    )
    draw_rates(scene, symbol)


def _draw_on_convex_set(scene: Scene, problem: Complementarity, phi: OnConvexSet) -> None:
    panel = convex_set_stage(scene, problem, phi)
    _mark_bounds(panel, problem)
    _mark_steps(scene, panel, lambda x, step: phi.values(x)[0])
    draw_rates(scene, "Φ")


def _mark_bounds(panel: Panel, problem: Complementarity) -> None:
    if problem.size > 1:
        reach = np.array([axis.beyond[1] for axis in panel.axes])
        panel.layer("bounds", style.BOX).add([problem.bounds.low[:2], np.minimum(problem.bounds.high[:2], reach)])


def _axes(scene: Scene) -> list[Axis]:
    problem = scene.result.problem
    region = region_around(np.array([problem.start, *(step.iterate for step in scene.result.steps)]))
    low, high = region.low, region.high
    if problem.box:  # where the box is a constraint, a step may cross it
        margin = 0.25 * problem.box.widths * isinstance(problem, Complementarity)
        low, high = problem.box.low - margin, problem.box.high + margin
    return [Axis(name, low[i], high[i], unknown=i) for i, name in enumerate(problem.variables[:2])]


def _stage(scene: Scene, functions: Sequence[Function], title: str, focus: Vector, symbol: str = "F") -> Panel:
    """The graph in one unknown; in more, the plane of the first two."""
    axes = _axes(scene)
    if len(focus) > 1:
        through = "the start" if focus is scene.result.problem.start else "the last point"
        title = title if len(focus) == 2 else f"{title}: a slice through {through}"
        return scene.add(Panel(title, "main", tuple(axes), true_angles=is_squarish(axes)))
    x = ticks(axes[0], GRAPH_POINTS)
    visited = np.repeat([functions[0].value(step.iterate) for step in scene.result.steps[:2]], GRAPH_POINTS // 3)
    heights = heights_around_zero("", np.append(functions[0].values(x), visited))
    panel = scene.add(Panel("Graph", "main", (axes[0], heights)))
    panel.layer("0", AXIS).add(level(axes[0]))
    panel.layer(symbol, style.FUNCTION).add(outline(x, functions[0].values(x), heights), graph=Program.of(functions[0]))
    return panel


def _afforded(count: int, size: int) -> tuple[int, str]:
    """For a Python function: how many starts along a side its calls allow; or none, and why."""
    sides, cost = min(size, 2), CALLS_PER_UNKNOWN * (size + 1)
    fewest, for_graph = FEWEST_STARTS[sides], 2 * GRAPH_POINTS * (size == 1)
    afforded = int((max(calls_for_drawing() - for_graph, 0) / cost) ** (1 / sides) + 1e-9)
    if afforded >= fewest:
        return min(count, afforded), ""
    needed = for_graph + cost * fewest**sides
    return 0, f"Basins take a run from every start. To see them, set draw_calls to {needed:,} or more."


def _mark_basins(scene: Scene, panel: Panel, problem: Equations, count: int) -> None:
    x = ticks(panel.axes[0], count)
    y = np.array(panel.axes[1].beyond) if problem.size == 1 else ticks(panel.axes[1], count)
    grid = [x] if problem.size == 1 else np.broadcast_arrays(x, y[:, None], *problem.start[2:])
    roots, labels = basins(
        problem.functions, np.column_stack([each.ravel() for each in grid]), scene.result.settings["damped"]
    )
    if has_python_function(scene.result.experiment) and not calls_for_drawing():  # a run that was cut off tells nothing
        panel.note = "The basins need more calls than draw_calls allows."
        return
    labels = np.broadcast_to(labels.reshape(-1, count), (len(y), count))

    def shade(name: str, look: Style, wanted: Sequence[int]) -> None:
        layer = panel.layer(name, look)
        for label in (label for label in wanted if np.any(labels == label)):
            layer.add(positive_part(x, y, (labels == label) - 0.5))

    for first, tone in enumerate(TONES[: len(roots)]):
        own = range(first, len(roots), len(TONES))
        look = Style("area", tone, width=0.5 * (len(roots) > len(TONES)), fill=0.3)
        shade(f"to {', '.join(ascii_uppercase[label] for label in own)}", look, own)
    shade("to other roots", Style("area", "muted", width=0.5, fill=0.1), [OTHER_ROOT])
    shade("no root soon", Style("area", "muted", width=0, fill=0.6), [NO_ROOT])
    marks = panel.layer("roots", ROOTS)
    for letter, root in zip(ascii_uppercase, roots, strict=False):
        marks.add(
            root[:2] if problem.size > 1 else (root[0], 0),
            label=f"{letter}: {vector(root.round(6) if abs(root).max() > 1e-2 else root, 3)}"
            if len(roots) <= MOST_SPELT_OUT and problem.size <= 2
            else letter,
        )


def _mark_steps(scene: Scene, panel: Panel, height: Callable[[Vector, NewtonStep], float]) -> None:
    """In one unknown a step runs down the tangent to the axis, and back up to the graph."""
    steps: list[NewtonStep] = scene.result.steps
    is_graph, ending = scene.result.problem.size == 1, scene.result.ending

    def on_axis(x: Vector) -> Vector:
        return np.array([x[0], 0.0]) if is_graph else x[:2]

    def on_graph(step: NewtonStep) -> Vector:
        return np.array([step.iterate[0], height(step.iterate, step)]) if is_graph else step.iterate[:2]

    track = panel.layer("steps", replace(TRACK, width=1) if is_graph else TRACK)
    earlier = panel.layer("points", EARLIER)
    aim, refused = panel.layer("full step", TANGENT, line="aim"), panel.layer("refused", REFUSED)
    head = panel.layer("now", style.HERE, line="move")
    projected = panel.layer("to P(z), where F is asked", Style("arrow", "best", width=2, dash="dash", named=True))
    for k, step in enumerate(steps):
        moving = scene.frame(k, "move")
        if move := step.move:
            aim.add([on_graph(steps[k - 1]), on_axis(move.aim)], scene.frame(k), scene.after(k))
            track.add(
                [on_graph(steps[k - 1]), *[on_axis(move.aim), on_axis(step.iterate)] * is_graph, on_graph(step)], moving
            )
            for trial in move.refused:
                refused.add(on_axis(trial), moving, scene.after(k))
        earlier.add(on_graph(step), moving, label="" if k else "start")
        head.replace(on_graph(step), moving)
        if step.z is not None:
            projected.replace([on_axis(step.z), on_axis(step.x)] if (step.z != step.x).any() else None, moving)
    if ending.status is Status.CONVERGED and scene.result.method.name != "newton":
        panel.layer("solution", style.BEST_POINT).add(
            on_axis(steps[-1].x), scene.last_frame, label=root_labels(scene)(steps[-1].x)
        )
    if isinstance(ending, Trouble):
        panel.layer("where it failed", style.TROUBLE).add(on_axis(ending.at), scene.last_frame)
