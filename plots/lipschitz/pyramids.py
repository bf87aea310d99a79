"""The envelope of pyramids under the surface. Each is drawn solid, so that what is seen from above is their maximum."""

from collections.abc import Callable
from functools import partial

import numpy as np

from plots.landscape import Landscape
from plots.lipschitz.growing import Shapes
from plots.lipschitz.solid import ENVELOPE, SIDES, mark_search
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.lipschitz.parts.records import ConeStep

RIDGES = Style("line", "ink", width=1.25)
UNSEEN = 0.01  # of the axis: a long run adds thousands of pyramids that stand out by less, and would only slow it
DROPPED = Style("area", "alarm", width=1, fill=0.35)


def draw_pyramids(land: Landscape, steps: list[ConeStep], tip_name: str) -> None:
    scene, panel = land.scene, land.surface(room_below=0.6)
    floor = panel.axes[2].low
    pyramids = Shapes(panel.layer("envelope of the cones", ENVELOPE, line="cone"))
    sides = Shapes(panel.layer("its sides", SIDES))
    ridges = Shapes(panel.layer("their edges", RIDGES))
    going = panel.layer("cone dropped", DROPPED, line="drop")
    never_sinks = steps[0].kept is None and not land.problem.constraints

    def shape(part: Callable[..., Matrix], now: ConeStep, k: int) -> Matrix:
        # What lies below the envelope's lowest point is hidden for good.
        base = max(floor, now.tip.value) if never_sinks and now.tip else floor
        if not steps[k].has_cone or steps[k].value - now.epsilon - base < UNSEEN * (panel.axes[2].high - floor):
            return np.empty((0, 3))
        return part(land.region, steps[k].x, steps[k].value - now.epsilon, now.constant, base)

    for k, step in enumerate(steps):
        for shapes, part in ((pyramids, pyramid), (sides, partial(walls, floor=floor)), (ridges, edges)):
            if step.constant != step.earlier_constant:
                shapes.redraw(partial(shape, part, step), scene.frame(k, "constant"))
            shapes.add(k, shape(part, step, k), scene.frame(k, "cone"))
        for j in step.dropped:
            ridges.remove(j, scene.frame(k, "drop"))
            sides.remove(j, scene.frame(k, "drop"))
            going.add(pyramids.remove(j, scene.frame(k, "drop")).points, scene.frame(k, "drop"), scene.after(k))
    mark_search(land, panel, steps, tip_name)


def pyramid(box: Box, point: Vector, apex: float, slope: float, base: float) -> Matrix:
    """The four faces down to the base, within the box: convex polygons, with a break after each."""
    reach = (apex - base) / max(slope, 1e-300)
    (x, y), (left, bottom), (right, top) = point.tolist(), box.low.tolist(), box.high.tolist()
    rooms = [min(reach, room) for room in (right - x, top - y, x - left, y - bottom)]
    rows = []
    for i, (dx, dy) in enumerate([(1, 0), (0, 1), (-1, 0), (0, -1)]):
        if (ahead := rooms[i]) <= 0:
            continue
        before, after = min(ahead, rooms[i - 1]), min(ahead, rooms[(i + 1) % 4])
        corners = dict.fromkeys([(0.0, 0.0), (before, -before), (ahead, -before), (ahead, after), (after, after)])
        rows += [(x + dx * out - dy * aside, y + dy * out + dx * aside, apex - slope * out) for out, aside in corners]
        rows.append((np.nan,) * 3)
    return np.array(rows).reshape(-1, 3)


def walls(box: Box, point: Vector, apex: float, slope: float, base: float, floor: float) -> Matrix:
    """Where the sides of the box cut it open, upright faces close it, down to the floor."""
    reach, rows = (apex - base) / max(slope, 1e-300), []
    centre, low, high = point.tolist(), box.low.tolist(), box.high.tolist()
    for i, side in (0, low[0]), (0, high[0]), (1, low[1]), (1, high[1]):
        if (room := abs(side - centre[i])) >= reach:
            continue
        middle = centre[1 - i]
        stops = [min(max(middle + out, low[1 - i]), high[1 - i]) for out in (-reach, -room, room, reach)]
        top = [(stop, apex - slope * max(room, abs(stop - middle))) for stop in stops]
        outline = dict.fromkeys([(stops[0], floor), *top, (stops[-1], floor)])
        rows += [(along, side, height) if i else (side, along, height) for along, height in outline]
        rows.append((np.nan,) * 3)
    return np.array(rows).reshape(-1, 3)


def edges(box: Box, point: Vector, apex: float, slope: float, base: float) -> Matrix:
    """The two diagonals over the apex, down to the base or the side of the box."""
    reach = max(apex - base, 0) / max(slope, 1e-300)
    (x, y), (left, bottom), (right, top) = point.tolist(), box.low.tolist(), box.high.tolist()
    ends = []
    for dx, dy in (1, 1), (-1, -1), (1, -1), (-1, 1):
        out = min(reach, right - x if dx > 0 else x - left, top - y if dy > 0 else y - bottom)
        ends.append((x + dx * out, y + dy * out, apex - slope * out))
    return np.array([ends[0], (x, y, apex), ends[1], (np.nan,) * 3, ends[2], (x, y, apex), ends[3]])
