"""The projection onto a convex set with smooth constraints, exact to rounding, and its Jacobian."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import null_space

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import vector
from solvers.numerics.nearest import nearest_point
from solvers.problems.optimization import Restriction

MOST_STEPS = 200


def projection(bounds: Box, constraints: Sequence[Restriction], z: Vector) -> tuple[Vector, Matrix]:
    """By sequential quadratic programming on ½‖p − z‖². At a kink, the Jacobian is that of one side."""
    p, n, last = bounds.project(z), len(z), np.inf
    if not np.isfinite(z).all():
        return np.full(n, np.nan), np.full((n, n), np.nan)
    faces = [(each, sign) for each, equality in constraints for sign in ((1, -1) if equality else (1,))]
    is_equality = [equality for _, equality in constraints for _ in range(1 + equality)]
    is_side = np.isfinite(np.append(bounds.low, bounds.high))
    W = np.eye(n)  # the Hessian of the Lagrangian
    for _ in range(MOST_STEPS):
        values = np.concatenate(
            [[sign * c.value(p) for c, sign in faces], np.append(bounds.low - p, p - bounds.high)[is_side]]
        )
        normals = np.vstack(
            [*(sign * c.subgradient(p) for c, sign in faces), np.vstack([-np.eye(n), np.eye(n)])[is_side]]
        )
        if not np.isfinite([*values, *normals.flat, *W.flat]).all():
            raise Halt(Trouble(Status.UNDEFINED, f"A constraint has no value or slope at {vector(p)}. Give a box.", p))
        root = np.linalg.inv(np.linalg.cholesky(W)).T  # in d = root·(y − g), the quadratic model is ½‖y‖²
        g = (p - z) @ root
        if not (found := nearest_point(normals @ root, normals @ root @ g - values)):
            raise Halt(Ending(Status.STALLED, "The constraints seem to leave no point in the set. Loosen one."))
        d = root @ (found.point - g)
        p, size, reach = bounds.project(p + d), abs(d).max(), abs(z).max() + abs(p).max()
        bent = [(c, weight) for (c, _), weight in zip(faces, found.weights, strict=False) if weight and not c.affine()]
        W = np.eye(n) + sum(weight * c.hessian(p) for c, weight in bent)
        if size <= 1e-13 * reach or last / 2 < size <= 1e-9 * reach:
            is_held = (found.weights > 0) | np.pad(is_equality, (0, is_side.sum())).astype(bool)
            held = normals[is_held]
            Z = null_space(held / (abs(held).max(axis=1, keepdims=True) + 1e-300)) if len(held) else np.eye(n)
            return p, Z @ np.linalg.solve(Z.T @ W @ Z, Z.T)
        last = size
    raise Halt(
        Trouble(Status.STALLED, f"The nearest point of the set to {vector(z)} was not found. Is the set smooth?", z)
    )
