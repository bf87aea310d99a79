"""From a point that misses the constraints to one nearby that meets them."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.numerics.linear_systems import least_squares, sizes_along
from solvers.problems.optimization import Constrained

NEWTON_STEPS = 12
SPARING = 1e-4  # of the allowances, is all that a restored point uses


def restored(
    problem: Constrained, x: Vector, steps: int = NEWTON_STEPS, must_be_feasible: bool = True
) -> Vector | None:
    """A point near x that meets the constraints with room to spare, by Newton's steps of least norm."""
    box, lengths = problem.box, problem.scale.lengths * ~problem.must_be_whole
    is_held = np.array([each.equality for each in problem.constraints], dtype=bool)
    for _ in range(steps + 1):
        x = problem.rounded(box.project(x) if box else x)
        if not problem.constraints:
            return x
        violations = problem.violations(x)
        if (violations <= SPARING * problem.allowances).all():
            return x
        is_held |= violations > 0
        held = [each.function for each, chosen in zip(problem.constraints, is_held, strict=True) if chosen]
        values, slopes = np.array([c.value(x) for c in held]), np.array([c.subgradient(x) for c in held]) * lengths
        if not np.isfinite(slopes).all() or not slopes.any():
            return None
        move = _least_norm(slopes, -values)
        if box and (is_blocked := ((x <= box.low) & (move < 0)) | ((x >= box.high) & (move > 0))).any():
            move = _least_norm(slopes * ~is_blocked, -values)
        if np.array_equal(x, x := x + move * lengths):  # rounding allows no better
            break
    return x if not must_be_feasible or problem.is_feasible(x) else None


def _least_norm(slopes: Matrix, changes: Vector) -> Vector:
    sizes = sizes_along(slopes, 1)
    return least_squares(slopes / sizes[:, None], changes * slopes.any(axis=1) / sizes)
