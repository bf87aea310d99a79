"""Values for a picture, within a budget of calls. A graph or a map is filled in from a coarse sample."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula.python.calls import BUDGET, Budget
from solvers.formula.python.source import Remembering

FEWEST = 7  # samples along a side; fewer would show a shape that is not there
MOST_ON_A_LINE = 200
MOST_ZOOM = 3  # a sample does not serve a view that is this many times smaller
Value = Callable[[Vector], float]


class Sheet(NamedTuple):
    """A sample of the line or plane through `base`."""

    owner: Remembering
    view: bytes  # names the coordinates, where they are not the unknowns
    along: list[int]
    base: Vector
    ticks: list[Vector]

    def serves(self, owner: Remembering, view: bytes, along: list[int], points: Matrix) -> bool:
        """A plane also serves the lines in it."""
        if (owner, view) != (self.owner, self.view) or not set(along) <= set(self.along):
            return False
        if np.delete(points[0] != self.base, self.along).any():
            return False
        ends, wanted = np.array([ticks[[0, -1]] for ticks in self.ticks]), points[:, self.along]
        low, high, width = wanted.min(axis=0), wanted.max(axis=0), ends[:, 1] - ends[:, 0]
        is_inside = (low >= ends[:, 0] - 1e-9 * width) & (high <= ends[:, 1] + 1e-9 * width)
        return bool((is_inside & ((MOST_ZOOM * (high - low) >= width) | (high == low))).all())

    def at(self, value: Value, points: Matrix) -> Vector:
        from scipy import interpolate  # it is slow to import

        grid = np.tile(self.base, (*map(len, self.ticks), 1))
        grid[..., self.along] = np.stack(np.meshgrid(*self.ticks, indexing="ij"), axis=-1)
        heights, wanted = np.apply_along_axis(value, -1, grid), points[:, self.along]
        if not (abs(heights) < 1e100).all():
            return interpolate.RegularGridInterpolator(self.ticks, heights, bounds_error=False, fill_value=None)(wanted)
        if len(self.along) == 1:
            return interpolate.PchipInterpolator(self.ticks[0], heights)(wanted[:, 0])
        return interpolate.RectBivariateSpline(*self.ticks, heights).ev(*wanted.T)


def sketched(
    value: Value,
    owner: Remembering,
    view: bytes,
    budget: Budget,
    coordinates: list[NDArray[np.float64]],
    points: Matrix,
) -> Vector:
    """NaN where the budget does not reach. Each request may spend only a part of what is left."""
    is_known = np.array([not view and x.tobytes() in owner.known for x in points], dtype=bool)
    along = [i for i, each in enumerate(coordinates) if each.size > 1 and each.min() < each.max()]
    sides = [coordinates[i] for i in along]
    is_grid = len(along) in (1, 2) and math.prod(each.size for each in sides) == len(points) > 30
    share = 2 * budget.left // 3
    if is_grid and np.isfinite(points).all() and (~is_known).sum() > share / 2:
        budget.was_short = True
        sheet = next((each for each in budget.sheets if each.serves(owner, view, along, points)), None)
        if sheet is None and (count := min(int(share ** (1 / len(along))), MOST_ON_A_LINE)) >= FEWEST:
            ticks = [np.linspace(each.min(), each.max(), count) for each in sides]
            if len(along) == 1:  # the graph goes through the method's own points
                ticks = [np.union1d(ticks[0], points[is_known, along[0]])]
            if all((np.diff(each) > 0).all() for each in ticks):
                budget.sheets.append(sheet := Sheet(owner, view, along, points[0], ticks))
        if sheet:
            return sheet.at(value, points)
        share = 0
    is_afforded = is_known | (np.cumsum(~is_known) <= share)
    found = np.full(len(points), np.nan)
    found[is_afforded] = [value(x) for x in points[is_afforded]]
    return found


def sampled_ticks(dimensions: int) -> list[Vector] | None:
    """Those of the newest sketch of a line or a plane. There its values are true."""
    sheets = budget.sheets if (budget := BUDGET.get()) else []
    return next((each.ticks for each in reversed(sheets) if len(each.along) == dimensions), None)
