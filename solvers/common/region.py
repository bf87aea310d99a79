"""A linear program as data, a solver for it, and the bound that its multipliers prove."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple, Self

import highspy
import numpy as np

from solvers.common.arrays import Mask, Matrix, Places, Vector
from solvers.common.highs import linear_program, power_of_two
from solvers.common.rounding import lagrangian_bound, least_terms

MOST_LISTED = 20_000  # whole points
MOST_NODES = 20_000  # of HiGHS's own search, where unknowns are whole


@dataclass(frozen=True)
class Region:
    """The points with rows @ x ≤ limits, or = limits, and low ≤ x ≤ high. Those ends may be infinite."""

    rows: Matrix
    limits: Vector
    are_equalities: Mask
    low: Vector
    high: Vector
    are_whole: Mask

    def part(self, rows: Mask | Places | np.bool_, unknowns: Mask | Places) -> "Region":
        return Region(
            self.rows[rows][:, unknowns],
            self.limits[rows],
            self.are_equalities[rows],
            self.low[unknowns],
            self.high[unknowns],
            self.are_whole[unknowns],
        )

    def with_row(self, row: Vector, limit: float) -> Self:
        rows, limits = np.vstack([self.rows, row]), np.append(self.limits, limit)
        return replace(self, rows=rows, limits=limits, are_equalities=np.append(self.are_equalities, False))

    def holds(self, points: Matrix) -> Mask:
        """The rows only, to within rounding."""
        excess = points @ self.rows.T - self.limits
        slack = 1e-12 * (abs(points) @ abs(self.rows).T + abs(self.limits))
        return np.array((np.where(self.are_equalities, abs(excess), excess) <= slack).all(axis=-1))

    @cached_property
    def tightened(self) -> "Region":
        """The same points, with each infinite end replaced by one that a row implies, if any does."""
        low, high = self.low.copy(), self.high.copy()
        rows = np.vstack([self.rows, -self.rows[self.are_equalities]])
        limits = np.concatenate([self.limits, -self.limits[self.are_equalities]])
        open_ends = math.inf
        while open_ends > (open_ends := np.isinf([low, high]).sum()) > 0:
            for row, limit in zip(rows, limits, strict=True):
                least = least_terms(row, low, high)
                for j in np.flatnonzero(row * np.isinf(np.where(row > 0, high, low))):
                    if math.isfinite(others := np.delete(least, j).sum()):
                        room = limit - others + 1e-9 * (abs(limit) + abs(np.delete(least, j)).sum())
                        (high if row[j] > 0 else low)[j] = room / row[j]
        return replace(self, low=low, high=high)

    def narrowed(self) -> "Region":
        """The same, with finite ends drawn in too. Rounding costs a bound less in a small box than in a vast one."""
        region = self.tightened
        rows = np.vstack([self.rows, -self.rows[self.are_equalities]])
        limits = np.concatenate([self.limits, -self.limits[self.are_equalities]])
        low, high = region.low, region.high
        for _ in range(2 if np.isfinite([low, high]).all() else 0):
            least = least_terms(rows, low, high)
            rooms = limits - least.sum(axis=1) + 1e-9 * (abs(limits) + abs(least).sum(axis=1))
            ends = (rooms[:, None] + least) / np.where(rows != 0, rows, 1.0)
            low = np.vstack([low, np.where(rows < 0, ends, -math.inf)]).max(axis=0)
            high = np.vstack([high, np.where(rows > 0, ends, math.inf)]).min(axis=0)
        return replace(self, low=low, high=high)

    @cached_property
    def whole_points(self) -> Matrix | None:
        """All its points, if every unknown is whole and they are few."""
        low, high = np.ceil(self.tightened.low), np.floor(self.tightened.high)
        if not self.are_whole.all() or not math.prod(np.maximum(high - low + 1, 0).tolist()) <= MOST_LISTED:
            return None
        sides = [np.arange(*side) for side in zip(low, high + 1, strict=True)] if (low <= high).all() else [low[:0]]
        points = np.array(list(product(*sides)), dtype=float).reshape(-1, len(low)) + 0.0
        return points[self.holds(points)]

    def proved_bound(self, costs: Vector, multipliers: Vector) -> float:
        """Below costs·x at every point, whatever the multipliers are and allowing for rounding. It may be −∞."""
        y = np.where(self.are_equalities, multipliers, np.maximum(multipliers, 0))
        return lagrangian_bound(costs, self.rows, self.limits, y, self.low, self.high)


class Solution(NamedTuple):
    status: Literal["optimal", "infeasible", "unbounded", "failed"]
    x: Vector
    multipliers: Vector  # by how much the minimum falls as each limit rises; 0 if unknowns are whole


class Solver:
    """HiGHS on a region, in units that suit it. It goes on from its last basis when costs, limits or ends change."""

    def __init__(self, region: Region) -> None:
        self.region, count = region, len(region.low)
        self._units = np.where(region.are_whole, 1.0, _sizes(region))
        rows = region.rows * self._units
        self._row_units = np.array([power_of_two(each) for each in abs(rows).max(axis=1, initial=0)])
        self._highs = linear_program(
            dual_feasibility_tolerance=1e-10, mip_rel_gap=0.0, mip_abs_gap=0.0, mip_feasibility_tolerance=1e-9
        )
        self._places = np.arange(count, dtype=np.int32)
        self._highs.addVars(count, region.low / self._units, region.high / self._units)
        for row, unit in zip(rows, self._row_units, strict=True):
            used = np.flatnonzero(row).astype(np.int32)
            self._highs.addRow(-math.inf, math.inf, len(used), used, row[used] / unit)
        self.set_limits(region.limits)
        if region.are_whole.any():
            self._highs.changeColsIntegrality(count, self._places, region.are_whole.astype(np.uint8))
            self._highs.setOptionValue("mip_max_nodes", MOST_NODES)
            self._highs.setOptionValue("presolve", "on")
            self._highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)

    def set_limits(self, limits: Vector) -> None:
        self.region = replace(self.region, limits=limits)
        for i, (limit, is_equality) in enumerate(
            zip(limits / self._row_units, self.region.are_equalities, strict=True)
        ):
            self._highs.changeRowBounds(i, limit if is_equality else -math.inf, limit)

    def set_ends(self, low: Vector, high: Vector) -> None:
        self.region = replace(self.region, low=low, high=high)
        self._highs.changeColsBounds(len(low), self._places, low / self._units, high / self._units)

    def minimise(self, costs: Vector) -> Solution:
        highs, kinds, region = self._highs, highspy.HighsModelStatus, self.region
        sizes = abs(costs * self._units)
        unit = power_of_two(max(float(np.median(sizes[sizes > 0])), 1e-6 * sizes.max())) if sizes.any() else 1.0
        highs.changeColsCost(len(costs), self._places, costs * self._units / unit)
        highs.run()
        if highs.getModelStatus() != kinds.kOptimal:  # an old basis may be to blame
            highs.clearSolver()
            highs.run()
        status, nothing = highs.getModelStatus(), (np.zeros(len(costs)), np.zeros(len(region.limits)))
        if status == kinds.kInfeasible or (status == kinds.kUnboundedOrInfeasible and not costs.any()):
            return Solution("infeasible", *nothing)
        if status in (kinds.kUnbounded, kinds.kUnboundedOrInfeasible):
            found = self.minimise(0 * costs)
            return found._replace(status="unbounded") if found.status == "optimal" else found
        if status != kinds.kOptimal:
            return Solution("failed", *nothing)
        solution = highs.getSolution()
        x = np.clip(np.array(solution.col_value) * self._units, region.low, region.high)
        multipliers = nothing[1] if region.are_whole.any() else -np.array(solution.row_dual) * unit / self._row_units
        return Solution("optimal", np.where(region.are_whole, np.round(x), x) + 0.0, multipliers + 0.0)

    def ray(self, costs: Vector) -> Vector:
        """A direction in which the region has no end and the cost falls fastest, with 1 as its largest entry."""
        region = self.region
        low, high = (np.where(np.isinf(end), np.sign(end) * self._units, 0.0) for end in (region.low, region.high))
        cone = Region(region.rows, 0 * region.limits, region.are_equalities, low, high, region.are_whole & False)
        way = Solver(cone).minimise(costs).x
        return way / (abs(way).max() or 1.0)

    def contradiction(self) -> Vector:
        """For an empty region: multipliers of the rows whose sum no point within the ends can satisfy (Farkas)."""
        region, count = self.region, len(self.region.limits)
        give = np.diag(self._row_units)
        slacks = np.hstack([-give, give[:, region.are_equalities]])
        extra, size = slacks.shape[1], len(region.low)
        ends = np.append(region.low, np.zeros(extra)), np.append(region.high, np.full(extra, math.inf))
        rows, are_whole = np.hstack([region.rows, slacks]), np.zeros(size + extra, dtype=bool)
        elastic = Solver(Region(rows, region.limits, region.are_equalities, *ends, are_whole))
        return elastic.minimise(np.append(np.zeros(size), np.ones(extra))).multipliers[:count]


def _sizes(region: Region) -> Vector:
    """Of each unknown: as the limits of its rows suggest, or its ends if they are nearer."""
    with np.errstate(all="ignore"):
        reaches = abs(region.limits[:, None] / region.rows)
    reaches = np.where(np.isfinite(reaches), reaches, 0.0).max(axis=0, initial=0)
    ends = np.maximum(*(np.where(np.isinf(end), 0.0, abs(end)) for end in (region.low, region.high)))
    sizes = np.where((reaches > 0) & (ends > 0), np.minimum(reaches, ends), reaches + ends)
    usual = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
    return np.array([power_of_two(each or usual) for each in sizes])
