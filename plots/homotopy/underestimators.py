"""The search for azeotropes by convex underestimators: its boxes, its tree, and the underestimators on one box."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import clip, corners
from plots.homotopy.boxes import DISCARDED, PROVED, WAITING, mark_roots_from_the_side, rectangles
from plots.homotopy.marks import level
from plots.homotopy.mixture import composition_panel, mark_azeotropes
from plots.ranges import padded
from plots.scene import Axis, Mark, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.homotopy.parts.mixtures.equilibrium import ln_k
from solvers.methods.homotopy.parts.mixtures.relaxation import NodeStep
from solvers.problems.mixtures.mixture import Mixture

IN_HAND = replace(WAITING, width=2.5, fill=0.05, named=False)
SHADOW = Style("box", "muted", width=0.75, fill=0.04, named=False)
ALLOWED = Style("area", "model", width=1.25, fill=0.3, named=True)
UNDER = Style("line", "model", width=2.25, named=False)
RATIO_ONE = (Style("line", "ink", width=1.75), Style("line", "ink", width=1.75, dash="dash"))
MOST_SECTIONS = 600


def draw_underestimators(scene: Scene) -> None:
    mixture = scene.result.problem
    assert isinstance(mixture, Mixture) and mixture.box
    celsius = Axis("T, °C", *padded(mixture.box.low[-1], mixture.box.high[-1], 0.02, 0.02))
    if len(mixture.names) > 2:
        axes = Axis("mole fraction of the first one present", -0.02, 1.02), celsius
        _mark_nodes(scene, side := scene.add(Panel("Boxes", "main", axes)))
        mark_roots_from_the_side(scene, side)
    panel = composition_panel(scene, mixture, "main", celsius)
    if len(mixture.names) == 2:
        panel.title = "Boxes"
        _mark_nodes(scene, panel)
        _mark_ratios(panel, mixture, celsius)
    mark_azeotropes(scene, panel, mixture, "prove")
    tree = draw_tree(scene)
    for layer in tree.layers:
        layer.name = {"infeasible": "discarded by intervals", "solved": "one root"}.get(layer.name, layer.name)
        for mark in layer.marks:
            mark.hint = mark.hint.replace(", f ≥", ", s ≥")
    _section_chart(scene, mixture)


def _mark_nodes(scene: Scene, panel: Panel) -> None:
    steps: list[NodeStep] = scene.result.steps
    discarded, proved = (
        panel.layer("discarded", DISCARDED, line="discard"),
        panel.layer("one root", PROVED, line="prove"),
    )
    allowed = panel.layer("s = 0 is allowed: by the underestimators", ALLOWED)
    in_hand, cuts = (
        panel.layer("box in hand", IN_HAND, line="bound"),
        panel.layer("halved", replace(DISCARDED, fill=0, named=False)),
    )
    waiting, shadows = panel.layer("waiting: seen from the side", SHADOW), dict[bytes, Mark]()
    for k, step in enumerate(steps):
        frame, decided, is_flat = scene.frame(k), scene.after(k) - 1, step.examined.shape[2] == 2
        if k and step.system is not steps[k - 1].system:
            for layer in (discarded, proved, cuts):
                layer.clear(frame)
        in_hand.replace(rectangles(step.examined[..., [0, -1]]), frame)
        proved.add(rectangles(step.kept[..., [0, -1]]), decided)
        if is_flat:  # any other box is a mere shadow, which would cover boxes that live on
            discarded.add(rectangles(step.discarded), decided)
            cuts.add(rectangles(step.halves), decided)
            polygon = corners(Box(*step.examined[0]))
            for row, limit in zip(*step.relaxed.planes, strict=True):
                polygon = clip(polygon, polygon @ row[:2] - limit)
            allowed.add(polygon, frame, scene.after(k))
        else:
            if shadow := shadows.pop(step.examined[0].tobytes(), None):
                shadow.until = decided
            shadows |= {half.tobytes(): waiting.add(half[:, [0, -1]], decided) for half in step.halves}


def _mark_ratios(panel: Panel, mixture: Mixture, celsius: Axis) -> None:
    """Where each Kᵢ is 1, by bisection on T. The curves cross at an azeotrope."""
    shares = np.linspace(0, 1, 121)
    for i, (name, look) in enumerate(zip(mixture.names, RATIO_ONE, strict=True)):
        low, high = np.full((2, len(shares), 1), [[[celsius.low]], [[celsius.high]]])
        for _ in range(16):
            is_hot = ln_k(mixture, np.column_stack([shares, 1 - shares]), middle := (low + high) / 2)[:, [i]] > 0
            low, high = np.where(is_hot, low, middle), np.where(is_hot, middle, high)
        is_within = (celsius.low < low) & (high < celsius.high)
        panel.layer(f"K = 1 for {name}", look).add(np.column_stack([shares, np.where(is_within, middle, np.nan)]))


def _section(mixture: Mixture, step: NodeStep, shares: Vector) -> tuple[Vector, Vector]:
    """max |ln Kᵢ|, and the greatest underestimator, along the first fraction and through the lowest point."""
    (low, high), points = step.examined[0], np.tile(step.relaxed.lowest, (len(shares), 1))
    points[:, 0] = low[0] + shares * (high[0] - low[0])
    among = list(step.system.among)
    ratios = ln_k(mixture.of(among), step.system.placed(points)[:, among], points[:, -1:])
    sides: Matrix = np.hstack([ratios, -ratios])
    sags = np.column_stack([each.sag(points) for each in step.relaxed.sags])
    return sides.max(axis=1), (sides - sags).max(axis=1)


def _section_chart(scene: Scene, mixture: Mixture) -> None:
    """Each box has its own scale, as the heights shrink a thousandfold."""
    shares = np.linspace(0, 1, 31)
    axes = Axis("across the box, in its first fraction", -0.02, 1.02), Axis("s, to the box's scale", -1.1, 1.1)
    panel = scene.add(Panel("Underestimator", "chart", axes))
    panel.layer("0", style.THRESHOLD).add(level(axes[0]))
    slack = panel.layer("max |ln K|", replace(style.FUNCTION, named=False))
    under = panel.layer("its convex underestimator", UNDER)
    if len(scene.result.steps) > MOST_SECTIONS:
        panel.note = f"It is drawn for the first {MOST_SECTIONS} boxes."
    for k, step in enumerate(scene.result.steps[:MOST_SECTIONS]):
        if step.relaxed.sags:
            curves = np.array(_section(mixture, step, shares))
            for layer, heights in zip((slack, under), curves / abs(curves).max(), strict=True):
                layer.add(np.column_stack([shares, heights]), scene.frame(k), scene.after(k))
