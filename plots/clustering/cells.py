"""The shapes that show which rows belong together."""

from collections.abc import Callable, Hashable

import numpy as np
from scipy.spatial import ConvexHull, QhullError, Voronoi

from plots.geometry import zero_curves
from solvers.common.arrays import Matrix
from solvers.common.box import Box

# Far enough that their own cells stay out of the window, these make every border between true centres finite.
SENTINELS = 5.0 * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
GRID = 101


def borders(centres: Matrix, window: Box) -> list[Matrix]:
    """The segments on which two centres are equally near, and no other is nearer. In one column or two."""
    if centres.shape[1] == 1:
        ordered = np.sort(centres[:, 0])
        return [np.array([(x, window.low[1]), (x, window.high[1])]) for x in (ordered[1:] + ordered[:-1]) / 2]
    scale = window.widths.max()
    diagram = Voronoi(np.vstack([(centres - window.centre) / scale, SENTINELS]))
    ends = np.array(diagram.ridge_vertices)[diagram.ridge_points.max(axis=1) < len(centres)]
    return list(window.centre + scale * diagram.vertices[ends])


def traced_borders(costs: Callable[[Matrix], Matrix], window: Box) -> list[Matrix]:
    """For any dissimilarity, on a grid. `costs` has a row for each centre, and a column for each place."""
    x, y = np.linspace(window.low, window.high, GRID).T
    table = costs(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(-1, GRID, GRID)
    if len(table) < 2:
        return []
    table *= 1 + 1e-9 * np.arange(len(table))[:, None, None]  # in the 1-norm a whole region can be tied
    least, second = np.partition(table, 1, axis=0)[:2]
    return [zero_curves(x, y, own - np.where(own == least, second, least)) for own in table[:-1]]


def outline(points: Matrix, window: Box) -> Matrix:
    """The convex hull; for points in a line, its two ends."""
    try:
        return points[ConvexHull((points - window.low) / window.widths).vertices]
    except QhullError:
        return np.unique(points, axis=0)[[0, -1]]


def spokes(centre: Matrix, rows: Matrix) -> Matrix:
    """A segment from the centre to each row, as one broken line."""
    segments = np.full((len(rows), 3, rows.shape[1]), np.nan)
    segments[:, 0], segments[:, 1] = centre, rows
    return segments.reshape(-1, rows.shape[1])[:-1]


def keyed(shapes: list[Matrix]) -> dict[Hashable, Matrix]:
    """For `Layer.show_only`, so that a shape that has not changed is stored once."""
    return {shape.tobytes(): shape for shape in shapes}
