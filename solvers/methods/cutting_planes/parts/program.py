"""The lowest point of the cuts' model over the box: a linear program, kept warm in HiGHS from step to step."""

from collections.abc import Iterable, Sequence

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.highs import linear_program, solved
from solvers.methods.cutting_planes.parts.bound import LowerBound
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.nearest import moved

REFOCUS_RATIO = 1e-3
LARGEST_CONSTRAINT_UNIT = 1e8  # allowances; times the solver's tolerance, this is well within one


class MasterProgram:
    """Minimises v over the (x, v) with x in the box and within the feasibility cuts, and v above every cut of f.

    An LP solver's tolerances are absolute. So the program is written in units of the present gap, about the best
    point, and written afresh whenever the gap has shrunk a thousandfold. The function's own units then do not matter.
    """

    def __init__(self, box: Box, linear: Iterable[Cut], allowances: Vector, tolerance: float) -> None:
        self.box, self._allowances = box, allowances
        self.cuts = Cuts(len(box.low), linear)
        self._bound, self._last_bound = LowerBound(box, tolerance), -np.inf
        self._slack_for: dict[Cut, int] = {}
        self.weights = np.empty(0)  # of each cut in the last solution; 0 if it is slack there
        self._columns = np.arange(len(box.low) + 1, dtype=np.int32)
        self._highs = linear_program(dual_feasibility_tolerance=1e-10, small_matrix_value=1e-12)
        self._row_scales: list[float] = []
        self._origin, self._level = box.centre, 0.0
        self._x_units, self._v_unit = box.widths, np.inf

    @property
    def bound(self) -> float:
        return self._bound.value

    def add(self, cut: Cut) -> None:
        self.cuts.add(cut)
        if not cut.is_feasibility:
            self._bound.raise_by(cut)

    def drop_slack_cuts(self, patience: int) -> tuple[Cut, ...]:
        """Just after `minimise`, drop the cuts of f that have been slack that many times in a row.

        They go only when the bound has just risen, so that a method can never return to an earlier model.
        """
        weighted = (
            (cut, weight) for cut, weight in zip(self.cuts, self.weights, strict=False) if not cut.is_feasibility
        )
        self._slack_for = {cut: 0 if weight else self._slack_for.get(cut, 0) + 1 for cut, weight in weighted}
        has_risen, self._last_bound = self.bound > self._last_bound, self.bound
        unwanted = tuple(cut for cut, steps in self._slack_for.items() if has_risen and steps >= patience)
        if unwanted:
            self._drop(unwanted)
        return unwanted

    def _drop(self, unwanted: Sequence[Cut]) -> None:
        rows = [row for row, cut in enumerate(self.cuts) if cut in unwanted]
        self._highs.deleteRows(len(rows), np.array(rows, dtype=np.int32))
        self._row_scales = np.delete(self._row_scales, rows).tolist()
        self.cuts = self.cuts.without(unwanted)

    def minimise(self, best_point: Vector, best: float) -> Vector | None:
        """The model's lowest point, whose height is left in `bound`. None if the program has no solution."""
        gap = best - self.bound
        if not self._row_scales or 0 < gap < REFOCUS_RATIO * self._v_unit:
            self._refocus(best_point, best, gap if gap > 0 else 1.0)
        for index in range(len(self._row_scales), len(self.cuts)):
            self._add_row(self.cuts[index])
        if self._highs.getNumRow() < len(self.cuts) or not solved(self._highs):  # HiGHS refuses a row beyond 10²⁰
            return None
        solution = self._highs.getSolution()
        x = moved(self._origin, self._x_units * solution.col_value[:-1], self.box)
        self.weights = np.maximum(solution.row_dual, 0) * self._row_scales
        if self.weights[~self.cuts.are_feasibility].any():  # a bound from the dual weights holds however rough they are
            self._bound.raise_and_tighten(self.cuts.combined(self.weights, x), self.cuts, best_point, best)
        return x

    def _refocus(self, best_point: Vector, best: float, gap: float) -> None:
        is_near = ~self.cuts.are_feasibility & (self.cuts.heights(best_point) >= best - 10 * gap)
        norm = np.maximum(abs(self.cuts.slopes[is_near]).max(axis=0, initial=0), gap / self.box.widths)
        self._origin, self._level = best_point, best
        self._x_units, self._v_unit = gap / norm, gap
        self._highs.clearModel()
        low, high = ((side - self._origin) / self._x_units for side in (self.box.low, self.box.high))
        self._highs.addVars(len(self._columns), np.append(low, -np.inf), np.append(high, np.inf))
        self._highs.changeColCost(len(low), 1.0)
        self._row_scales = []

    def _add_row(self, cut: Cut) -> None:
        row = np.append(-cut.slope * self._x_units, 0 if cut.is_feasibility else self._v_unit)
        unit, height = abs(row).max() or 1.0, cut.at(self._origin) - (0 if cut.is_feasibility else self._level)
        if cut.constraint is not None:
            unit = max(min(unit, LARGEST_CONSTRAINT_UNIT * self._allowances[cut.constraint]), 1e-6 * unit)
        self._highs.addRow(height / unit, np.inf, len(row), self._columns, row / unit)
        self._row_scales.append(1 / unit)
