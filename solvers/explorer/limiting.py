"""The limiting subdifferential: all limits of Fréchet's sets at points that tend to x. It need not be convex.

Where f is smooth that set is the gradient. On a kink that bends up it is the segment between the gradients on its two
sides, and on one that bends down it is empty. So walk round x, and join two gradients wherever f bends up between them.
"""

import numpy as np

from solvers.common.arrays import Matrix
from solvers.explorer.polygons import corners_of, holds


def met_along(points: Matrix, gradients: Matrix) -> list[Matrix]:
    """The segments and lone gradients that are met on a walk through these points."""
    bends_up = (np.diff(gradients, axis=0) * np.diff(points, axis=0)).sum(axis=1) > 0
    return [*(gradients[i : i + 2] for i in np.flatnonzero(bends_up)), *gradients[:, None]]


def tidied(pieces: list[Matrix], frechet: Matrix | None, clarke: Matrix, slack: float) -> list[Matrix]:
    """The same union in few convex pieces, with Fréchet's set at x itself."""
    has_own = frechet is not None and len(frechet) > 0
    if frechet is not None and has_own and holds(frechet, clarke, slack):  # it lies between those two sets
        return [clarke]
    pieces = [frechet, *pieces] if frechet is not None and has_own else pieces
    if len(clarke) <= 2:
        return _on_a_line(pieces, clarke[0], clarke[-1], slack)
    kept: list[Matrix] = []
    ends = np.empty((0, 2))
    for piece in (each if np.ptp(each, axis=0).max() > slack else each[:1] for each in pieces):
        is_known = len(piece) == 1 and (abs(ends - piece).max(axis=1) <= slack).any()
        is_known = is_known or any(each.shape == piece.shape and abs(each - piece).max() <= slack for each in kept[-8:])
        if not is_known and not (has_own and kept and holds(kept[0], piece, slack)):
            kept.append(piece)
            ends = np.vstack([ends, piece])
    if has_own and len(kept[0]) == 1 and any(holds(piece, kept[0], slack) for piece in kept[1:]):
        return kept[1:]
    return kept


def _on_a_line(pieces: list[Matrix], first: Matrix, last: Matrix, slack: float) -> list[Matrix]:
    """Intervals that touch are joined."""
    way = (last - first) / (np.hypot(*(last - first)) or 1)
    spans: list[list[float]] = []
    for low, high in sorted((min(along := ((piece - first) @ way).tolist()), max(along)) for piece in pieces):
        if spans and low <= spans[-1][1] + slack:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])
    return [corners_of(first + np.outer(span[: 1 + (span[1] - span[0] > slack)], way)) for span in spans]
