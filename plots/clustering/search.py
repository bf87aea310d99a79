"""The search for each new centre: the auxiliary function under it, or the rows that global k-means tried."""

from itertools import pairwise

import numpy as np

from plots import style
from plots.clustering.view import CENTRE, NEW_CENTRE, View
from plots.geometry import positive_part
from plots.ranges import padded
from plots.scene import FOREVER, Axis, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.clustering.global_k_means import BestOfRuns
from solvers.methods.clustering.parts.steps import Addition

BANDS = {0.2: 0.07, 0.4: 0.1, 0.6: 0.14, 0.8: 0.24}  # a fraction of the gain that was found, and how dark it is drawn
BEST_ROW = Style("dots", "ask", size=9)
DESCENT = Style("line", "next", width=2.5)
WORSE = Style("dots", "muted", symbol="x", size=7)
WINNERS = Style("dots", "best", size=6.5)
GRID = 56
WORK = 40_000_000  # distances, for the auxiliary functions of a whole run

Showing = tuple[Addition, int, int, int]  # a search, and the frames at which it begins, finds its centre, and goes


def draw_search(view: View) -> None:
    """Each search stays on show until the next begins."""
    scene = view.scene
    found = [k for k, step in enumerate(scene.result.steps) if isinstance(step, Addition)]
    if not found:
        return
    lifetimes = pairwise([*map(scene.frame, found), FOREVER])
    searches = [
        (scene.result.steps[k], since, scene.frame(k, "add"), until)
        for k, (since, until) in zip(found, lifetimes, strict=True)
    ]
    if isinstance(searches[0][0], BestOfRuns):
        _draw_trials(view, searches)
    elif view.problem.size == 1:
        _draw_graph(view, searches)
    else:
        _draw_map(view, searches)


def _draw_trials(view: View, searches: list[Showing]) -> None:
    panel = view.panel("Rows tried as the new centre", "beside")
    worse, winners = panel.layer("ends higher", WORSE), panel.layer("ends at the best sum", WINNERS, line="try")
    old, new = panel.layer("old centres", CENTRE), panel.layer("chosen", NEW_CENTRE)
    for step, since, found, until in searches:
        is_best = step.scores <= step.scores.min() * (1 + 1e-9)
        worse.add(view.flat_rows(step.tried[~is_best]), since, until)
        winners.add(view.flat_rows(step.tried[is_best]), since, until)
        old.add(view.flat(step.x[:-1]), since, until)
        new.add(view.flat_rows(step.tried[[step.scores.argmin()]]), found, until)


def _rows_summed(view: View, searches: list[Showing]) -> Matrix:
    """All the rows, unless that would be slow."""
    rows = view.problem.rows
    most = max(50, WORK // (len(searches) * GRID**2 * (50 if view.problem.terrain else view.problem.size)))
    return rows if len(rows) <= most else rows[np.random.default_rng(0).choice(len(rows), most, replace=False)]


def _gains(view: View, rows: Matrix, step: Addition, places: Matrix) -> Vector:
    """f − A at the places, estimated from these rows."""
    d = view.problem.assign(step.x[:-1], rows)[1]
    batches = np.array_split(places, 1 + len(places) * len(rows) // 500_000)
    gains = [np.maximum(d - view.problem.costs(batch, rows), 0).sum(axis=1) for batch in batches]
    return np.concatenate(gains) * (len(view.problem.rows) / len(rows))


def _title(view: View, rows: Matrix) -> str:
    notes = ["a slice"] * view.is_shadow + [f"from {len(rows):,} rows"] * (len(rows) < len(view.problem.rows))
    return ", ".join(["Auxiliary function", *notes])


def _draw_map(view: View, searches: list[Showing]) -> None:
    """In more than two columns, on the slice through the centre that was found."""
    rows, (x, y) = _rows_summed(view, searches), view.ticks(GRID)
    panel = view.panel(_title(view, rows), "beside")
    panel.note = "What one more centre would gain at each place. It is drawn once a second centre, c, is sought."
    names = [f"{fraction:.0%}" for fraction in BANDS]
    names[0], names[-1] = f"gains {names[0]} of what c does", names[-1]
    bands = [
        panel.layer(name, Style("area", "best", width=0.75, fill=fill, opacity=0.6))
        for name, fill in zip(names, BANDS.values(), strict=True)
    ]
    for step, since, _, until in searches:
        places = np.tile(step.x[-1], (GRID**2, 1))
        places[:, view.problem.drawn] = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        gains = _gains(view, rows, step, places).reshape(GRID, GRID)
        for band, fraction in zip(bands, BANDS, strict=True):
            band.add(positive_part(x, y, gains - fraction * (step.before - step.value)), since, until)
    view.mark_rows(panel, faint=True)
    _mark_descent(panel, searches, [view.flat(step.path) for step, *_ in searches])
    old = panel.layer("old centres", CENTRE)
    for step, since, _, until in searches:
        old.add(view.flat(step.x[:-1]), since, until)


def _draw_graph(view: View, searches: list[Showing]) -> None:
    rows, x = _rows_summed(view, searches), view.ticks(400)[0]
    axes = (view.axes()[0], Axis("fraction of the sum that is left", *padded(0, 1)))
    panel = view.scene.add(Panel(_title(view, rows), "beside", axes))
    curve, paths = panel.layer("with a centre here", style.FUNCTION), []
    for step, since, _, until in searches:
        places = np.vstack([x[:, None], step.path])
        points = np.column_stack([places, 1 - _gains(view, rows, step, places) / step.before])
        curve.add(points[: len(x)], since, until)
        paths.append(points[len(x) :])
    _mark_descent(panel, searches, paths)


def _mark_descent(panel: Panel, searches: list[Showing], paths: list[Matrix]) -> None:
    first, way = panel.layer("best row", BEST_ROW, line="try"), panel.layer("descent", DESCENT)
    last = panel.layer("c", NEW_CENTRE)
    for (_, since, found, until), path in zip(searches, paths, strict=True):
        first.add(path[0], since, until)
        way.add(path, found, until)
        last.add(path[-1], found, until)
