"""Each box's relaxation: its underestimator below a graph, and on a map what it leaves of the feasible set."""

import numpy as np

from plots.geometry import clip, corners, positive_part
from plots.landscape import Landscape
from plots.ranges import bulk
from plots.scene import Mark, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.search_tree import Fate
from solvers.methods.branching.parts.alpha_bb import Bowls
from solvers.methods.branching.parts.ledger import MOST_DRAWN
from solvers.methods.branching.parts.mccormick import Polyhedron
from solvers.methods.branching.parts.step import NodeStep

NEWEST = Style("line", "model", width=3, enter="morph")
EARLIER = Style("line", "model", width=1.5, opacity=0.7, enter="appear", named=False)
REGION = Style("area", "model", width=2, fill=0.16, enter="morph")


def underestimator_name(scene: Scene) -> str:
    return "convex underestimator" if scene.result.problem.sense > 0 else "concave overestimator"


def room_below(land: Landscape) -> float:
    """As a share of f's range: enough for the first bound, unless that would flatten f."""
    low, high = bulk(land.problem.objective.values(*land.region.sample(200).T))
    bounds = [step.relaxed.bound for step in land.scene.result.steps[:1] if step.fate is not Fate.INFEASIBLE]
    return float(np.clip((low - min([low, *bounds])) / ((high - low) or 1) + 0.1, 0.15, 1.2))


def note_what_is_left_out(scene: Scene, panel: Panel, most: int = MOST_DRAWN) -> None:
    if len(scene.result.steps) > most and (most < MOST_DRAWN or scene.result.settings["relaxation"] != "intervals"):
        panel.note = f"Relaxations are drawn for the first {most} steps."


def mark_curves(scene: Scene, panel: Panel) -> None:
    """A box keeps its part of its parent's curve until it gets its own, which rises from there."""
    steps: list[NodeStep] = scene.result.steps
    earlier = panel.layer("those of the other boxes", EARLIER)
    newest = panel.layer(underestimator_name(scene), NEWEST, line="bound")
    inherited: dict[int, Mark] = {}
    for k, step in enumerate(steps):
        frame, before = scene.frame(k, "bound"), inherited.pop(step.nodes[0].number, None)
        if not (under := step.relaxed.underestimator):
            continue
        if before:
            before.until = frame
        if step.fate is Fate.INFEASIBLE:
            continue
        (low,), (high,) = step.box.low, step.box.high
        x = np.union1d(np.linspace(low, high, 2 if step.relaxed.blame is None else 41), step.relaxed.x)
        curve = np.column_stack([x, under.heights(x[:, None])])
        newest.add(curve, frame, scene.after(k), origin=before.points if before else None)
        if not step.split:
            earlier.add(curve, scene.after(k))
            continue
        for node, (_, part) in zip(step.nodes[-2:], step.split.parts(step.box), strict=True):
            own = np.unique(x.clip(part.low, part.high))
            inherited[node.number] = earlier.add(np.column_stack([own, np.interp(own, *curve.T)]), scene.after(k))
    note_what_is_left_out(scene, panel)


def mark_regions(scene: Scene, panel: Panel) -> None:
    steps: list[NodeStep] = scene.result.steps
    if not scene.result.experiment.get("subject_to"):
        return
    layer = panel.layer("relaxed feasible set", REGION, line="bound")
    for k, step in enumerate(steps):
        if step.fate is not Fate.INFEASIBLE and len(outline := _outline(step)):
            layer.add(outline, scene.frame(k, "bound"), scene.after(k), origin=corners(step.box))
    note_what_is_left_out(scene, panel)


def _outline(step: NodeStep) -> Matrix:
    under, box = step.relaxed.underestimator, step.box
    if isinstance(under, Polyhedron):
        return under.outline()
    if not isinstance(under, Bowls) or not box.widths.all():
        return np.empty((0, 2))
    polygon = corners(box)
    if under.constraints:
        x, y = np.linspace(box.low, box.high, 41).T
        grid = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        polygon = positive_part(x, y, -under.excess(grid).reshape(len(y), len(x)))
    for row, limit in zip(*under.planes, strict=True):
        polygon = clip(polygon, polygon @ row - limit)
    return polygon
