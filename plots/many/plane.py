"""The plane that a path mostly lies in: its first two principal directions, seen from its best point."""

from dataclasses import dataclass

import numpy as np

from plots.ranges import WILD
from solvers.common.arrays import Matrix, Vector

MOST_POINTS = 400


@dataclass(frozen=True)
class Plane:
    basis: Matrix  # two orthonormal columns
    share: float  # of the points' squared distances from the best one that lies in the plane

    @classmethod
    def of(cls, points: Matrix, focus: Vector) -> "Plane":
        """The first point is on the left, and not above the focus."""
        offsets = (points - focus)[(abs(points) < WILD).all(axis=1)]
        offsets = offsets[:: 1 + len(offsets) // MOST_POINTS]
        if not offsets.any():
            return cls(np.eye(len(focus), 2), 1.0)
        _, sizes, directions = np.linalg.svd(offsets / abs(offsets).max(), full_matrices=False)
        directions = directions[sizes > 1e-9 * sizes[0]][:2]
        if len(directions) < 2:  # a straight path: any direction across it will do
            across = np.eye(len(focus))[abs(directions[0]).argmin()]
            across = across - (across @ directions[0]) * directions[0]
            directions = np.array([directions[0], across / np.linalg.norm(across)])
        signs = np.where(directions @ offsets[0] > 0, -1, 1)
        return cls(directions.T * signs, float((sizes[:2] ** 2).sum() / (sizes**2).sum()))

    @property
    def titles(self) -> tuple[str, str]:
        return (
            f"main direction (the plane holds {np.floor(100 * self.share + 1e-9):.0f}% of the spread)",
            "second direction",
        )
