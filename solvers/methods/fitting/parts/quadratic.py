"""A quadratic model of the sum of squares: f(x + p) ≈ f(x) + 2g·p + p·Bp, where g = Jᵀr, and B is JᵀJ or better."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector

FLAT = 1e-14  # a singular value below this share of the largest is rounding error

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Quadratic:
    """Kept in coordinates z along its own axes, in which B is diagonal and the trust region is a ball.

    The parameters are first multiplied by `scale`, so that their units do not matter. There is no axis for a
    parameter that the box holds, nor for a direction in which the model is flat.
    """

    scale: Vector
    axes: Matrix  # orthonormal columns
    slopes: Vector  # g along each axis
    curvatures: Vector

    @classmethod
    def from_factor(cls, factor: Matrix, gradient: Vector, scale: Vector, free: Mask) -> Self:
        """For B = factorᵀ·factor. To form that product would lose half the digits."""
        _, sizes, axes = np.linalg.svd(factor / scale * free, full_matrices=False)
        kept = sizes > FLAT * sizes[0]
        axes = axes[kept].T * free[:, None]
        return cls(scale, axes, (gradient / scale) @ axes, sizes[kept] ** 2)

    def plus(self, term: Matrix) -> "Quadratic":
        """With a symmetric term added to B, which may then curve downwards."""
        along = self.axes / self.scale[:, None]
        curvatures, turn = np.linalg.eigh(np.diag(self.curvatures) + along.T @ term @ along)
        return Quadratic(self.scale, self.axes @ turn, self.slopes @ turn, curvatures)

    @property
    def is_bowl(self) -> bool:
        return bool(np.all(self.curvatures > 0))

    @property
    def bottom(self) -> Vector:
        """The z at which a bowl is lowest."""
        return -self.slopes / self.curvatures

    def move(self, z: Vector | Matrix) -> Vector:
        """The change of the parameters, for a z or for each row of several."""
        return z @ self.axes.T / self.scale

    def gain(self, move: Vector) -> float:
        """By how much the model expects f to fall."""
        z = (move * self.scale) @ self.axes
        return float(-z @ (2 * self.slopes + self.curvatures * z))


def length(z: Vector) -> float:
    return float(np.linalg.norm(z))


def triangle(matrix: Matrix) -> Matrix:
    """R of matrix = QR."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def to_edge(inside: Vector, direction: Vector, radius: float) -> Vector:
    """Where a ray from inside the ball leaves it."""
    unit, start = direction / length(direction), inside / radius
    along = float(start @ unit)
    return radius * (start + (np.sqrt(along**2 + max(0.0, 1 - length(start) ** 2)) - along) * unit)
