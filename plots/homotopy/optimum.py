"""The optimal point and value against the constant, beside the function at the constant's present value."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import joined, positive_part, zero_curves
from plots.homotopy.deformation import GRAPH_POINTS, is_squarish, outline, ticks
from plots.homotopy.diagram import NO_MAPS, solution_axes, sweep_axis
from plots.homotopy.marks import FOLD, MOST_LABELS, MOST_TABS, PATH
from plots.homotopy.prices import (
    REGIONS,
    has_prices,
    mark_prices,
    mark_regions,
    mark_set_jumps,
    price_chart,
    probe_chart,
)
from plots.many.quantities import Quantity, quantities
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.methods.homotopy.parts.parametric.best_value import SearchStep
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep
from solvers.methods.homotopy.parts.parametric.optima import Optimum
from solvers.methods.homotopy.parts.parametric.regions import Surveyed
from solvers.problems.experiment import has_python_function
from solvers.problems.varied import VariedOptimization

LOCAL_OPTIMA = Style("dots", "muted", size=6, hollow=True)
JUMP = Style("line", "best", width=2, dash="dash")
JUMP_ENDS = Style("dots", "best", symbol="diamond", size=8)
ENTRIES = Style("line", "model", width=1.5, enter="appear")
CONTOURS = Style("line", "muted", width=1)
Place = Callable[[Optimum], tuple[float, ...]]


def draw_optimum(scene: Scene) -> None:
    problem = scene.result.problem
    assert isinstance(problem, VariedOptimization)
    found = [each for step in scene.result.steps for each in (_optimum(step), *step.others) if np.isfinite(each.value)]
    t_axis = sweep_axis(problem.sweep)
    axes = solution_axes(scene, np.array([each.x for each in found] or [problem.start]))
    if problem.size > 2 and not problem.quantity:
        _every_entry(scene, t_axis)
    points = np.array([[*each.x, each.t] for each in found] or [problem.joint.start.tolist()])
    for quantity in quantities(problem, points, MOST_TABS):
        panel = scene.add(Panel(f"Optimal {quantity.axis.title}", "main", (t_axis, quantity.axis)))
        _mark_optimum(scene, panel, _placing(quantity))
    has_set = problem.size == 1 and isinstance(ending := scene.result.ending, Surveyed) and bool(ending.survey.jumps)
    is_stacked = problem.size == 1 and not scene.panels and not has_set  # under the graph, on its axis
    if is_stacked:
        panel = scene.add(Panel(f"Optimal {axes[0].title}", "beside", (axes[0], t_axis), stacked=True))
        _mark_optimum(scene, panel, lambda each: (each.x[0], each.t))
    for i, axis in enumerate(axes if problem.size <= MOST_TABS and not (is_stacked or has_set) else ()):
        panel = scene.add(Panel(f"Optimal {axis.title}", "main", (t_axis, axis)))
        _mark_optimum(scene, panel, lambda each, i=i: (each.t, each.x[i]))  # type: ignore[misc]
    values = Axis("", *padded(*bulk([step.value for step in scene.result.steps]), 0.1, 0.1), sign=problem.sense)
    chart = Panel("Optimal value", "chart", (t_axis, values))
    _mark_optimum(scene, chart, lambda each: (each.t, each.value))
    mark_prices(scene, chart)
    if has_prices(scene) and not is_stacked:  # then the value's tangent is the point, and the prices take its place
        scene.panels.insert(0, replace(chart, slot="main", axes=(t_axis, replace(values, title="optimal value"))))
    else:
        scene.add(chart)
    price_chart(scene, t_axis)
    probe_chart(scene, t_axis)
    if has_set:
        scene.panels.insert(0, _feasible_set(scene, problem, t_axis, axes[0]))
    if problem.size == 1:
        _graph(scene, problem, axes[0], is_stacked)
    elif problem.size == 2 and has_python_function(scene.result.experiment):
        scene.panels[0].note = NO_MAPS
    elif problem.size == 2:
        _map(scene, problem, axes)


def _feasible_set(scene: Scene, problem: VariedOptimization, t_axis: Axis, axis: Axis) -> Panel:
    """In one unknown the whole of it can be shown: each upright slice is the set at one value of the constant."""
    panel, t, x = Panel("Feasible set", "main", (t_axis, axis)), ticks(t_axis, 161), ticks(axis, 161)
    forbidden, required = panel.layer("not feasible", style.FORBIDDEN), panel.layer("equality", Style("line", "alarm"))
    for each in problem.joint.constraints:
        layer, shape = (required, zero_curves) if each.equality else (forbidden, positive_part)
        layer.add(shape(t, x, each.function.values(x[:, None], t)))
    mark_regions(scene, panel, replace(REGIONS, fill=0, width=1.5))  # a tint would blur what is feasible
    mark_set_jumps(scene, panel)
    _mark_optimum(scene, panel, lambda each: (each.t, each.x[0]))
    return panel


def _placing(quantity: Quantity) -> Place:
    return lambda each: tuple(quantity.against_t(np.append(each.x, each.t)))


def _every_entry(scene: Scene, t_axis: Axis) -> None:
    """A line for each unknown, as a lasso's path is drawn."""
    steps: list[OptimumStep] = scene.result.steps
    points = np.array([step.x for step in steps if np.isfinite(step.value)] or [scene.result.problem.start])
    panel = scene.add(Panel("Every entry", "main", (t_axis, Axis("", *padded(points.min(), points.max())))))
    lines, head = panel.layer("one line for each unknown", ENTRIES), panel.layer("now", replace(style.HERE, size=6))
    jumps = panel.layer("jump", JUMP)
    for k, step in enumerate(steps):
        head.replace([(step.t, each) for each in step.x] if np.isfinite(step.value) else None, scene.frame(k))
        if _follows(steps, k) and np.isfinite([step.value, steps[k - 1].value]).all():
            stops = [_optimum(steps[k - 1]), *(end for each in step.changes for end in each[1:3]), _optimum(step)]
            for before, after in zip(stops[::2], stops[1::2], strict=True):
                pieces = [np.array([[before.t, u], [after.t, v]]) for u, v in zip(before.x, after.x, strict=True)]
                lines.add(joined(pieces), scene.frame(k, "locate"))
            for _, before, after, t in (each for each in step.changes if each.kind == "jump"):
                leaps = [np.array([[t, u], [t, v]]) for u, v in zip(before.x, after.x, strict=True)]
                jumps.add(joined(leaps), scene.frame(k, "locate"))


