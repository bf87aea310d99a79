"""The boxes of a search on the graph or the map, beside its tree."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.branching.relaxations import mark_curves, mark_regions, room_below
from plots.branching.sides import draw_sides
from plots.branching.solid import draw_solid
from plots.charts.bounds import bounds_chart
from plots.charts.progress import gap_chart, mark_gap
from plots.landscape import Landscape
from plots.scene import Mark, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.search_tree import Fate
from solvers.methods.branching.parts.step import NodeStep

MOST_WHOLE_POINTS = 1700
LOOKS = {
    Fate.OPEN: ("open", Style("box", "model", width=1.25, dash="dash", enter="fade", named=False)),
    Fate.PRUNED: ("pruned by its bound", Style("box", "muted", width=0.75, fill=0.3, enter="fade", named=False)),
    Fate.INFEASIBLE: (
        "infeasible",
        Style("box", "alarm", width=0.75, dash="dot", fill=0.14, enter="fade", named=False),
    ),
    Fate.SOLVED: ("solved", Style("box", "best", width=1, fill=0.16, enter="fade", named=False)),
}
IN_HAND = Style("box", "ask", width=2.5, framed=True, named=False)
CUT = Style("line", "next", width=2.5, enter="grow", named=False)
LEFT_OUT = Style("box", "next", width=0, fill=0.18, enter="fade", named=False)
LOWEST = replace(style.NEW_POINT, size=11)
WHOLE_POINTS = Style("dots", "ink", size=6, enter="appear", named=False)
OTHER_POINTS = Style("dots", "muted", size=4, hollow=True, enter="appear", named=False)
WHOLE_LINES = Style("line", "ink", width=1, opacity=0.45, enter="appear")


def draw_boxes(scene: Scene) -> None:
    if scene.result.problem.size > 2:
        draw_sides(scene)
    else:
        _draw_flat(Landscape.of(scene, scene.result.problem.size))
    draw_tree(scene)
    if scene.result.problem.integer:
        bounds_chart(scene, best="best so far")
        gap_chart(scene)
    else:
        gap_chart(scene)
        bounds_chart(scene, best="best so far")


def _draw_flat(land: Landscape) -> None:
    scene, problem = land.scene, land.problem
    panel = land.graph(room_below(land)) if problem.size == 1 else land.map(margin=0.05)
    panel.roams, panel.follow = True, not problem.integer or _count_whole(land) > MOST_WHOLE_POINTS
    axes = (replace(axis, whole=axis.unknown in problem.integer) for axis in panel.axes)
    panel.axes = tuple(axis if problem.start_is_given else replace(axis, unknown=None) for axis in axes)
    _mark_boxes(scene, panel)
    if problem.size == 1:
        mark_gap(scene, panel)
        mark_curves(scene, panel)
    else:
        mark_regions(scene, panel)
    if problem.integer and _count_whole(land) <= MOST_WHOLE_POINTS:
        _mark_whole_points(land, panel)
    _mark_points(scene, panel)
    land.mark_trouble(panel)
    if problem.size == 2 and problem.objective.affine() is None:
        draw_solid(land)


def _corners(panel: Panel, box: Box, scene: Scene, margin: float = 0.18) -> Matrix:
    """On a graph, a strip. A whole unknown's side is drawn a little wider, so that a single value still shows."""
    extra = margin * np.isin(range(len(box.low)), scene.result.problem.integer)
    ends = np.array([box.low - extra, box.high + extra])
    return ends if len(extra) == 2 else np.column_stack([ends, panel.axes[1].beyond])


