"""Clustering: the rows in their cells, the centres on the move, and the objective against the number of clusters."""

from functools import partial
from itertools import pairwise

import numpy as np

from plots.charts.progress import plot_by_step, step_axis
from plots.clustering.cells import borders, keyed, outline, spokes, traced_borders
from plots.clustering.search import draw_search
from plots.clustering.terrain import draw_ground, draw_relief
from plots.clustering.view import CENTRE, NEW_CENTRE, View
from plots.ranges import log_axis, padded
from plots.scene import Axis, Panel, Scene
from plots.style import BEST_POINT, MOVE, THRESHOLD, Style
from solvers.common.arrays import Matrix
from solvers.methods.clustering.parts.incremental import Chosen, FirstCentre
from solvers.methods.clustering.parts.steps import Addition, ClusterStep

BORDER = Style("line", "model", width=1.75)
HULL = Style("area", "model", width=1.25, fill=0.09, opacity=0.8)
SPOKE = Style("line", "model", width=1, opacity=0.28)
CHANGED = Style("dots", "ask", size=8.5, hollow=True)
TRACK = Style("line", "next", width=1.5, dash="dot")
CURVE = Style("trail", "best", width=2.25, size=8)
SETTLED = Style("dots", "best", size=7)
HURDLE = Style("line", "next", width=2, named=False)
MOST_SPOKES = 400


def draw_clusters(scene: Scene) -> None:
    view = View.of(scene)
    panel = draw_ground(view) if view.problem.terrain else _draw_cells(view)
    view.mark_rows(panel)
    _mark_changes(view, panel)
    _mark_centres(view, panel)
    if view.problem.terrain:
        draw_relief(view)
    draw_search(view)
    _charts(view)


def _draw_cells(view: View) -> Panel:
    """Cells in more than two columns have no borders in a pair of them, so there each cluster is outlined."""
    scene, problem, points = view.scene, view.problem, view.flat_rows(view.shown)
    panel = view.panel(f"Clusters, in 2 of {problem.size} columns" if view.is_shadow else "Clusters", "main")
    cells = panel.layer(*(("clusters", HULL) if view.is_shadow else ("cell borders", BORDER)), line="assign")
    ties = panel.layer("to its centre", SPOKE)
    for k, (step, labels) in enumerate(zip(scene.result.steps, view.labels, strict=True)):
        centres = view.standing(step)
        groups = [(view.flat(centres[[j]]), points[labels == j]) for j in np.unique(labels)]
        if view.is_shadow:
            shapes = [outline(members, view.window) for _, members in groups]
        elif problem.size == 2 and problem.dissimilarity.metric in ("cityblock", "chebyshev"):
            shapes = traced_borders(partial(_costs, view, centres), view.window)
        else:
            shapes = borders(centres[:, problem.drawn], view.window)
        cells.show_only(keyed(shapes), scene.frame(k))
        if problem.size > 1 and len(points) <= MOST_SPOKES:
            ties.show_only(keyed([spokes(*group) for group in groups]), scene.frame(k))
    return panel


def _costs(view: View, centres: Matrix, places: Matrix) -> Matrix:
    return view.problem.costs(centres[:, view.problem.drawn], places)


def _mark_changes(view: View, panel: Panel) -> None:
    scene, changed = view.scene, panel.layer("switched", CHANGED)
    for k, (before, labels) in enumerate(pairwise(view.labels), start=1):
        if not isinstance(scene.result.steps[k], Chosen):  # it only goes back to an earlier answer
            changed.add(view.flat_rows(view.shown[labels != before]), scene.frame(k), scene.after(k))


def _mark_centres(view: View, panel: Panel) -> None:
    scene, noun = view.scene, "access point" if view.problem.terrain else "centre"
    tracks, moves = panel.layer("track", TRACK), panel.layer("move", MOVE, line="move")
    centres = panel.layer(f"{noun}s", CENTRE, line="begin")
    newcomer = panel.layer(f"new {noun}", NEW_CENTRE, line="add")
    for k, step in enumerate(scene.result.steps):
        centres.replace(view.flat(view.standing(step)), scene.frame(k))
        if isinstance(step, Addition | Chosen):
            tracks.clear(scene.frame(k))
        if isinstance(step, Addition):
            newcomer.add(view.flat(step.x[-1:]), scene.frame(k, "add"), scene.after(k))
        if isinstance(step, ClusterStep) and step.moved_to is not None:
            segments = np.stack([view.flat(step.x), view.flat(step.moved_to)], axis=1)
            for segment in segments[(step.x != step.moved_to).any(axis=1)]:
                moves.add(segment, scene.frame(k, "move"), scene.after(k))
                tracks.add(segment, scene.after(k))


def _mark_choice(scene: Scene, curve: Panel, epsilon: float) -> None:
    """On the curve, the height that each next centre must get below; and the gains themselves, against ε."""
    steps = scene.result.steps
    settled = [(scene.frame(k), len(step.x), step.value) for k, step in enumerate(steps) if step.is_settled]
    if len(settled) < 2:
        return
    first = settled[0][2]
    gains = np.maximum(-np.diff([value for _, _, value in settled]) / first, epsilon / 1000)
    chart = scene.add(Panel("Gains", "chart", (curve.axes[0], log_axis("share of f₁", [*gains, epsilon]))))
    chart.layer("ε", THRESHOLD).add([(end, epsilon) for end in curve.axes[0].beyond])
    hurdles, gained = curve.layer("to get below: fₖ − ε·f₁", HURDLE), chart.layer("gain of this centre", CURVE)
    for ((since, count, value), (found, _, _)), gain in zip(pairwise(settled), gains, strict=True):
        hurdles.add([(count + side, value - epsilon * first) for side in (0.7, 1.3)], since)
        gained.add((count + 1, gain), found)
    if isinstance(last := steps[-1], Chosen):
        curve.layer("chosen", BEST_POINT).add((len(last.x), last.value), scene.last_frame, label=f"k = {len(last.x)}")


def _charts(view: View) -> None:
    scene, steps = view.scene, view.scene.result.steps
    name = "total loss, dB" if view.problem.terrain else view.problem.dissimilarity.quantity
    values = np.array([step.value for step in steps])
    heights = Axis("", *padded(0, values.max(initial=0), 0.03))
    if steps and isinstance(steps[0], FirstCentre):
        most = max(len(step.x) for step in steps) if isinstance(steps[-1], Chosen) else view.problem.count
        counts = Axis("centres", *padded(1, max(2, most)), whole=True)
        panel = scene.add(Panel("By centres", "chart", (counts, heights)))
        curve, dots = panel.layer(name, CURVE), panel.layer("settled", SETTLED)
        for k, step in enumerate(steps):
            for layer in (curve, dots) if step.is_settled else ():
                layer.add((len(step.x), step.value), scene.frame(k))
        if epsilon := scene.result.settings.get("epsilon"):
            _mark_choice(scene, panel, epsilon)
    plot_by_step(scene, scene.add(Panel("By step", "chart", (step_axis(scene), heights))).layer(name, CURVE), values)
