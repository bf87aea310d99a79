"""The predictor: the tangent to the path, along which the next point is guessed."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, determinant, solve_bordered


def predict(here: PathPoint, length: float) -> Vector:
    return here.y + length * here.tangent


def point_at(curve: Curve, y: Vector, heading: Vector, jacobian: Matrix | None = None) -> PathPoint | None:
    """The point y of the path, with the tangent that keeps to `heading`; None if the path has no single tangent."""
    jacobian = curve.jacobian(y) if jacobian is None else jacobian
    tangent = solve_bordered(jacobian, curve.normal(heading), curve.axis(-1))
    if tangent is None or not tangent.any():
        return None
    tangent /= curve.length(tangent)
    orientation = determinant(np.concatenate([jacobian, curve.normal(tangent)[None]]))
    return PathPoint(y, tangent, determinant(jacobian[:, :-1]), orientation)


def first_point(curve: Curve, y: Vector) -> PathPoint | None:
    """With no heading yet, the tangent is the Jacobian's null vector, turned so that t does not fall."""
    jacobian = curve.jacobian(y)
    scaled = jacobian * curve.units
    sizes = abs(scaled).max(axis=1, keepdims=True)
    if not np.isfinite(scaled).all() or not sizes.all():
        return None
    _, singular_values, rows = np.linalg.svd(scaled / sizes)
    if singular_values[-1] < 1e-13 * singular_values[0]:
        return None
    point = point_at(curve, y, rows[-1] * curve.units, jacobian)
    return point.reversed() if point and point.rise < 0 else point
