"""Two classes, and the model that should be negative on one and positive on the other."""

from dataclasses import replace

import numpy as np

from plots.fitting.curve import MOST_MOVING_DOTS, PIECES
from plots.fitting.film import Film
from plots.geometry import joined, positive_part, thinned, zero_curves
from plots.ranges import WILD, padded
from plots.scene import Axis, Layer, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector

CLASSES = (Style("dots", "ink", size=7, hollow=True), Style("dots", "model", size=9, symbol="triangle-up"))
POSITIVE = Style("area", "model", width=2.25, fill=0.12)
MARGIN = Style("line", "muted", width=1.25, dash="dash")
WRONG = Style("dots", "alarm", size=15, hollow=True)
GRID_POINTS = 70


def draw_classes(film: Film) -> None:
    """In the plane of the two inputs."""
    misfit = film.misfit
    across, up = (film.axis(j, misfit.inputs[:, j]) for j in (0, 1))
    panel = film.scene.add(Panel("Classes", "main", (across, up)))
    u, v = (np.linspace(*padded(axis.low, axis.high, 0.02, 0.02), GRID_POINTS) for axis in (across, up))
    region, pieces = panel.layer("model > 0", POSITIVE), panel.layer("each piece = 0", PIECES)
    for layer, rows in zip(_class_layers(film, panel), (misfit.targets < 0, misfit.targets > 0), strict=True):
        layer.add(misfit.inputs[rows])
    wrong = panel.layer(film.counting("on the wrong side"), WRONG)
    for x, since, until in film.poses:
        heights = misfit.model.function.values(*x, u, v[:, None])
        region.add(_outline(positive_part(u, v, heights), np.array([np.ptp(u), np.ptp(v)])), since, until)
        pieces.add(joined([zero_curves(u, v, part) for part in film.pieces(x, u, v[:, None])]), since, until)
        wrong.add(misfit.inputs[~(misfit.targets * misfit.fitted(x) > 0)][:MOST_MOVING_DOTS], since, until)


def draw_scores(film: Film) -> None:
    """With other than two inputs: the model's value at each row, against the first input."""
    misfit = film.misfit.on_rows(film.misfit.sample(MOST_MOVING_DOTS))
    film, reached = replace(film, misfit=misfit), misfit.fitted(film.best)
    along = misfit.inputs[:, 0] if misfit.inputs.size else misfit.targets
    reach = 1.15 * max(2.0, *abs(reached[abs(reached) < WILD]), 0)
    across = film.axis(0, along)
    panel = film.scene.add(Panel("Classes", "main", (across, Axis("model", -reach, reach))))
    left, right = across.beyond
    panel.layer("model > 0", replace(POSITIVE, shape="box")).add([(left, 0), (right, 5 * reach)])
    panel.layer("margin: ±1", MARGIN).add(joined([np.array([(left, side), (right, side)]) for side in (-1, 1)]))
    layers, wrong = _class_layers(film, panel), panel.layer(film.counting("on the wrong side"), WRONG)
    for x, since, until in film.poses:
        points = np.column_stack([along, misfit.fitted(x)])
        for layer, rows in zip(layers, (misfit.targets < 0, misfit.targets > 0), strict=True):
            layer.add(points[rows], since, until)
        wrong.add(points[misfit.targets * points[:, 1] <= 0], since, until)


def _class_layers(film: Film, panel: Panel) -> list[Layer]:
    names = zip(film.problem.classes or (), ("below", "above"), CLASSES, strict=True)
    return [
        panel.layer(f"{film.problem.table.names[-1][:20]} {name[:20]}: {side} 0", look) for name, side, look in names
    ]


def _outline(rings: Matrix, spans: Vector) -> Matrix:
    parts = np.split(rings, np.flatnonzero(np.isnan(rings[:, 0])))
    return joined([thinned(part[~np.isnan(part[:, 0])], spans) for part in parts])
