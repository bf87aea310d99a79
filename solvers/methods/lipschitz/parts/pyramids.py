"""The envelope ψ(x) = max of f(y) − K·‖x − y‖∞ over the points y, and its lowest point, exactly.

ψ is not convex, so that is no linear program. But give a point (x, w) the 2n coordinates v = w + K·(x, −x). It is
below the cone at y just when v < p, where p is the cone's apex in those coordinates. So the region above ψ can be kept
as disjoint cells, low ≤ v < high, each with a lowest point in closed form. A new cone takes a corner off some cells,
and the rest of each is at most 2n cells: the j-th has v ≥ p in entry j, and v < p in the entries before it.

An array of cells has the shape (2, 2n, count): low and high, then the entries.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.lipschitz.parts.linear import HalfSpaces, PlaneProgram
from solvers.methods.lipschitz.parts.records import Point

Cells = NDArray[np.float64]
Indices = NDArray[np.intp]


def axis_directions(size: int) -> Matrix:
    """The slopes of the planes whose maximum is the ∞-norm."""
    return np.vstack([-np.eye(size), np.eye(size)])


class Pyramids:
    def __init__(self, box: Box, half_spaces: HalfSpaces, slope: float) -> None:
        self.box, self.slope = box, max(slope, 1e-200)
        self._half_spaces, self._size, self._origin = half_spaces, len(box.low), box.centre
        self._program = PlaneProgram(axis_directions(self._size), box, half_spaces) if len(half_spaces.limits) else None
        self._whole, self._extent = self._range(box), float(np.maximum(abs(box.low), abs(box.high)).max())
        self._is_same = np.eye(2 * self._size, dtype=bool)[:, :, None]
        self._is_before = ~np.tri(2 * self._size, dtype=bool)[:, :, None]
        self._apexes: dict[int, Matrix] = {}
        self._best = Point(box.centre, np.inf)
        # Each cell knows a height that it stays above. At a vacant place, that and `low` are infinite.
        self._cells, self._heights = self._below(np.full((2 * self._size, 1), np.inf)), np.array([-np.inf])
        self._vacant: list[int] = []

    def add(self, key: int, point: Point) -> None:
        self._apexes[key] = apex = point.value + self._shift(point.x)
        near = np.flatnonzero((self._cells[0] < apex).all(axis=0))
        cut = near[self._is_cut(self._cells[..., near], apex)]
        parts, parents = self._split(self._cells[..., cut], apex)
        inherited = self._heights[cut][parents]
        self._free(cut)
        self._store(parts, inherited)

    def remove(self, key: int) -> None:
        """Take a cone away. The space below it comes back, less what the others take of it, nearest first."""
        apex = self._apexes.pop(key)
        cells, others = self._below(apex), np.hstack([apex[:, :0], *self._apexes.values()])
        others = others[:, abs(others - apex).max(axis=0).argsort()]
        while (others := others[:, (cells[0][:, :, None] < others[:, None]).all(axis=0).any(axis=0)]).size:
            nearest, others = others[:, :1], others[:, 1:]
            if (is_cut := (cells[0] < nearest).all(axis=0) & self._is_cut(cells, nearest)).any():
                cells = np.concatenate([cells[..., ~is_cut], self._split(cells[..., is_cut], nearest)[0]], axis=2)
        self._store(cells, np.full(cells.shape[2], -np.inf))

    def ignore_above(self, best: Point) -> None:
        """Cells that lie wholly above the best value can never hold the lowest point."""
        self._best = best
        self._free(np.flatnonzero((self._heights > best.value) & (self._heights < np.inf)))

    def lowest(self, within: Box | None = None) -> Point:
        """Over the box, or a part of it, and the half-spaces. The height allows for rounding: it is never too high."""
        box, span, heights = self.box, self._whole, self._heights
        if within:
            box, span = within, self._range(within)
            floors = self._floors(self._cells[0], span)
            heights = np.where(floors <= self._ceilings(self._cells[1], span), np.maximum(heights, floors), np.inf)
        solved: dict[int, Point] = {}
        # Half-spaces can only raise a cell's lowest point, so its program is solved only once it is the lowest of all.
        while (i := int(heights.argmin())) not in solved or heights[i] == np.inf:
            if heights[i] == np.inf:
                return self._best
            solved[i] = self._lowest_of(self._cells[..., i], box, span)
            heights[i] = max(heights[i], solved[i].value)
            if heights[i] == np.inf and not within:
                self._free(np.array([i]))
        height = float(heights[i])
        x = self._half_spaces.nudged(solved[i].x, box)
        return Point(x, height - 16 * sys.float_info.epsilon * (abs(height) + self.slope * self._extent))

    def _lowest_of(self, cell: Matrix, box: Box, span: Matrix) -> Point:
        height, size = float(self._floors(cell[0][:, None], span)[0]), self._size
        # At this height the cell is a box, flat in at least one unknown. Take its middle.
        low, high = (cell - height) / self.slope
        least, most = np.maximum(low[:size], -high[size:]), np.minimum(high[:size], -low[size:])
        x = (box.project(self._origin + least) + box.project(self._origin + most)) / 2
        if self._program is None or self._half_spaces.hold(x):
            return Point(x, height)
        floors, ceilings = cell - self._shift(box.centre)[:, 0]
        return self._program.lowest(floors, self.slope, box, ceilings)

    def _is_cut(self, cells: Cells, apex: Matrix) -> NDArray[np.bool_]:
        """Of cells with low < apex: does the corner below the apex hold any real point (x, w)?"""
        return self._floors(cells[0], self._whole) < self._ceilings(np.minimum(cells[1], apex), self._whole)

    def _split(self, cells: Cells, apex: Matrix) -> tuple[Cells, Indices]:
        """The parts that are left of cells that a cone cuts, and the parent of each."""
        low, high, top = cells[0][:, None], cells[1][:, None], apex[:, None]
        parts = np.array([np.where(self._is_same, top, low), np.where(self._is_before, np.minimum(high, top), high)])
        parts = parts.reshape(2, len(apex), -1)
        floors = self._floors(parts[0], self._whole)
        is_real = (apex < cells[1]).ravel() & (floors < self._ceilings(parts[1], self._whole))
        wanted = np.flatnonzero(is_real & (floors <= self._best.value))
        return parts[..., wanted], wanted % max(cells.shape[2], 1)

    def _floors(self, low: Matrix, span: Matrix) -> Vector:
        """The least w in each cell: its sides meet in pairs, or run into the sides of the box."""
        valleys = low[: self._size] / 2 + low[self._size :] / 2
        return np.maximum(valleys.max(axis=0), (low - span[1]).max(axis=0))

    def _ceilings(self, high: Matrix, span: Matrix) -> Vector:
        ridges = high[: self._size] / 2 + high[self._size :] / 2
        return np.minimum(ridges.min(axis=0), (high - span[0]).min(axis=0))

    def _shift(self, x: Vector) -> Matrix:
        """v − w, as a column."""
        shift = self.slope * (x - self._origin)
        return np.concatenate([shift, -shift])[:, None]

    def _range(self, box: Box) -> Matrix:
        """The least and the most that each entry of v − w can be in a box."""
        return np.sort([self._shift(box.low), self._shift(box.high)], axis=0)

    def _below(self, apex: Matrix) -> Cells:
        return np.array([np.full_like(apex, -np.inf), apex])

    def _free(self, places: Indices) -> None:
        self._cells[0][:, places] = self._heights[places] = np.inf
        self._vacant += places.tolist()

    def _store(self, cells: Cells, at_least: Vector) -> None:
        count, size = cells.shape[2], len(self._heights)
        if len(self._vacant) < count:
            more = count + size // 8
            self._cells = np.pad(self._cells, ((0, 0), (0, 0), (0, more)), constant_values=np.inf)
            self._heights = np.pad(self._heights, (0, more), constant_values=np.inf)
            self._vacant += range(size, size + more)
        places = np.array(self._vacant[len(self._vacant) - count :], dtype=np.intp)
        del self._vacant[len(self._vacant) - count :]
        self._cells[..., places] = cells
        self._heights[places] = np.maximum(self._floors(cells[0], self._whole), at_least)
