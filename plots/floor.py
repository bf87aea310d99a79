"""Marks of a map, laid as shadows on the floor of a solid picture."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from plots.scene import Layer, Mark, Panel
from solvers.common.arrays import Matrix


def copy_to_floor(panel: Panel, layers: Iterable[Layer]) -> None:
    heights = panel.axes[2]
    low, high = heights.range
    floor = heights.sign * (low + 1e-3 * (high - low))  # a little above, or rounding could put it outside the picture
    for layer in layers:
        is_area = layer.style.shape == "area"
        copy = panel.layer(
            layer.name, replace(layer.style, tone="muted", width=1, fill=0.3) if is_area else layer.style
        )
        marks, label = layer.in_order(), layer.name.split(":")[0] * is_area
        for mark, points in zip(marks, _laid([mark.points for mark in marks], floor, is_area), strict=True):
            copy.marks.append(Mark(points, mark.since, mark.until, label))


def _laid(shapes: list[Matrix], height: float, are_faces: bool) -> list[Matrix]:
    """A face is not named in a solid picture, so it gets a label, which stands at a first piece of one point."""
    if not shapes:
        return []
    points, sizes = np.concatenate(shapes), np.array([len(shape) for shape in shapes])
    if are_faces:
        firsts = np.cumsum(sizes) - sizes
        centres = np.add.reduceat(points, firsts) / sizes[:, None]
        heads = np.stack([centres, np.full_like(centres, np.nan)], axis=1).reshape(-1, 2)
        points, sizes = np.insert(points, firsts.repeat(2), heads, axis=0), sizes + 2
    points = np.column_stack([points, np.full(len(points), height)])
    return [points[first:last] for first, last in pairwise([0, *np.cumsum(sizes).tolist()])]
