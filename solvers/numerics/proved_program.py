"""A linear program whose bound, or whose infeasibility, is proved in spite of rounding: see `lagrangian_bound`."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.highs import linear_program
from solvers.common.rounding import error_of_sum, lagrangian_bound

LARGEST = 1e100  # a column that may be larger counts as unbounded


class Rows(NamedTuple):
    """matrix @ z ≤ limits. Each number may be off by a few roundings of its own size."""

    matrix: Matrix
    limits: Vector

    @classmethod
    def stacked(cls, parts: "list[Rows]", width: int) -> "Rows":
        matrices, limits = zip(cls(np.empty((0, width)), np.empty(0)), *parts, strict=True)
        return cls(np.concatenate(matrices), np.concatenate(limits))


class Solution(NamedTuple):
    z: Vector | None  # None if the solver found none
    bound: float  # +∞ if no point is feasible
    noise: float  # what rounding would take from the bound even in a very small box
    prices: Vector  # how hard the rows and the cost press on each column


class ProvedProgram:
    """HiGHS has absolute tolerances, so it sees each column in units of its side, and each row in its own."""

    def __init__(self, cost: Vector, offset: float, box: Box) -> None:
        self.cost, self.offset, self.box, self.rows = cost, offset, box, Rows.stacked([], len(cost))
        self._is_bounded = np.maximum(-box.low, box.high) < LARGEST
        self._origin = box.project(np.zeros(len(cost))).clip(-LARGEST, LARGEST)
        self._units = np.where(self._is_bounded & (box.widths > 0), np.ldexp(1.0, np.frexp(box.widths)[1]), 0.0)
        self._row_units, self._columns = np.empty(0), np.arange(len(cost), dtype=np.int32)
        self._highs = linear_program(dual_feasibility_tolerance=1e-10, small_matrix_value=1e-12)
        self._highs.addVars(len(cost), self._scaled(box.low), self._scaled(box.high))

    def add(self, rows: Rows) -> None:
        """Those that are not finite, or hold an unbounded column, are left out, which only weakens the bound."""
        is_usable = (abs(rows.matrix) < LARGEST).all(axis=1) & np.isfinite(rows.limits)
        is_usable &= ~rows.matrix[:, ~self._is_bounded].any(axis=1)
        matrix, limits = rows.matrix[is_usable], rows.limits[is_usable]
        scaled, sizes = matrix * self._units, abs(matrix) @ abs(self._origin) + abs(limits)
        units = np.ldexp(1.0, np.frexp(np.maximum(abs(scaled).max(axis=1), 1e-5 * sizes))[1])
        room, (places, columns) = (limits - matrix @ self._origin) / units, np.nonzero(scaled)
        starts, entries = np.searchsorted(places, np.arange(len(room))), scaled[places, columns] / units[places]
        self._highs.addRows(len(room), np.full(len(room), -np.inf), room, len(places), starts, columns, entries)
        self.rows = Rows.stacked([self.rows, Rows(matrix, limits)], len(self.cost))
        self._row_units = np.append(self._row_units, units)

    def solve(self) -> Solution:
        z, y = self._optimum(self.cost)
        if z is None and self._is_proved_infeasible():
            return Solution(None, math.inf, 0.0, abs(self.cost))
        prices, point = abs(self.cost) + y @ abs(self.rows.matrix), self._origin if z is None else z
        noise = error_of_sum(y) * (prices @ abs(point) + y @ abs(self.rows.limits) + abs(self.offset))
        return Solution(z, self._least(self.cost, self.offset, y), float(noise), prices)

    def side(self, column: int) -> tuple[float, float]:
        """Proved ends for one column, over all that is feasible."""
        axis = (self._columns == column).astype(float)
        least, most = (sign * self._least(sign * axis, 0.0, self._optimum(sign * axis)[1]) for sign in (1, -1))
        return least, most

    def farthest(self, direction: Vector) -> Vector | None:
        """For drawing: the feasible point that is farthest along a direction in the first columns."""
        self._aim(-np.pad(direction, (0, len(self.cost) - len(direction))))
        return None if (z := self._run()) is None else z[: len(direction)]

    def least_at(self, x: Vector) -> float:
        """For drawing: the least cost with the first columns held at x. NaN if that is not feasible."""
        self._aim(self.cost)
        held = self._scaled(np.append(x, self._origin[len(x) :]))[: len(x)]
        self._highs.changeColsBounds(len(x), self._columns[: len(x)], held, held)
        if (z := self._run()) is None:
            return math.nan
        z = np.where(self._is_bounded | (self.cost == 0), z, self.box.lowest_corner(self.cost))
        return float(self.cost @ z + self.offset)

    def _optimum(self, cost: Vector) -> tuple[Vector | None, Vector]:
        """The point, and the rows' multipliers."""
        unit = self._aim(cost)
        if (z := self._run()) is None:
            return None, np.zeros(len(self._row_units))
        return z, np.maximum(-np.array(self._highs.getSolution().row_dual), 0) * unit / self._row_units

    def _scaled(self, z: Vector) -> Vector:
        return np.divide(z - self._origin, self._units, out=np.zeros(len(z)), where=self._units > 0)

    def _aim(self, cost: Vector) -> float:
        scaled = np.nan_to_num(cost * self._units, posinf=0, neginf=0)
        unit = float(abs(scaled).max()) or 1.0
        self._highs.changeColsCost(len(cost), self._columns, scaled / unit)
        return unit

    def _run(self) -> Vector | None:
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return self.box.project(self._origin + self._units * self._highs.getSolution().col_value)

    def _is_proved_infeasible(self) -> bool:
        """By a y ≥ 0 with y·(Az − b) > 0 all over the box (Farkas): the solver's, or else the worst row alone."""
        matrix, limits = self.rows
        if not len(limits):
            return False
        _, has_ray, ray = self._highs.getDualRay()
        shortfalls = np.where(matrix == 0, 0, matrix * self.box.lowest_corner(matrix)).sum(axis=1) - limits
        worst = np.arange(len(limits)) == np.argmax(shortfalls / self._row_units)
        tries = [worst, *[abs(np.array(ray))] * bool(has_ray)]
        return any(self._least(np.zeros(len(self.cost)), 0.0, y / self._row_units) > 0 for y in tries[::-1])

    def _least(self, cost: Vector, offset: float, y: Vector) -> float:
        return lagrangian_bound(cost, *self.rows, y, self.box.low, self.box.high, offset)
