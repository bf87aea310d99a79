"""Marks of a map, laid on the floor of a solid picture."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from plots.scene import Layer, Panel


def copy_to_floor(panel: Panel, layers: Iterable[Layer]) -> None:
    heights = panel.axes[2]
    low, high = heights.range
    floor = heights.sign * (low + 1e-3 * (high - low))  # a little above, or rounding could put it outside the picture
    for layer in layers:
        copy = panel.layer(layer.name, replace(layer.style, fill=min(1.8 * layer.style.fill, 0.9)))
        for mark in layer.marks:
            copy.add(np.column_stack([mark.points, np.full(len(mark.points), floor)]), mark.since, mark.until)
