"""The point of a convex hull that is nearest to the origin. Its negative leads downhill for every gradient at once."""

from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status
from solvers.numerics.nearest import dual_weights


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
    # w/‖w‖² is the nearest point of {z: p·z ≥ 1 for every row p}, so the two problems share their dual.
    factors = lengths.min() / lengths
    faces = np.vstack([points / lengths[:, None], normals])
    solution = dual_weights(-faces, -np.append(factors, np.zeros(len(normals))))[0]
    total = solution[:count] @ factors
    weights, multipliers = solution[:count] * factors / total, solution[count:] * lengths.min() / total
    return Hull(points, weights, weights @ points + multipliers @ normals, bool(multipliers.any()))
