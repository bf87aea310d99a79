"""The set that a step is projected on: where every kept tangent is at the level, or better."""

from dataclasses import replace

import numpy as np

from plots.geometry import clip, corners, line_across
from plots.landscape import Landscape
from plots.scene import Panel
from plots.style import NEXT_POINT, Style

TARGET_SET = Style("area", "best", width=1.5, fill=0.2, named=True, inside=True)
KEPT = Style("line", "model", width=1.25, dash="dash", opacity=0.7, named=False)
PLAIN = replace(NEXT_POINT, tone="next", symbol="circle", hollow=True, size=9, flagged=False, enter="appear")
MOST_LINES = 8


def draw_level_sets(land: Landscape, panel: Panel) -> None:
    scene, is_graph = land.scene, len(land.along) == 1
    aimed = [(k, step.move.aim) for k, step in enumerate(scene.result.steps) if step.move and step.move.aim]
    if not aimed:
        return
    region = panel.layer("set aimed at: every kept tangent is at the level here, or better", TARGET_SET)
    lines = panel.layer("kept tangents" if is_graph else "where each kept tangent is at the level", KEPT)
    plain = panel.layer("plain step: where it would have ended", PLAIN)
    wide = land.window.widened(1)
    for k, aim in aimed:
        life = scene.frame(k) + 1, scene.after(k)
        if is_graph:
            ends = np.array([wide.low, wide.high])
            for cut in aim.cuts[-MOST_LINES:]:
                lines.add(np.column_stack([ends, cut.at(ends)]), *life)
            continue
        polygon = corners(land.everywhere if aim.is_joint else wide)
        for cut in aim.cuts:
            polygon = clip(polygon, cut.at(land.placed(polygon)) - aim.level) if len(polygon) else polygon
        region.add(polygon, *life)
        for cut in aim.cuts[-MOST_LINES:]:
            height = float(cut.at(land.focus)) - aim.level
            lines.add(line_across(wide, land.flat(land.focus), height, land.flat(cut.slope)), *life)
        if not np.allclose(aim.plain, scene.result.steps[k].move.landing, rtol=1e-9, atol=0):
            plain.add(land.flat(aim.plain), scene.frame(k, "move"), scene.after(k))