def _mark_boxes(scene: Scene, panel: Panel) -> None:
    steps: list[NodeStep] = scene.result.steps
    is_graph = scene.result.problem.size == 1
    layers = {fate: panel.layer(name, look) for fate, (name, look) in LOOKS.items()}
    for layer in layers.values() if is_graph else ():  # strips cross the whole graph, and must not hide it
        opacity = 0.45 if len(steps) < 40 else 0.2
        layer.style = replace(layer.style, fill=layer.style.fill / 2, width=0.75, dash="solid", opacity=opacity)
    in_hand = panel.layer("box in hand", IN_HAND, line="take")
    cuts = panel.layer("split", CUT, line="split")
    left_out = panel.layer("left out: it holds no whole point", LEFT_OUT, line="split")
    boxes: dict[int, Box] = {}
    shown: dict[int, Mark] = {}
    for k, step in enumerate(steps):
        in_hand.replace(_corners(panel, step.box, scene), scene.frame(k))
        boxes[step.nodes[0].number] = step.box
        parts = iter(step.split.parts(step.box) if step.split else ())
        for node in step.nodes:
            frame, is_new = scene.frame(k, node.line), node.number not in boxes
            if is_new:
                boxes[node.number] = next(parts)[1]
            elif node.fate in (Fate.OPEN, Fate.INCUMBENT):
                continue
            if node.number in shown:
                shown[node.number].until = frame
            if node.fate in layers:
                shown[node.number] = layers[node.fate].add(_corners(panel, boxes[node.number], scene), frame)
        if split := step.split:
            between = _corners(panel, step.box, scene)
            between[:, split.unknown] = split.below, split.above
            layer = cuts if split.below == split.above else left_out
            layer.add(between, scene.frame(k, "split"), scene.after(k), origin=between.mean(axis=0))
    if steps and scene.result.ending.status in ("converged", "infeasible"):
        in_hand.clear(scene.last_frame)


def _mark_points(scene: Scene, panel: Panel) -> None:
    problem = scene.result.problem
    lowest = panel.layer(f"relaxation's {problem.voice['lowest']} point", LOWEST, line="bound")
    centres = panel.layer("centre of the box", LOWEST, line="bound")
    best = panel.layer("best so far", replace(style.BEST_POINT, size=16), line="ask")

    def place(x: Vector, height: float) -> Vector:
        return np.append(x, height) if problem.size == 1 else x

    for k, step in enumerate(scene.result.steps):
        x, frame = step.relaxed.x, scene.frame(k, "bound")
        if step.relaxed.blame is None and step.fate is not Fate.INFEASIBLE:
            centres.add(place(x, step.trials[0].value), frame, scene.after(k))
        elif step.fate is not Fate.INFEASIBLE:
            lowest.add(place(x, step.relaxed.bound), frame, scene.after(k))
        if any(trial.is_best for trial in step.trials):
            best.replace(place(step.x, step.value), scene.frame(k, "ask"))


def _count_whole(land: Landscape) -> float:
    counts = land.region.widths[list(land.problem.integer)] + 1
    return float(counts.prod()) * (1 if land.problem.must_be_whole.all() and len(counts) == 2 else 20)


def _mark_whole_points(land: Landscape, panel: Panel) -> None:
    problem, box = land.problem, land.region
    ticks = [np.arange(np.ceil(box.low[j]), np.floor(box.high[j]) + 1) for j in problem.integer]
    if not problem.must_be_whole.all():
        j = problem.integer[0]
        lines = panel.layer(f"{problem.variables[j]} is whole", WHOLE_LINES)
        for tick in ticks[0]:
            lines.add(np.where(problem.must_be_whole, tick, [box.low, box.high]))
        return
    points = np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, problem.size)
    is_feasible = np.array([problem.is_feasible(x) for x in points])
    if problem.size == 1:
        points = np.column_stack([points, problem.objective.values(*points.T)])
    shrink = 1 if len(points) <= 300 else 0.55
    for name, look, chosen in (("feasible", WHOLE_POINTS, is_feasible), ("other", OTHER_POINTS, ~is_feasible)):
        panel.layer(f"{name} whole points", replace(look, size=look.size * shrink)).add(points[chosen])