def _follows(steps: list[OptimumStep], k: int) -> bool:
    """Is this step the next along a sweep?"""
    return k > 0 and steps[k].branch == steps[k - 1].branch and not isinstance(steps[k], SearchStep)


def _optimum(step: OptimumStep) -> Optimum:
    return Optimum(step.x, step.t, step.value)


def _mark_optimum(scene: Scene, panel: Panel, place: Place) -> None:
    steps: list[OptimumStep] = scene.result.steps
    path, others = panel.layer("optimum", PATH), panel.layer("other local optima", LOCAL_OPTIMA)
    kinks, jumps = panel.layer("kink", FOLD, line="locate"), panel.layer("jump", JUMP)
    ends, head = panel.layer("where it jumps", JUMP_ENDS), panel.layer("now", style.HERE, line="solve")
    is_diagram = panel.slot == "main" or panel.stacked
    labelled = is_diagram and sum(len(step.changes) for step in steps) <= MOST_LABELS
    for k, step in enumerate(steps):
        head.replace(place(_optimum(step)) if np.isfinite(step.value) else None, scene.frame(k))
        for other in step.others if is_diagram else ():
            others.add(place(other), scene.frame(k))
        if not _follows(steps, k) or not np.isfinite([step.value, steps[k - 1].value]).all():
            continue
        last, located = _optimum(steps[k - 1]), scene.frame(k, "locate")
        for kind, before, after, t in step.changes:
            path.add([place(last), place(before)], located)
            label = f"{step.name} = {step.shown(t, 3)}" if labelled else ""
            if kind == "jump":
                ends.add(place(before), located)
                ends.add(place(after), located, label=label)
            if panel.slot != "chart" or kind == "jump":  # a kink of the point need not be one of the value
                layer, shape = (jumps, [place(before), place(after)]) if kind == "jump" else (kinks, [place(after)])
                layer.add(shape, located, label=label * (kind == "kink"))
            last = after
        path.add([place(last), place(_optimum(step))], located, origin=place(last))


