"""The model m(p) = ‖r + Jp‖ in the 1-norm, the maximum norm, or the sum of shortfalls: convex, and piecewise linear.

One linear program with a column for every row would take far more than ten times as long for ten times the rows. So a
long table is met by small programs, each a relaxation, which are refined until the last one's answer holds for all.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Self

import highspy
import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.highs import linear_program
from solvers.common.records import Ending, Halt, Status
from solvers.methods.fitting.parts.iterates import ROUNDING, Iterate
from solvers.problems.regression.basis import best_coefficients, or_one
from solvers.problems.regression.norms import class_weights

FEW_ROWS = 400
PRECISION = 1e-9
REWEIGHTINGS = 12
WIDEST = 1e6  # a trust region beyond this many times f costs a linear program its precision
PIVOTS = 100  # between looks at the clock
UNSOLVED = Ending(Status.STALLED, "The numbers here are too far apart for the linear program. Try another start.")


class Region(NamedTuple):
    """The moves p in the box with normals @ p ≤ room."""

    box: Box
    normals: Matrix
    room: Vector

    def holds(self, p: Vector) -> bool:
        return self.box.holds(p) and bool((self.normals @ p <= self.room).all())


class PolyhedralModel(Iterate):
    def __call__(self, p: Vector) -> float:
        return float(self.misfit.measure(self.residuals + self.jacobian @ p))

    @property
    def first_radius(self) -> float:
        """A linear model is its own tangent, so on a long table no program is spent on learning that."""
        if self.misfit.is_linear and self.misfit.norm != "hinge" and len(self.residuals) > FEW_ROWS:
            return WIDEST * self.f
        return max(float(abs(self.scale * self.x).max()), self.f) / 2

    def trial_point(self, p: Vector) -> Self:
        """x + p. In a narrow curved valley, a second-order correction of the linear parameters follows the bend."""
        if self.task.problem.has_narrow_valley and not self.task.problem.constraints:
            return self.separated(self.task, self.x + p, self.residuals + self.jacobian @ p)
        return self.moved_by(p)

    def rescale(self) -> bool:
        """A scale from far away can hide a parameter whose effect has faded. If so, take it afresh."""
        fresh = or_one(self.sensitivities)
        if is_stale := bool((self.scale > 1e3 * fresh).any()):
            self.scale = fresh
        return is_stale

    @cached_property
    def noise(self) -> float:
        """How far rounding may move f."""
        return float(self.misfit.largest_change(ROUNDING * abs(self.misfit.targets) + self.blur))

    def minimizer(self, radius: float) -> Vector:
        """The best p with |scaleⱼ·pⱼ| ≤ radius, within the box and constraints. The program gets numbers near 1."""
        misfit, box, poll, unit = self.misfit, self.task.problem.box, self.task.oracle.check_budget, min(radius, self.f)
        sides = (box.low - self.x, box.high - self.x) if box else (-np.inf, np.inf)
        box_of_moves = Box(*(np.clip(side * self.scale, -radius, radius) / unit for side in sides))
        normals, limits = self.task.problem.faces
        sizes = or_one(np.linalg.norm(normals / self.scale, axis=1))
        room = np.clip((limits - normals @ self.x) / sizes / unit, 0, 2 * len(self.x) * radius / unit)
        region = Region(box_of_moves, normals / self.scale / sizes[:, None], room)
        errors, slopes = self.residuals / unit, self.jacobian / self.scale
        if misfit.norm == "max":
            return least_largest(errors, slopes, region, poll) * unit / self.scale
        weights = -misfit.targets * class_weights(misfit.targets) if misfit.norm == "hinge" else np.ones(1)
        floor = 0 if misfit.norm == "hinge" else -1
        return least_sum(weights * errors, weights[:, None] * slopes, region, floor, poll) * unit / self.scale


def least_sum(offsets: Vector, slopes: Matrix, region: Region, floor: float, poll: Callable[[], None]) -> Vector:
    """Minimise Σ max(floor·e, e) for e = offsets + slopes·p: a floor of −1 gives Σ|e|, and 0 gives Σ max(0, e).

    Rows whose e have one sign count as their sum does. So they are summed in groups, and a group is split whenever its
    signs disagree (Park and Klabjan, 2016).
    """
    rows = len(offsets)
    groups = np.arange(rows) if rows <= FEW_ROWS else np.arange(rows) % (8 * slopes.shape[1])
    if rows > FEW_ROWS and floor and region.holds(p := _nearly_least_sum(offsets, slopes, poll)):
        # Only rows near the fit may yet change sign, so they begin alone (Portnoy and Koenker, 1997).
        errors = offsets + slopes @ p
        near = np.argsort(abs(errors))[: max(FEW_ROWS, 30 * len(p))]
        groups = 2 * groups + (errors > 0)
        groups[near] = groups.max() + 1 + np.arange(len(near))
        groups = np.unique(groups, return_inverse=True)[1]
    while True:
        poll()
        summed = np.array([np.bincount(groups, column) for column in (offsets, *slopes.T)], dtype=float).T
        p = _by_duality(summed[:, 0], summed[:, 1:], region, (floor, 1), False, poll)
        errors = offsets + slopes @ p
        whole, relaxed = (np.maximum(floor * e, e).sum() for e in (errors, np.bincount(groups, errors)))
        halves = 2 * groups + (errors > 0)
        is_used = np.bincount(halves) > 0
        if whole - relaxed <= PRECISION or is_used.sum() == len(summed):
            return p
        groups = (np.cumsum(is_used) - 1)[halves]


def _nearly_least_sum(offsets: Vector, slopes: Matrix, poll: Callable[[], None]) -> Vector:
    """By iteratively reweighted least squares."""
    weights = np.ones(len(offsets))
    for _ in range(REWEIGHTINGS):
        poll()
        weighted = slopes * weights[:, None]
        p = best_coefficients(weighted.T @ weighted, -(offsets * weights) @ weighted)
        errors = abs(offsets + slopes @ p)
        weights = np.maximum(errors, 1e-3 * np.median(errors) + 1e-15) ** -0.5
    return p


def least_largest(offsets: Vector, slopes: Matrix, region: Region, poll: Callable[[], None]) -> Vector:
    """Minimise max |offsets + slopes·p| on the worst rows, and add those that then prove worse still."""
    errors, kept = abs(offsets), np.zeros(len(offsets), bool)
    while True:
        poll()
        kept[np.argpartition(-errors, min(FEW_ROWS // 4, len(errors) - 1))[: FEW_ROWS // 4]] = True
        for stretch in np.array_split(np.arange(len(errors)), min(4 * slopes.shape[1], len(errors))):
            kept[stretch[errors[stretch].argmax()]] = True  # the worst rows are often neighbours, and alike
        both = np.concatenate([offsets[kept], -offsets[kept]])
        p = _by_duality(both - both.max(), np.vstack([slopes[kept], -slopes[kept]]), region, (0, np.inf), True, poll)
        errors = abs(offsets + slopes @ p)
        if not errors.max() > errors[kept].max() + PRECISION:
            return p
        errors[kept] = 0


def _by_duality(
    offsets: Vector,
    slopes: Matrix,
    region: Region,
    weights: tuple[float, float],
    sum_to_one: bool,
    poll: Callable[[], None],
) -> Vector:
    """The p of min over the region, max over the weights w, of w·(offsets + slopes·p).

    The dual program has only a row for each parameter, and p is the multipliers of those rows.
    """
    (rows, size), (box, normals, room) = slopes.shape, region
    if not (np.isfinite(offsets).all() and np.isfinite(slopes).all()):
        raise Halt(UNSOLVED)
    columns = np.vstack([slopes, -np.eye(size), np.eye(size), normals])
    columns = np.column_stack([columns, np.arange(len(columns)) < rows]) if sum_to_one else columns
    (count, height), costs = columns.shape, np.concatenate([-offsets, -box.low, box.high, room])
    sums = 1.0 * (np.arange(height) == size)
    low, high = np.repeat([weights, (0, np.inf)], [rows, count - rows], axis=0).T
    highs = linear_program(primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-9)
    highs.setOptionValue("simplex_iteration_limit", PIVOTS)
    highs.addRows(height, sums, sums, 0, np.zeros(height, np.int32), np.empty(0, np.int32), np.empty(0))
    starts, places = height * np.arange(count, dtype=np.int32), np.tile(np.arange(height, dtype=np.int32), count)
    highs.addCols(count, costs, low, high, columns.size, starts, places, columns.ravel())
    for _ in range(10 + count):
        poll()
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
            break
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise Halt(UNSOLVED)
    return box.project(np.array(highs.getSolution().row_dual[:size]))
