"""Nested partitions: the promising region, its parts, the samples, and the move in or out."""

import numpy as np

from plots import style
from plots.charts.progress import plot_by_step, step_axis, value_chart
from plots.lipschitz.view import View
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.methods.lipschitz.nested_partitions import PartitionStep

PARTS = Style("box", "model", width=2, fill=0.14)
NEXT_REGION = Style("box", "next", width=2.5, dash="dash")
EARLIER_REGIONS = Style("box", "model", width=1, opacity=0.35)


def draw_nested(scene: Scene) -> None:
    view = View.of(scene, uses_start=False)
    steps: list[PartitionStep] = scene.result.steps
    earlier = view.panel.layer("earlier regions", EARLIER_REGIONS)
    parts = view.panel.layer("most promising region, in parts", PARTS, line="split")
    following = view.panel.layer("next region", NEXT_REGION, line="move")
    for k, step in enumerate(steps):
        for part in step.parts:
            parts.add(view.outline(part.low, part.high, shadow=True), scene.frame(k), scene.after(k))
        outline = view.outline(step.chosen.low, step.chosen.high, shadow=True)
        following.add(outline, scene.frame(k, "move"), scene.after(k))
        if step.move == "down":
            earlier.add(outline, scene.after(k))
    view.mark_rounds(steps)
    view.mark_ending()

    depths = np.array([step.depth for step in steps], dtype=float)
    axis = Axis("", *padded(0, depths.max(initial=1)), whole=True)
    chart = scene.add(Panel("Depth", "chart", (step_axis(scene), axis)))
    plot_by_step(scene, chart.layer("depth of the region", style.PATH), depths)
    backing = np.where([step.move == "up" for step in steps], depths, np.nan)
    plot_by_step(scene, chart.layer("backtracked", Style("dots", "next", symbol="triangle-up", size=9)), backing)
    value_chart(scene)
