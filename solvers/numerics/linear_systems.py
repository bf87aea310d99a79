"""Newton's steps that do not depend on the units of the equations or of the unknowns."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq


def sizes_along(matrix: Matrix, axis: int) -> Vector:
    """The largest entry of each row (axis 1) or column (axis 0), never 0, so that it can divide."""
    return np.maximum(abs(matrix).max(axis=axis, initial=0), 1e-300)


def least_squares(matrix: Matrix, target: Vector) -> Vector:
    """The solution of least norm; 0 if the numbers are not finite, or so large that they would overflow."""
    if not (abs(matrix).max(initial=0) < 1e150 and abs(target).max(initial=0) < 1e150):
        return np.zeros(matrix.shape[1], dtype=matrix.dtype)
    return lstsq(matrix, target).astype(matrix.dtype)
