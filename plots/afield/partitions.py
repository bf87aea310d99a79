"""The best plan, as a Gantt chart or as columns, beside the tree of regions with its backtracks."""

from dataclasses import replace

import numpy as np

from plots.afield.tiles import Shapes, rows_axis, shapes, tile
from plots.charts.progress import value_chart
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.search_tree import draw_tree, layout
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.wording import number
from solvers.problems.afield.decisions import Decisions
from solvers.problems.afield.schedule import Schedule
from solvers.problems.afield.selection import Selection

MOST_NAMED = 25  # levels of the tree
RECORD = Style("line", "best", width=2, dash="dash", named=False, enter="morph")
WAIT = Style("line", "muted", width=1, opacity=0.7, named=False, enter="morph")
BACKTRACK = Style("arrow", "next", width=2, named=False)
IN_THE_TREE = {
    "best point found here": "it holds the best plan",
    "open": "sampled",
    "split": "entered and split",
    "node in hand": "the present region",
}


def draw_partitions(scene: Scene) -> None:
    problem = scene.result.problem
    assert isinstance(problem, Decisions)
    if isinstance(problem, Schedule):
        _gantt(scene, problem)
    elif isinstance(problem, Selection):
        _columns(scene, problem)
    _tree(scene)
    for layer in value_chart(scene).layers[:1]:
        layer.name = f"{problem.MEASURE} of the round's best sample"
    if isinstance(problem, Schedule):
        _loads(scene, problem)


def _tree(scene: Scene) -> None:
    panel, steps = draw_tree(scene), scene.result.steps
    for layer in panel.layers:
        layer.name = IN_THE_TREE.get(layer.name, layer.name)
    panel.note = "The ring is the present region. The star holds the best plan."
    if isinstance(problem := scene.result.problem, Selection) and len(depths := panel.axes[1].names) <= MOST_NAMED:
        names = rows_axis("", ["", *problem.variables[: len(depths) - 1]]).names  # each level decides one column
        panel.axes = (panel.axes[0], replace(panel.axes[1], title="", names=names))
    places = layout({node.number: node.parent for step in steps for node in step.nodes} or {0: None})
    earlier = panel.layer("earlier backtracks", replace(BACKTRACK, width=1, opacity=0.45, enter="appear"))
    latest = panel.layer("backtrack", BACKTRACK, "move")
    for k, step in enumerate(steps):
        if len(step.after) < len(step.region):
            ends = [places[each] for each in step.numbers]
            latest.add(ends, scene.frame(k, "move"), scene.after(k))
            earlier.add(ends, scene.after(k))


def _time_axis(scene: Scene) -> Axis:
    return Axis("time", *padded(0, max((step.value for step in scene.result.steps), default=1), 0.02, 0.06))


def _gantt(scene: Scene, problem: Schedule) -> None:
    panel = scene.add(Panel("Schedule", "main", (_time_axis(scene), rows_axis("", problem.variables))))
    panel.note = "The best schedule; the region fixes the turn of its solid tasks. Thin bars: this round's best sample."
    free = shapes(panel, "task, in the best schedule", tile("muted", 0.25))
    fixed = shapes(panel, "its turn is fixed by the region", tile("model", 0.7), "move")
    waits, sampled = (
        shapes(panel, "must come first", WAIT),
        shapes(panel, "this round's best sample", tile("ask", 0.8, 0), "ask"),
    )
    record = panel.layer("best finish so far", RECORD)
    rows, durations = np.arange(problem.size)[::-1], np.array([job.duration for job in problem.jobs])

    def bars(starts: Vector, low: float, high: float) -> Shapes:
        return {j: ((starts[j], row + low), (starts[j] + durations[j], row + high)) for j, row in enumerate(rows)}

    for k, step in enumerate(scene.result.steps):
        sampled.show(bars(step.x, -0.38, -0.26), scene.frame(k, "ask"))
        frame, starts, ends = scene.frame(k, "move"), step.best.x, step.best.x + durations
        free.show(best := bars(starts, -0.2, 0.36), frame)
        fixed.show({j: best[j] for j in step.after}, frame)
        pairs = ((i, j) for j, job in enumerate(problem.jobs) for i in job.after)
        waits.show({(i, j): ((ends[i], rows[i]), (ends[i], rows[j]), (starts[j], rows[j])) for i, j in pairs}, frame)
        if step.is_best:
            record.replace([(step.value, -0.3), (step.value, problem.size)], frame, number(step.value))


def _loads(scene: Scene, problem: Schedule) -> None:
    """A strip for each resource, whose full height is its capacity."""
    if not (names := list(problem.capacities)):
        return
    panel = scene.add(Panel("Resources", "chart", (_time_axis(scene), rows_axis("", names))))
    strips = {row: ((0.0, row - 0.4), (panel.axes[0].high, row + 0.4)) for row in range(len(names))}
    shapes(panel, "capacity", tile("muted", 0.08)).show(strips, 0)
    used = shapes(panel, "in use", replace(tile("model", 0.5, 0), enter="appear"))
    shares = np.array(
        [[job.uses.get(name, 0) / problem.capacities[name] for job in problem.jobs] for name in names[::-1]]
    )
    for k, step in enumerate(scene.result.steps):
        ends = step.best.x + [job.duration for job in problem.jobs]
        times = np.unique([step.best.x, ends])
        loads = shares @ ((step.best.x[:, None] <= times) & (times < ends[:, None]))
        boxes = {
            (row, t): ((times[t], row - 0.4), (times[t + 1], row - 0.4 + 0.8 * loads[row, t]))
            for row, t in np.argwhere(loads)
        }
        used.show(boxes, scene.frame(k, "move"))


def _columns(scene: Scene, problem: Selection) -> None:
    most = float(problem.gains.max()) or 1.0
    axes = (Axis("information gain, in bits", -0.14 * most, 1.05 * most), rows_axis("", problem.variables))
    panel, rows = scene.add(Panel("Columns", "main", axes)), np.arange(problem.size)[::-1]
    panel.note = "Solid bars: the best set so far. Dots: this round's best sample. The band is fixed by the region."
    decided = panel.layer("fixed by the region", replace(tile("next", 0.08, 1), dash="dot"), "move")
    bars = {j: ((0.0, row - 0.3), (max(problem.gains[j], 0.008 * most), row + 0.3)) for j, row in enumerate(rows)}
    shapes(panel, "column", tile("muted", 0.15)).show(bars, 0)
    best = shapes(panel, "in the best set so far", replace(tile("model", 0.75), enter="fade"))
    sampled = shapes(panel, "in this round's best sample", Style("dots", "ask", size=10, named=False), "ask")
    for k, step in enumerate(scene.result.steps):
        sampled.show({j: ((-0.07 * most, rows[j]),) for j in np.flatnonzero(step.x).tolist()}, scene.frame(k, "ask"))
        best.show({j: bars[j] for j in np.flatnonzero(step.best.x).tolist()}, frame := scene.frame(k, "move"))
        band = [(axes[0].low, problem.size - 0.5 - len(step.after)), (axes[0].high, problem.size - 0.5)]
        decided.replace(band if step.after else None, frame)
