"""The model m(p) = ‖r + Jp‖ in the 1-norm, the maximum norm, or the sum of shortfalls: convex, and piecewise linear.

One linear program with a column for every row would take far more than ten times as long for ten times the rows. So a
long table is met by small programs, each a relaxation, which are refined until the last one's answer holds for all.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.optimize import linprog

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status
from solvers.methods.fitting.parts.iterates import ROUNDING, Iterate
from solvers.problems.regression.norms import class_weights

FEW_ROWS = 400
PRECISION = 1e-9
UNSOLVED = Ending(Status.STALLED, "The numbers here are too far apart for the linear program. Try another start.")


class PolyhedralModel(Iterate):
    def __call__(self, p: Vector) -> float:
        return float(self.misfit.measure(self.residuals + self.jacobian @ p))

    @cached_property
    def noise(self) -> float:
        """How far rounding may move f."""
        sizes = abs(self.misfit.targets) + abs(self.jacobian) @ abs(self.x)
        return ROUNDING * float(self.misfit.largest_change(sizes))

    def minimizer(self, radius: float) -> Vector:
        """The best p with |scaleⱼ·pⱼ| ≤ radius, within the box. The linear program is given numbers near 1."""
        misfit, box, poll, unit = self.misfit, self.task.problem.box, self.task.oracle.check_budget, min(radius, self.f)
        sides = (box.low - self.x, box.high - self.x) if box else (-np.inf, np.inf)
        region = Box(*(np.clip(side * self.scale, -radius, radius) / unit for side in sides))
        errors, slopes = self.residuals / unit, self.jacobian / self.scale
        if misfit.norm == "max":
            return least_largest(errors, slopes, region, poll) * unit / self.scale
        weights = -misfit.targets * class_weights(misfit.targets) if misfit.norm == "hinge" else np.ones(1)
        floor = 0 if misfit.norm == "hinge" else -1
        return least_sum(weights * errors, weights[:, None] * slopes, region, floor, poll) * unit / self.scale


def least_sum(offsets: Vector, slopes: Matrix, box: Box, floor: float, poll: Callable[[], None]) -> Vector:
    """Minimise Σ max(floor·e, e) for e = offsets + slopes·p: a floor of −1 gives Σ|e|, and 0 gives Σ max(0, e).

    Rows whose e have one sign count as their sum does. So they are summed in groups, and a group is split whenever its
    signs disagree (Park and Klabjan, 2016).
    """
    rows = len(offsets)
    groups = np.arange(rows) if rows <= FEW_ROWS else np.arange(rows) % (8 * len(box.low))
    while True:
        poll()
        summed = np.array([np.bincount(groups, column) for column in (offsets, *slopes.T)], dtype=float).T
        p = _by_duality(summed[:, 0], summed[:, 1:], box, (floor, 1), sum_to_one=False)
        errors = offsets + slopes @ p
        whole, relaxed = (np.maximum(floor * e, e).sum() for e in (errors, np.bincount(groups, errors)))
        halves = 2 * groups + (errors > 0)
        is_used = np.bincount(halves) > 0
        if whole - relaxed <= PRECISION or is_used.sum() == len(summed):
            return p
        groups = (np.cumsum(is_used) - 1)[halves]


def least_largest(offsets: Vector, slopes: Matrix, box: Box, poll: Callable[[], None]) -> Vector:
    """Minimise max |offsets + slopes·p| on the worst rows, and add those that then prove worse still."""
    errors, kept = abs(offsets), np.zeros(len(offsets), bool)
    while True:
        poll()
        kept[np.argpartition(-errors, min(FEW_ROWS // 4, len(errors) - 1))[: FEW_ROWS // 4]] = True
        both = np.concatenate([offsets[kept], -offsets[kept]])
        p = _by_duality(both - both.max(), np.vstack([slopes[kept], -slopes[kept]]), box, (0, np.inf), sum_to_one=True)
        errors = abs(offsets + slopes @ p)
        if not errors.max() > errors[kept].max() + PRECISION:
            return p
        errors[kept] = 0


def _by_duality(offsets: Vector, slopes: Matrix, box: Box, weights: tuple[float, float], sum_to_one: bool) -> Vector:
    """The p of min over the box, max over the weights w, of w·(offsets + slopes·p).

    The dual program has only a row for each parameter, and p is the multipliers of those rows.
    """
    rows, size = slopes.shape
    if not (np.isfinite(offsets).all() and np.isfinite(slopes).all()):
        raise Halt(UNSOLVED)
    equations = np.hstack([slopes.T, -np.eye(size), np.eye(size)])
    if sum_to_one:
        equations = np.vstack([equations, np.arange(rows + 2 * size) < rows])
    found = linprog(
        np.concatenate([-offsets, -box.low, box.high]),
        A_eq=equations,
        b_eq=np.arange(len(equations)) == size,
        bounds=np.repeat([weights, (0, np.inf)], [rows, 2 * size], axis=0),
        options={"presolve": False, "primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-9},
    )
    if not found.success:
        raise Halt(UNSOLVED)
    return box.project(found.eqlin.marginals[:size])
