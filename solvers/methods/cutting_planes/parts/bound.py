"""The lower bound: the least value on the box of a weighted sum of cuts, rounded down."""

import math

import numpy as np
from scipy.optimize import linprog

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.numerics.cuts import Cut, Cuts

MOST_TIGHTENINGS = 4


class LowerBound:
    """An error in a slope costs in proportion to the box's width. Where that keeps the gap open, the box is tightened
    around the points at which no cut is above the best value, as f is higher at all others."""

    def __init__(self, box: Box, tolerance: float) -> None:
        self.value = -math.inf
        self._box, self._tolerance, self._tightenings = box, tolerance, 0
        self._level = math.inf  # f is above this outside the tightened box

    def raise_by(self, aggregate: Cut) -> None:
        self.value = max(self.value, min(aggregate.least_on(self._box), self._level))

    def raise_and_tighten(self, aggregate: Cut, cuts: Cuts, best_point: Vector, best: float) -> None:
        self.raise_by(aggregate)
        gap, doubt = best - self.value, float(np.sum(aggregate.slope_error * self._box.widths))
        if self._tolerance < gap < 100 * doubt and self._tightenings < MOST_TIGHTENINGS:
            self._tightenings, self._level = self._tightenings + 1, min(self._level, best + 100 * gap)
            self._tighten(cuts, best_point, 100 * gap)
            self.raise_by(aggregate)

    def _tighten(self, cuts: Cuts, x: Vector, rise: float) -> None:
        """A linear program finds how far the set reaches along each axis, and its dual proves that."""
        steepest = abs(cuts.slopes[~cuts.are_feasibility][-len(x) - 1 :]).max(axis=0)
        units = rise / np.maximum(steepest, rise / self._box.widths.clip(1e-300))
        lengths = np.hypot.reduce(cuts.slopes * units, axis=1, initial=1e-300)
        rows, limits = cuts.slopes * units / lengths[:, None], cuts.slacks(x, self._level) / lengths
        low, high = self._box.low.copy(), self._box.high.copy()
        sides = np.column_stack([low - x, high - x]) / units[:, None]
        if not (np.isfinite(rows).all() and np.isfinite(limits).all()):
            return
        for way in np.vstack([np.eye(len(x)), -np.eye(len(x))]):
            found, j = linprog(-way, rows, limits, bounds=sides), int(abs(way).argmax())
            if found.status != 0 or not ((weights := -found.ineqlin.marginals / lengths) > 0).any():
                continue
            total, level = cuts.combined(weights, x), self._level if (weights[~cuts.are_feasibility] > 0).any() else 0
            others = total.least_on(Box(np.where(way, x, low), np.where(way, x, high)))
            if (slope := (total.slope * way - total.slope_error)[j]) > 0:
                end = np.nextafter(x[j] + way[j] * 2 * max(level - others, 0) / slope, way[j] * math.inf)
                (high if way[j] > 0 else low)[j] = np.clip(end, low[j], high[j])
        self._box = Box(low, high)
