"""Access points on a terrain: a contour map and a relief, with the line from each receiver to its access point."""

from collections.abc import Callable

import numpy as np

from plots import style
from plots.clustering.cells import keyed, spokes
from plots.clustering.view import CENTRE, View
from plots.ranges import padded
from plots.scene import Axis, Field, Panel
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.problems.terrain import Terrain

CLEAR = Style("line", "model", width=1.25, opacity=0.6)
BLOCKED = Style("line", "alarm", width=1.25, dash="dash", opacity=0.8)
RECEIVERS = Style("dots", "ink", size=5)


def _terrain(view: View) -> Terrain:
    assert view.problem.terrain is not None
    return view.problem.terrain


def _heights(view: View, count: int) -> Field:
    x, y = view.ticks(count)
    z = _terrain(view).ground(np.stack(np.meshgrid(x, y), axis=-1)[..., view.problem.drawn])
    z[~np.isfinite(z)] = np.nan
    low, high = padded(np.nanmin(z), np.nanmax(z), 0, 0)
    spacing = float(f"{(high - low) / 10:.0e}")
    return Field(x, y, z, spacing * np.arange(np.floor(low / spacing) + 1, high / spacing), "height")


def draw_ground(view: View) -> Panel:
    panel, site = view.panel("Terrain", "main", _heights(view, 81)), _terrain(view).site
    panel.layer("site", style.BOX).add(view.flat(np.array([site.low, site.high])))
    _mark_links(view, panel, view.flat)
    return panel


def draw_relief(view: View) -> None:
    scene, terrain, field = view.scene, _terrain(view), _heights(view, 49)

    def aloft(places: Matrix) -> Matrix:
        return np.column_stack([view.flat(places), terrain.ground(places) + terrain.mast])

    heights = Axis("height", *padded(np.nanmin(field.z), np.nanmax(field.z) + terrain.mast, above=0.6))
    panel = scene.add(Panel("Relief", "main", (*view.axes(), heights), field))
    _mark_links(view, panel, aloft)
    panel.layer("receivers", RECEIVERS).add(aloft(view.rows))
    points = panel.layer("access points", CENTRE)
    for k, step in enumerate(scene.result.steps):
        points.replace(aloft(view.standing(step)), scene.frame(k))


def _mark_links(view: View, panel: Panel, place: Callable[[Matrix], Matrix]) -> None:
    clear, blocked = panel.layer("in sight", CLEAR, line="assign"), panel.layer("behind a hill", BLOCKED)
    rows, receivers = view.rows, place(view.rows)
    for k, (step, labels) in enumerate(zip(view.scene.result.steps, view.labels, strict=True)):
        points = view.standing(step)
        is_seen = _terrain(view).in_sight(points, labels, rows)
        for layer, chosen in ((clear, is_seen), (blocked, ~is_seen)):
            fans = [spokes(place(points[[j]]), receivers[chosen & (labels == j)]) for j in np.unique(labels[chosen])]
            layer.show_only(keyed(fans), view.scene.frame(k))
