"""Where a function has kinks or jumps, for drawing.

The formula says which piece is active at each point of a grid. Between neighbours that disagree, bisection finds the
switch, and it is kept if the slope really breaks there: |x|² has a switch, but no kink.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from plots.geometry import joined
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.arrays.pieces import piece_labels

KINK_LINE = Style("line", "ink", width=1.25, dash="dash", opacity=0.75)
KINK_DOTS = Style("dots", "ink", size=7, hollow=True)
_WORK = 1e6  # steps of the tape × points

Placed = Callable[[Matrix], Matrix]  # from points of the picture to points in all the unknowns


def kinks_on_line(function: Function, window: Box, placed: Placed) -> Matrix:
    ticks = _ticks(window, 0, 1500)[:, None]
    return _breaks(function, placed, ticks[:-1], ticks[1:], _differ(*_ends(_labels(function, placed(ticks)))))[1]


def kinks_on_plane(function: Function, window: Box, placed: Placed) -> Matrix:
    """Polylines, with breaks between them."""
    searches = sum(step.kind == "max_over" for step in function.tape.steps) if "max_over" in function.kinds else 0
    cost = function.operations + 999 * searches
    count = int(np.clip((_WORK / cost) ** 0.5, 12, 110))
    grid = np.stack(np.meshgrid(_ticks(window, 0, count), _ticks(window, 1, count), indexing="ij"), axis=-1)
    points, labels = grid.reshape(-1, 2), _labels(function, placed(grid.reshape(-1, 2)))
    numbers = np.arange(count**2).reshape(count, count)
    first = np.concatenate([numbers[:-1].ravel(), numbers[:, :-1].ravel()])
    second = np.concatenate([numbers[1:].ravel(), numbers[:, 1:].ravel()])
    edges, places = _breaks(function, placed, points[first], points[second], _differ(labels[first], labels[second]))
    return linked(first[edges], second[edges], places, count)


def linked(first: np.ndarray, second: np.ndarray, places: Matrix, count: int) -> Matrix:
    """Polylines through the `places`, which lie between these nodes of a grid that has `count` nodes in a row."""
    # A cell is named by its lowest corner. Each edge borders two, and crossings that share a cell are joined.
    cells: dict[int, list[int]] = defaultdict(list)
    for k, (low, high) in enumerate(zip(first.tolist(), second.tolist(), strict=True)):
        for cell in (low, low - 1) if high - low == count else (low, low - count):
            cells[cell].append(k)
    links, nodes = [], list(places)
    for crossings in cells.values():
        if len(crossings) == 2:
            links.append((crossings[0], crossings[1]))
        elif len(crossings) > 2:
            links += [(k, len(nodes)) for k in crossings]
            nodes.append(places[crossings].mean(axis=0))
    return joined([np.array(nodes)[chain] for chain in _chains(links)])


def _ticks(window: Box, axis: int, count: int) -> Vector:
    """A little off the round numbers, along which kinks like to run."""
    shares = np.linspace(0.00037, 0.9993, count) if axis else np.linspace(0.00059, 0.9998, count)
    return window.low[axis] + shares * window.widths[axis]


def _ends(rows: Matrix) -> tuple[Matrix, Matrix]:
    return rows[:-1], rows[1:]


def _labels(function: Function, points: Matrix) -> Matrix:
    """A column for each switch. The peak of a max_over moves smoothly too, so only a leap of it counts."""
    if isinstance(function, ArrayFunction):
        return piece_labels(function, points)
    values = function.tape.run_arrays([*points.T, *function.constants.values()])
    columns = [
        step.primitive.piece(*(values[i] for i in step.operands)) * (0.5 if step.kind == "max_over" else 1.0)
        for step, varies in zip(function.tape.steps, function.varies, strict=True)
        if varies and step.operands and step.primitive.piece
    ]
    return np.column_stack(np.broadcast_arrays(np.zeros(len(points)), *columns))


def _differ(first: Matrix, second: Matrix) -> np.ndarray:
    return np.any(abs(first - second) >= 1, axis=1)


def _breaks(
    function: Function, placed: Placed, low: Matrix, high: Matrix, suspects: np.ndarray
) -> tuple[np.ndarray, Matrix]:
    """Which of the segments from `low` to `high` cross a kink, and where."""
    edges = np.flatnonzero(suspects)
    low, high = low[edges], high[edges]
    if not len(edges):
        return edges, low
    step, at_low = (high - low) / 64, _labels(function, placed(low))
    at_high = _labels(function, placed(high))
    for _ in range(16):
        middle = (low + high) / 2
        at_middle = _labels(function, placed(middle))
        is_left = (abs(at_middle - at_low).sum(axis=1) >= abs(at_middle - at_high).sum(axis=1))[:, None]
        low, at_low = np.where(is_left, low, middle), np.where(is_left, at_low, at_middle)
        high, at_high = np.where(is_left, middle, high), np.where(is_left, at_middle, at_high)
    middle = (low + high) / 2
    here, *around = (function.values(*placed(middle + share * step).T) for share in (0, -1, 1, -1 / 8, 1 / 8))
    # On an eighth of the step, a second difference falls to an eighth at a kink, and to a 64th where f is smooth.
    wide, narrow = abs(around[0] + around[1] - 2 * here), abs(around[2] + around[3] - 2 * here)
    is_kink = (narrow > wide / 12) & (narrow > 1e-14 * abs(here) + 1e-9 * abs(around[1] - around[0]))
    return edges[is_kink], middle[is_kink]


def _chains(links: list[tuple[int, int]]) -> list[list[int]]:
    """Links joined end to end, so that dashes run evenly."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for first, second in links:
        neighbours[first].append(second)
        neighbours[second].append(first)
    chains = []
    for start in sorted(neighbours, key=lambda node: len(neighbours[node]) == 2):
        while neighbours[start]:
            chain = [start]
            while neighbours[chain[-1]]:
                following = neighbours[chain[-1]].pop()
                neighbours[following].remove(chain[-1])
                chain.append(following)
            chains.append(chain)
    return chains
