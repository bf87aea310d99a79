"""What the surfaces of cones and of paraboloids share: the level of the best value, and the points that matter."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import clip, corners
from plots.landscape import Landscape
from plots.lipschitz.refutation import refuting_chord
from plots.lipschitz.view import CHORD, CHORD_ENDS
from plots.progress import mark_points
from plots.scene import Panel
from plots.style import Style
from solvers.methods.lipschitz.parts.records import MinorantStep

ENVELOPE = Style("area", "model", width=0, fill=1)
LEVEL = Style("area", "best", width=1.5, fill=0.5, enter="morph")
PEAK = replace(style.EARLIER_POINTS, tone="model", size=1, named=False)


def mark_search(land: Landscape, panel: Panel, steps: Sequence[MinorantStep], tip_name: str) -> None:
    """The best value is a water level over the feasible set: where the envelope stands out of it, f is worse."""
    scene, say = land.scene, land.problem.voice
    level = panel.layer("the best value, over the feasible set", LEVEL)
    island = panel.layer(f"ruled out: the envelope is {say['above']} the best value", PEAK)
    tips = panel.layer(tip_name, style.NEXT_POINT, line="tip")
    polygon = corners(land.window)
    for function, is_equality in land.problem.constraints:  # they are linear
        polygon = polygon if is_equality or not len(polygon) else clip(polygon, function.values(*polygon.T))
    best, peak = np.inf, None
    for k, step in enumerate(steps):
        frame = scene.frame(k, "ask")
        if step.best < best and len(polygon):
            best = step.best
            level.replace(np.column_stack([polygon, np.full(len(polygon), best)]), frame, "best value")
        if best < step.value < panel.axes[2].high and steps[0].proved and (peak is None or step.value > peak):
            peak = step.value
            island.replace((*step.x, peak), scene.after(k) - 1, f"ruled out {say['above']} the best")
        tips.replace(step.tip and (*step.tip.x, step.tip.value), scene.frame(k, "tip"))
    mark_points(scene, panel, lambda step: (*step.x, step.value), earlier=False)
    if chord := refuting_chord(scene.result):
        ends = [(*point.x, point.value) for point in (chord.high, chord.low)]
        panel.layer("steeper than K", CHORD).add(ends, scene.last_frame, label=chord.label)
        panel.layer("the two points that refute K", CHORD_ENDS).add(ends, scene.last_frame)
