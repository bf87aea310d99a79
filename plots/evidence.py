"""What the check of an ending found, drawn over the last step of any picture."""

import numpy as np

from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Evidence

WAY = Style("line", "alarm", width=3, dash="dash")
END = Style("dots", "alarm", symbol="triangle-up", size=13, flagged=True)


def draw_evidence(scene: Scene, evidence: Evidence) -> None:
    is_way = len(evidence.points) > 1
    for panel in scene.panels:
        if (points := placed(evidence, panel)) is None:
            continue
        if is_way:
            panel.layer(evidence.name, WAY).add(points, scene.last_frame)
        panel.layer("where that leads" if is_way else evidence.name, END).add(points[-1], scene.last_frame)
    if is_way and evidence.values is not None:  # on a map the way may be too short to see, or leave the slice
        distances = np.append(0, np.linalg.norm(np.diff(evidence.points, axis=0), axis=1).cumsum())
        heights = Axis("f", *padded(evidence.values.min(), evidence.values.max()), sign=scene.result.problem.sense)
        along = Axis("distance from the point", *padded(0, distances[-1]))
        panel = scene.add(Panel("The check", "chart", (along, heights)))
        panel.layer(evidence.name, WAY).add(np.column_stack([distances, evidence.values]), scene.last_frame)


def placed(evidence: Evidence, panel: Panel) -> Matrix | None:
    """Only where every axis is an unknown, or f."""
    columns = []
    for axis in panel.axes:
        if axis.unknown is not None and axis.unknown >= 0:
            columns.append(evidence.points[:, axis.unknown])
        elif columns and axis.title == "f" and evidence.values is not None:
            columns.append(evidence.values)
        else:
            return None
    return np.column_stack(columns)
