"""Marks that keep their identity from frame to frame, so that they slide to their new places."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal

import numpy as np

from plots.networks.graph import Marks
from plots.scene import Axis, Panel, Scene
from plots.style import Style, Tone
from solvers.common.arrays import Matrix

Slot = Literal["main", "beside", "chart"]
Point = tuple[float, float]
Shapes = Mapping[Any, tuple[Point, ...]]
Words = Mapping[Any, tuple[Point, str]]


def tile(tone: Tone, fill: float, width: float = 1) -> Style:
    return Style("box", tone, width=width, fill=fill, named=False, enter="morph")


def around(point: Point, across: float, up: float) -> tuple[Point, Point]:
    return (point[0] - across, point[1] - up), (point[0] + across, point[1] + up)


def middle(corners: tuple[Point, ...]) -> Point:
    return (corners[0][0] + corners[1][0]) / 2, (corners[0][1] + corners[1][1]) / 2


def shapes(panel: Panel, name: str, look: Style, line: str = "") -> Marks[Shapes]:
    return Marks(panel.layer(name, look, line), _itself, lambda _, points: {"points": points}, look.enter == "morph")


def items(panel: Panel, name: str, look: Style, count: int) -> Marks[Shapes]:
    """Shapes whose keys below `count` are unknowns, which a click chooses."""
    panel.click = "click to choose, in either picture"
    layer = panel.layer(name, look)
    return Marks(layer, _itself, lambda k, at: {"points": at, "item": k if k < count else None}, look.enter == "morph")


def words(panel: Panel, name: str, tone: Tone = "ink", is_written: bool = True) -> Marks[Words]:
    """Those that are not written are given to the pointer."""
    layer = panel.layer(name, Style("dots", tone, named=False, enter="appear", centred=True))
    return Marks(layer, _itself, lambda _, at: {"points": at[0], "label": at[1] * is_written, "hint": at[1]})


def _itself(states: Mapping[Any, Hashable]) -> Mapping[Any, Hashable]:
    return states


def bare(scene: Scene, title: str, slot: Slot, points: Matrix, margin: float, is_map: bool = False) -> Panel:
    """A panel with no axes, which holds these points."""
    low, high = np.min(points, axis=0) - margin, np.max(points, axis=0) + margin
    axes = (Axis("", low[0], high[0]), Axis("", low[1], high[1]))
    return scene.add(Panel(title, slot, axes, true_angles=is_map, fills=is_map, bare=True))


def rows_axis(title: str, names: list[str] | tuple[str, ...]) -> Axis:
    """The first name is on top."""
    return Axis(title, -0.6, len(names) - 0.4, names=tuple(name[:16] for name in names[::-1]))
