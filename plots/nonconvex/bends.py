"""The kinks of a function that has no formula, estimated from the samples that its picture already has.

Along a row of samples, a kink makes the slope change at the two nodes beside it far more than at the next two. It is
placed where the lines from either side meet, as in Harten's subcell resolution (J. Comput. Phys. 83, 1989). One more
value, asked there, tells it from a smooth bend.
"""

from collections.abc import Callable

import numpy as np

from plots.landscape import GRAPH_POINTS, MAP_POINTS, Landscape
from plots.nonconvex.kinks import linked
from solvers.common.arrays import Matrix, Vector
from solvers.formula.python.sketch import sampled_ticks

SHARPER = 3  # than the bends beside it
DEEP_ENOUGH = 0.7  # of a corner's depth below the chord; a parabola through the same samples has a quarter of it


def estimated_kinks(land: Landscape) -> Matrix:
    """Points on a graph; on a map, polylines."""
    f, window, size = land.problem.objective, land.window, len(land.along)
    even = np.linspace(window.low, window.high, GRAPH_POINTS if size == 1 else MAP_POINTS).T
    ticks = sampled_ticks(size) or list(even)

    def asked(*coordinates: Vector) -> Vector:
        return np.array([f.value(x) for x in land.placed(np.column_stack(coordinates))])

    if size == 1:
        return _bends(ticks[0], land.values(f, ticks[0])[None], lambda _, places: asked(places))[2][:, None]
    x, y = ticks
    heights, count = land.values(f, x, y[:, None]), len(x)
    row, before, across = _bends(x, heights, lambda rows, places: asked(places, y[rows]))
    column, below, up = _bends(y, heights.T, lambda rows, places: asked(x[rows], places))
    first = np.concatenate([row * count + before, below * count + column])
    second = first + np.repeat([1, count], [len(row), len(column)])
    return linked(first, second, np.column_stack([np.append(across, x[column]), np.append(y[row], up)]), count)


def _bends(
    ticks: Vector, heights: Matrix, ask: Callable[[np.ndarray, Vector], Vector]
) -> tuple[np.ndarray, np.ndarray, Vector]:
    """For each kink: its row, the node before it, and its place."""
    widths = np.diff(ticks)
    slopes, spans = np.diff(heights) / widths, (widths[1:] + widths[:-1]) / 2
    turns = np.diff(slopes)
    curvatures = np.column_stack([turns[:, 2] / spans[2], turns / spans, turns[:, -3] / spans[-3]])
    usual = np.where(abs(curvatures[:, :-3]) < abs(curvatures[:, 3:]), curvatures[:, :-3], curvatures[:, 3:])
    left, right = turns[:, :-1] - usual * spans[:-1], turns[:, 1:] - usual * spans[1:]
    noise = 1e-4 * np.nan_to_num(abs(slopes)).max() + 1e-13 * np.nan_to_num(abs(heights)).max() / widths[1:-1]
    is_sharp = abs(left + right) > SHARPER * abs(usual) * widths[1:-1] + noise
    found = np.nonzero(is_sharp & (left * right > 0) & (np.minimum(abs(left), abs(right)) > noise))
    rows, nodes, jump = found[0], found[1] + 1, (left + right)[found]
    share, width = right[found] / jump, widths[nodes]
    places = ticks[nodes] + share * width
    chord = heights[rows, nodes] + share * width * slopes[rows, nodes]
    turn = (chord - ask(rows, places)) / (share * (1 - share) * width) - usual[found] * width / 2
    is_kink = abs(turn / jump - 1) < 1 - DEEP_ENOUGH
    return rows[is_kink], nodes[is_kink], places[is_kink]
