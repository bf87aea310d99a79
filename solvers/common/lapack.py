"""NumPy's least squares, without the complaint that LAPACK prints, into whatever the program is writing."""

import numpy as np

from solvers.common.arrays import Matrix, Vector


def lstsq(matrix: Matrix, target: Vector | Matrix, rcond: float | None = None) -> Vector:
    """The solution of least norm."""
    if not np.isfinite(matrix).all():
        raise np.linalg.LinAlgError("The matrix is not finite.")
    return np.asarray(np.linalg.lstsq(matrix, target, rcond)[0])  # noqa: TID251