def _graph(scene: Scene, problem: VariedOptimization, axis: Axis, is_stacked: bool) -> None:
    steps: list[OptimumStep] = scene.result.steps
    x = ticks(axis, GRAPH_POINTS)
    graphs = problem.joint.objective.values(x, np.array([step.t for step in steps])[:, None])
    low, high = bulk(graphs)
    low = min(low, bulk([step.value for step in steps])[0]) if steps else low
    heights = Axis("f", *padded(low, high), sign=problem.sense)
    panel = scene.add(Panel("Graph", "main" if is_stacked else "beside", (axis, heights), stacked=is_stacked))
    forbidden = panel.layer("not feasible", style.FORBIDDEN)
    graph = panel.layer(f"f at this {problem.sweep.name}", style.FUNCTION)
    others, head = panel.layer("other local optima", replace(LOCAL_OPTIMA, size=9)), panel.layer("optimum", style.HERE)
    for k, (step, values) in enumerate(zip(steps, graphs, strict=True)):
        frame, excess = scene.frame(k), np.full(len(x), -1.0)
        for each in problem.joint.constraints:
            sides = each.function.values(x, step.t)
            excess = np.maximum(excess, abs(sides) if each.equality else sides)
        if problem.box:
            excess = np.maximum(excess, np.maximum(problem.box.low[0] - x, x - problem.box.high[0]))
        forbidden.replace(
            positive_part(x, np.array(heights.beyond), np.tile(excess, (2, 1))) if excess.max() > 0 else None, frame
        )
        graph.replace(outline(x, values, heights), frame)
        others.replace([(other.x[0], other.value) for other in step.others] or None, frame)
        head.replace((step.x[0], step.value) if np.isfinite(step.value) else None, frame)


def _map(scene: Scene, problem: VariedOptimization, axes: list[Axis]) -> None:
    steps: list[OptimumStep] = scene.result.steps
    count = 61 if len(steps) <= 100 else 31
    x, y = ticks(axes[0], count), ticks(axes[1], count)
    panel = scene.add(Panel("Map", "beside", tuple(axes), true_angles=is_squarish(axes)))
    contours = panel.layer(f"contours at this {problem.sweep.name}", CONTOURS)
    forbidden, required = panel.layer("not feasible", style.FORBIDDEN), panel.layer("equality", Style("line", "alarm"))
    if problem.box:
        panel.layer("box", style.BOX).add([problem.box.low, problem.box.high])
    for k, step in enumerate(steps):
        values = problem.joint.objective.values(x, y[:, None], step.t)
        levels = np.quantile(finite if (finite := values[np.isfinite(values)]).size else [0], [0.02, 0.1, 0.3, 0.6])
        contours.replace(joined([zero_curves(x, y, values - height) for height in levels]), scene.frame(k))
        for each in problem.joint.constraints:
            layer, shape = (required, zero_curves) if each.equality else (forbidden, positive_part)
            layer.add(shape(x, y, each.function.values(x, y[:, None], step.t)), scene.frame(k), scene.after(k))
    _mark_optimum(scene, panel, lambda each: (each.x[0], each.x[1]))
