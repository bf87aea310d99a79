"""A bar for each of some named things."""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from plots.geometry import bar_outline
from plots.ranges import WILD, padded
from plots.scene import Axis, Layer, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector

ASKED = Style("area", "ask", width=1.25, fill=0.3, enter="morph", named=False)
BLENDED = Style("dots", "model", symbol="diamond", size=12, enter="morph", named=False)
MOST_NAMED, MOST_POINTS = 12, 30_000
HALF_WIDTH = 0.3


def bar_panel(
    title: str, slot: Literal["main", "beside"], names: Sequence[str], heights: Matrix, unit: str = ""
) -> Panel:
    """The bars stand at 0, 1, …. `heights` are all that the panel must have room for."""
    heights = heights[abs(heights) < WILD]
    stride = -(-len(names) // MOST_NAMED)
    ticks = tuple(name if not k % stride else "" for k, name in enumerate(names))
    up = Axis(unit, *padded(float(heights.min(initial=0)), float(heights.max(initial=0)), 0.06, 0.14))
    return Panel(title, slot, (Axis("", -0.6, len(names) - 0.4, whole=True, names=ticks), up))


def bars(heights: Vector) -> Matrix:
    return bar_outline(np.arange(len(heights)), heights, HALF_WIDTH)


def tops(heights: Vector) -> Matrix:
    return np.column_stack([np.arange(len(heights)), heights])


def show_changes(layer: Layer, shapes: Iterable[tuple[int, Matrix | None]]) -> None:
    """Each from its frame on. Of a long run with many bars, only some steps are kept, and the last."""
    changes: list[tuple[int, Matrix | None]] = []
    for frame, shape in shapes:
        last = changes[-1][1] if changes else None
        if (shape is not last) if shape is None or last is None else not np.array_equal(shape, last):
            changes.append((frame, shape))
    stride = 1 + sum(len(shape) for _, shape in changes if shape is not None) // MOST_POINTS
    for frame, shape in [*changes[:-1:stride], *changes[-1:]]:
        layer.replace(shape, frame)
