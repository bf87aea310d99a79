"""The master program: the cheapest blend of the columns found so far.

    minimise Σ λⱼ·costⱼ + ceilings·s  subject to  Σ λⱼ·loadⱼ − s ≤ limits,  Σ λⱼ = 1 within each block,  λ, s ≥ 0.

Its dual is Kelley's linear program for q on the box of prices, with a cut for each column. So the multipliers of the
limits are the top of Kelley's model, and the λ are the multipliers of Kelley's cuts.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.highs import linear_program, power_of_two, solved
from solvers.problems.lagrangian.relaxation import Column, Plan, Relaxation


class Blend(NamedTuple):
    plan: Plan
    prices: Vector  # where the model of q is highest
    height: float  # of the model there: the plan's cost, and its overloads at the ceiling prices
    is_feasible: bool
    block_prices: Vector  # what each block's known columns cost at those prices, at the least


class Master:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.ceilings = relaxation, relaxation.ceilings
        self.columns: list[Column] = []
        self._known: set[object] = set()
        self._units = np.array([power_of_two(each) for each in relaxation.row_units])
        self._cost_unit = power_of_two(float(np.median(self.ceilings * self._units)) / 64)
        self._highs = linear_program(dual_feasibility_tolerance=1e-10, small_matrix_value=1e-12)
        self._blocks = 0
        self._blend: Blend | None = None
        limits, are_equalities = relaxation.limits / self._units, relaxation.are_equalities
        self._highs.addRows(len(limits), np.where(are_equalities, limits, -math.inf), limits, 0, [], [], [])
        self._slack_rows = np.concatenate([np.arange(len(limits)), np.flatnonzero(are_equalities)]).astype(np.int32)
        count = len(self._slack_rows)
        signs, places = np.where(np.arange(count) < len(limits), -1.0, 1.0), np.arange(count, dtype=np.int32)
        free = np.zeros(count), np.full(count, math.inf)
        self._highs.addCols(count, self._slack_costs(), *free, count, places, self._slack_rows, signs)

    def _slack_costs(self) -> Vector:
        return (self.ceilings * self._units / self._cost_unit)[self._slack_rows]

    def raise_ceilings(self, factor: float) -> None:
        self.ceilings, self._blend = self.ceilings * factor, None
        count = len(self._slack_rows)
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._slack_costs())

    def add(self, columns: Iterable[Column]) -> list[Column]:
        """Returns those that are new."""
        new = []
        for column in columns:
            if column.key in self._known:
                continue
            while self._blocks <= column.block:
                self._blocks += 1
                self._highs.addRow(1.0, 1.0, 0, [], [])
            rows = np.flatnonzero(column.load)
            entries = column.load[rows] / self._units[rows]
            if not column.is_ray:
                rows, entries = np.append(rows, len(self._units) + column.block), np.append(entries, 1.0)
            self._highs.addCol(column.cost / self._cost_unit, 0, math.inf, len(rows), rows.astype(np.int32), entries)
            self._known.add(column.key)
            self._blend = None
            new.append(column)
        self.columns += new
        return new

    def solve(self) -> Blend | None:
        """None if rays let the cost fall for ever, or if rounding defeats the solver."""
        if self._blend is None and solved(self._highs):
            relaxation, solution, rows = self.relaxation, self._highs.getSolution(), len(self._units)
            weights = np.array(solution.col_value)[len(self._slack_rows) :]
            used = np.flatnonzero(weights > 1e-13)
            plan = relaxation.blend([self.columns[j] for j in used], weights[used])
            duals = np.array(solution.row_dual) * self._cost_unit
            lowest = np.where(relaxation.are_equalities, -self.ceilings, 0.0)
            prices, overloads = np.clip(-duals[:rows] / self._units, lowest, self.ceilings), relaxation.overloads(plan)
            height = plan.cost + float(self.ceilings @ overloads)
            self._blend = Blend(plan, prices + 0.0, height, not overloads.any(), duals[rows:])
        return self._blend
