"""Where each step lands in a picture, so that the player can ask "where next?" of any method."""

from typing import NamedTuple

import numpy as np

from plots.scene import Axis, Layer, Scene
from solvers.common.arrays import Matrix, Vector


class Moves(NamedTuple):
    panel: int
    columns: list[Vector | None]  # for each axis, a coordinate for each step; None on an axis that is not asked about
    layer: str | None = None  # where several symbols move at once, their layer: a guess may aim at any of them


def moves_of(scene: Scene) -> Moves | None:
    """By the unknowns along a panel's axes; failing that, by the symbols that move in the first picture."""
    flat = [(k, panel) for k, panel in enumerate(scene.panels) if len(panel.axes) == 2 and panel.slot != "chart"]
    if len(scene.result.steps) < 2 or not flat:
        return None
    for index, panel in flat:
        if any(axis.unknown is not None and axis.unknown >= 0 for axis in panel.axes):
            return Moves(index, [_along(scene, axis) for axis in panel.axes])
    index, panel = flat[0]
    symbols = [layer for layer in panel.layers if layer.style.shape == "dots" and layer.style.size >= 8]
    for layer in sorted(symbols, key=lambda layer: layer.style.tone != "ask"):
        if np.isfinite(points := _newcomers(scene, layer)).all(axis=1).sum() > 1:
            return Moves(index, list(points.T), layer.name)
    return None


def _along(scene: Scene, axis: Axis) -> Vector | None:
    steps = scene.result.steps
    if axis.unknown is not None and axis.unknown >= 0:
        return np.array([step.x.flat[axis.unknown] for step in steps])
    parameter = scene.result.experiment.get("vary", {}).get("name", "t")
    if axis.title.split(" ")[0] == parameter and "t" in steps[0].report():
        return np.array([step.report().get("t") for step in steps], dtype=float)
    return None


def _newcomers(scene: Scene, layer: Layer) -> Matrix:
    """Of the symbols that each step adds, the one that is farthest from those that came before."""
    ends = [scene.after(k) for k in range(len(scene.result.steps))]
    added: dict[int, list[Matrix]] = {}
    for mark in layer.in_order():
        if (step := int(np.searchsorted(ends, mark.since, side="right"))) < len(ends) and mark.until >= ends[step]:
            added.setdefault(step, []).append(mark.points[:50])
    points, before = np.full((len(ends), 2), np.nan), np.zeros((1, 2))
    for step in sorted(added):
        new = np.concatenate(added[step])[:50]
        with np.errstate(all="ignore"):  # a distance that overflows is the farthest
            points[step] = new[np.linalg.norm(new[:, None] - before, axis=2).min(axis=1).argmax()]
        before = new
    return points
