"""The point of a convex hull that is nearest to the origin. Its negative leads downhill for every gradient at once."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status


class Hull(NamedTuple):
    points: Matrix  # a row each
    weights: Vector  # at least 0, and adding up to 1
    nearest: Vector  # weights @ points, plus a vector of the normal cone
    uses_normals: bool = False  # is that vector other than 0?

    @property
    def distance(self) -> float:
        return float(np.hypot.reduce(self.nearest, initial=0.0))

    @property
    def descent(self) -> Vector:
        """The unit vector against the nearest point."""
        return -self.nearest / self.distance


def least_norm(points: Matrix, normals: Matrix | None = None) -> Hull:
    """The least-norm point w of the hull of the rows, which is the one with p·w ≥ ‖w‖² for every row p.

    `normals` are the outward normals of constraints that hold with equality. Their cone is added to the hull, so that
    −w leads through none of them.
    """
    count, size = points.shape
    normals = np.empty((0, size)) if normals is None else normals
    lengths = np.abs(points).max(axis=1)
    if not np.isfinite(lengths).all():
        raise Halt(Ending(Status.UNDEFINED, "A slope is too large for a computer's numbers. Scale the problem down."))
    if not lengths.all():
        return Hull(points, np.eye(1, count, int(lengths.argmin()))[0], np.zeros(size))
    # For u ≥ 0, ‖Σ uᵢpᵢ‖² + (Σ uᵢ − 1)² is least at a multiple of the weights. Each column is scaled to length 1.
    factors = lengths.min() / lengths
    columns = np.block([[(points / lengths[:, None]).T, normals.T], [factors, np.zeros(len(normals))]])
    solution = nnls(columns, np.eye(size + 1)[-1], maxiter=30 * sum(columns.shape))[0]
    total = solution[:count] @ factors
    weights, multipliers = solution[:count] * factors / total, solution[count:] * lengths.min() / total
    return Hull(points, weights, weights @ points + multipliers @ normals, bool(multipliers.any()))
