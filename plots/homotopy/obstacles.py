"""Rigid obstacles: as bodies that the string meets, as walls of the energy, and as upright rays of the law."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from plots.geometry import joined
from plots.scene import Axis, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.laws.structure import Structure

BODY = Style("area", "muted", width=2, fill=0.25, enter="morph", named=True, inside=True)
RAY = Style("line", "muted", width=2.5, enter="morph", named=True)
PUSH = Style("arrow", "alarm", width=2.5, enter="morph")
OVERHANG = 0.08  # of an obstacle beyond its last node: any more, and the string would seem to pass through it


class Shape(NamedTuple):
    """The structure as a frame shows it."""

    frame: int
    u: Vector
    structure: Structure
    contact_forces: Vector | None = None
    placed: int | None = None  # if only the first few nodes have been given a place


def places_in_reach(shapes: Sequence[Shape], seen: Vector) -> Vector:
    """Of the obstacles, the nearest on each side, unless it is so far off that all else would be too small to see."""
    rooms = [shape.structure.room for shape in (*shapes[:1], *shapes[-1:])]
    places = np.array([end for room in rooms for end in (room.low.max(), room.high.min())])
    return places[np.isfinite(places) & (abs(places) <= (3 * abs(seen).max() or np.inf))]


def _when_moved(shapes: Sequence[Shape]) -> Sequence[Shape]:
    obstacles = shapes[0].structure.obstacles if shapes else ()
    return shapes if any(each.rate for each in obstacles) else shapes[: bool(obstacles)]


def mark_bodies(panel: Panel, shapes: Sequence[Shape]) -> None:
    """Only the nodes feel an obstacle, so it is drawn straight from each to the next."""
    layer, up = panel.layer("obstacle", BODY), panel.axes[1]
    for frame, _, structure, *_ in _when_moved(shapes):
        sides = zip((structure.room.low, structure.room.high), up.beyond, strict=True)
        layer.replace(joined([body for limits, far in sides for body in _bodies(limits, far, up)]), frame)


def _bodies(limits: Vector, far: float, up: Axis) -> list[Matrix]:
    bodies = []
    for is_limited, run in groupby(enumerate(limits, start=1), key=lambda each: np.isfinite(each[1])):
        if is_limited:
            edge = [(node, np.clip(place, *up.beyond)) for node, place in run]
            left, right = edge[0][0] - OVERHANG, edge[-1][0] + OVERHANG
            bodies.append(np.array([(left, far), (left, edge[0][1]), *edge, (right, edge[-1][1]), (right, far)]))
    return bodies


def mark_pushes(panel: Panel, shapes: Sequence[Shape], length_of_unit: float) -> None:
    """Each arrow ends on its node."""
    layer = panel.layer("push of the obstacle", PUSH)
    for frame, u, _, forces, _ in shapes:
        layer.clear(frame)
        for node, (y, length) in enumerate(zip(u, () if forces is None else length_of_unit * forces, strict=False), 1):
            if abs(length) > 1e-6 * (panel.axes[1].high - panel.axes[1].low):
                layer.add([(node, y - length), (node, y)], frame)


def mark_walls(panel: Panel, structure: Structure) -> None:
    """For one node, whose displacement runs across."""
    layer, (across, up) = panel.layer("obstacle", BODY), panel.axes
    for place, far in zip((structure.room.low[0], structure.room.high[0]), across.beyond, strict=True):
        if across.low < place < across.high:
            layer.add([(place, up.beyond[0]), (place, up.beyond[1]), (far, up.beyond[1]), (far, up.beyond[0])])


def mark_rays(panel: Panel, shapes: Sequence[Shape]) -> None:
    """The normal cone: from the law's last point, downwards at a floor and upwards at a ceiling."""
    layer, (across, up) = panel.layer("obstacle: it bears any force", RAY), panel.axes
    for frame, _, structure, *_ in _when_moved(shapes):
        inside = 1e-9 * (across.high - across.low)
        rays = {
            (place, float(law.value(np.array([place - side * inside]))), far)
            for limits, side, far in zip((structure.room.low, structure.room.high), (-1, 1), up.beyond, strict=True)
            for law, place in zip(structure.formulas, limits, strict=True)
            if across.low < place < across.high
        }
        layer.replace(joined([np.array([(u, end), (u, far)]) for u, end, far in sorted(rays)]) if rays else None, frame)
