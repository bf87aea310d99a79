"""Marks of a map, laid as shadows on the floor of a solid picture."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from plots.geometry import joined
from plots.scene import Layer, Panel


def copy_to_floor(panel: Panel, layers: Iterable[Layer]) -> None:
    heights = panel.axes[2]
    low, high = heights.range
    floor = heights.sign * (low + 1e-3 * (high - low))  # a little above, or rounding could put it outside the picture
    for layer in layers:
        is_area = layer.style.shape == "area"
        copy = panel.layer(
            layer.name, replace(layer.style, tone="muted", width=1, fill=0.3) if is_area else layer.style
        )
        for mark in layer.in_order():
            # A face is not named in a solid picture, so it gets a label, which stands at a first piece of one point.
            points = joined([mark.points.mean(axis=0)[None], mark.points]) if is_area else mark.points
            label = layer.name.split(":")[0] * is_area
            copy.add(np.column_stack([points, np.full(len(points), floor)]), mark.since, mark.until, label)
