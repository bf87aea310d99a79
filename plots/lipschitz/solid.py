"""What the surfaces of cones and of paraboloids share: the level of the best value, and the points that matter."""

from collections.abc import Sequence

import numpy as np

from plots import style
from plots.charts.progress import mark_points
from plots.geometry import clip, corners
from plots.landscape import Landscape
from plots.lipschitz.refutation import refuting_chord
from plots.lipschitz.view import CHORD, CHORD_ENDS
from plots.scene import Panel
from plots.style import Style
from solvers.methods.lipschitz.parts.records import MinorantStep

ENVELOPE = Style("area", "model", width=0, fill=1)
SIDES = Style("area", "muted", width=0, fill=1)
LEVEL = Style("area", "best", width=2.5, fill=0.5, enter="morph")


def mark_search(land: Landscape, panel: Panel, steps: Sequence[MinorantStep], tip_name: str) -> None:
    """The best value is a water level over the feasible set: where the envelope stands out of it, f is worse."""
    scene, say = land.scene, land.problem.voice
    level = panel.layer("the best value, over the feasible set", LEVEL)
    tips = panel.layer(tip_name, style.NEXT_POINT, line="tip")
    polygon = corners(land.window)
    for function, is_equality in land.problem.constraints:  # they are linear
        polygon = polygon if is_equality or not len(polygon) else clip(polygon, function.values(*polygon.T))
    best, label = np.inf, f"best value: {say['above']} it is ruled out" if steps[0].proved else "best value"
    for k, step in enumerate(steps):
        frame = scene.frame(k, "ask")
        if step.best < best and len(polygon):
            best = step.best
            level.replace(np.column_stack([polygon, np.full(len(polygon), best)]), frame, label)
        tips.replace(step.tip and (*step.tip.x, step.tip.value), scene.frame(k, "tip"))
    mark_points(scene, panel, lambda step: (*step.x, step.value), earlier=False)
    if chord := refuting_chord(scene.result):
        ends = [(*point.x, point.value) for point in (chord.high, chord.low)]
        panel.layer("steeper than K", CHORD).add(ends, scene.last_frame, label=chord.label)
        panel.layer("the two points that refute K", CHORD_ENDS).add(ends, scene.last_frame)
