"""The peaks of functions of one variable on an interval, for `max_over`.

The interval is sampled, and each sample that stands above its neighbours is refined. A peak that is narrower than the
gap between two samples can be missed.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector

SAMPLES = 257
_SHARES = (1 - np.cos(np.linspace(0, np.pi, SAMPLES))) / 2  # closer near the ends, where errors of fit swing fastest
_MOST_PEAKS = 40  # of one function
_BATCH = 512  # functions sampled at once

Term = Callable[..., Any]  # on arrays: of the index, then the parameters


class Peaks(NamedTuple):
    owners: NDArray[np.intp]  # which of the functions each belongs to
    places: Vector
    heights: Vector


def highest(term: Term, *operands: Any) -> tuple[Any, Any]:
    """The maximum and its place, for the ends and the parameters given as arrays; NaN if any sample has no value."""
    shape = np.broadcast_shapes(*map(np.shape, operands))
    columns = [np.broadcast_to(each, shape).reshape(-1, 1) if np.ndim(each) else each for each in operands]
    heights, places = np.full((2, int(np.prod(shape))), np.nan)
    for first in range(0, len(heights), _BATCH):
        batch = [column[first : first + _BATCH] if np.ndim(column) else column for column in columns]
        found = peaks(term, batch, only_contenders=True)
        rising = np.argsort(found.heights)  # so that the highest is written last
        heights[first + found.owners[rising]] = found.heights[rising]
        places[first + found.owners[rising]] = found.places[rising]
    return heights.reshape(shape)[()], places.reshape(shape)[()]


def peaks(term: Term, operands: Sequence[Any], only_contenders: bool = False) -> Peaks:
    """Each operand (the two ends, then the parameters) is a number, or a column with a row for each function."""
    low, high, *parameters = operands
    shape = np.broadcast_shapes((1, SAMPLES), *map(np.shape, operands))
    with np.errstate(all="ignore"):
        places = np.clip(low + _SHARES * (high - low), low, high)
        heights = np.broadcast_to(term(places, *parameters), shape)
        owners, at = _local_maxima(heights, only_contenders)
        is_defined = np.broadcast_to(low <= high, shape)[:, 0] & ~np.isnan(heights).any(axis=1)
        owners, at = owners[is_defined[owners]], at[is_defined[owners]]
        around = np.clip(at[:, None] + [-1, 0, 1], 0, SAMPLES - 1)
        brackets = np.broadcast_to(places, shape)[owners[:, None], around]
        own = [parameter[owners] if np.ndim(parameter) else parameter for parameter in parameters]
        return Peaks(owners, *_refined(term, own, brackets, heights[owners, at]))


def _local_maxima(heights: Matrix, only_contenders: bool) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    is_peak = np.ones(heights.shape, dtype=bool)
    is_peak[:, 1:] = heights[:, 1:] > heights[:, :-1]
    is_peak[:, :-1] &= heights[:, :-1] >= heights[:, 1:]
    owners, at = np.nonzero(is_peak)
    # Refining lifts a peak by about as much as it stands above its lower neighbour, at the most.
    neighbours = heights[owners[:, None], np.clip(at[:, None] + [-1, 1], 0, SAMPLES - 1)]
    hopes = heights[owners, at] + 3 * (heights[owners, at] - neighbours.min(axis=1))
    order = np.lexsort((-heights[owners, at], owners))
    if only_contenders:
        order = order[~(hopes[order] < heights.max(axis=1)[owners[order]])]
    ranks = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    kept = np.sort(order[ranks < _MOST_PEAKS])
    return owners[kept], at[kept]


def _refined(term: Term, parameters: Sequence[Any], brackets: Matrix, tops: Vector) -> tuple[Vector, Vector]:
    """Sample each bracket, and close in on its best sample, until the top is level to rounding."""
    low, best, high = brackets.T
    count, rounds = (65, 9) if len(tops) < 30 else (9, 22)
    shares, rows = np.linspace(0, 1, count), np.arange(len(tops))
    for _ in range(rounds):
        places = np.minimum(low[:, None] + shares * (high - low)[:, None], high[:, None])
        heights = np.broadcast_to(term(places, *parameters), places.shape)
        at = heights.argmax(axis=1)
        left, right, found = np.maximum(at - 1, 0), np.minimum(at + 1, count - 1), heights[rows, at]
        best, tops = np.where(found > tops, places[rows, at], best), np.maximum(found, tops)
        low, high = places[rows, left], places[rows, right]
        if not np.any(found - np.minimum(heights[rows, left], heights[rows, right]) > 1e-15 * abs(found)):
            break
    return best, tops
