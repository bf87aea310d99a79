"""The envelope of paraboloids under the surface, in flat tiles on one grid.

Over a rectangle the four corners of a paraboloid lie in a plane, which is under the paraboloid. All have the same
curvature, so their tiles sag alike, and cross just where the paraboloids do.
"""

import numpy as np

from plots.geometry import broken
from plots.landscape import Landscape
from plots.lipschitz.solid import ENVELOPE, SIDES, mark_search
from solvers.methods.lipschitz.parabolas import ParabolaStep

TILES = 30  # along each side
MOST_TILES = 8000  # later paraboloids would add little that can be seen
CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def draw_domes(land: Landscape, steps: list[ParabolaStep], tip_name: str) -> None:
    scene, panel, box = land.scene, land.surface(room_below=0.6), land.region
    domes = panel.layer("envelope of the paraboloids", ENVELOPE, line="parabola")
    sides, floor = panel.layer("its sides", SIDES), panel.axes[2].low
    places = np.indices((TILES, TILES)).reshape(2, -1).T
    tiles = box.low + (places[:, None] + CORNERS) * box.widths / TILES
    is_outer = np.column_stack(
        [places[:, 1] == 0, places[:, 0] == TILES - 1, places[:, 1] == TILES - 1, places[:, 0] == 0]
    )
    envelope, count = np.full(tiles.shape[:2], floor), 0
    for k, step in enumerate(steps):
        if step.tip is None or count > MOST_TILES:
            break
        heights = step.paraboloid.at(tiles)
        # Between its corners a tile may stand out too: it does at its own point.
        is_seen = (heights > envelope).any(axis=1) | ((tiles[:, 0] <= step.x) & (step.x <= tiles[:, 2])).all(axis=1)
        envelope, count = np.maximum(envelope, heights), count + is_seen.sum()
        faces = np.dstack([tiles, heights])
        domes.add(broken(faces[is_seen]), scene.frame(k, "parabola"))
        # From each edge on a side of the box a wall goes down to the floor, so that the envelope looks solid.
        tile, edge = np.nonzero(is_outer & is_seen[:, None])
        walls = faces[tile[:, None], np.column_stack([edge, edge + 1, edge + 1, edge]) % 4]
        walls[:, 2:, 2] = np.minimum(floor, walls[:, :2, 2].min(axis=1, keepdims=True))
        sides.add(broken(walls), scene.frame(k, "parabola"))
    mark_search(land, panel, steps, tip_name)
