"""A quadratic model of the sum of squares: m(p) = f + 2g·p + p·Bp, where g = Jᵀr, and B is JᵀJ or better."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.problems.regression.basis import FLAT

GAUSS_NEWTON = "Gauss–Newton"


class Scaling(NamedTuple):
    scale: Vector  # multiplies the parameters, so that their units do not matter
    free: NDArray[np.bool_]  # the parameters that are not pressed against the box


@dataclass(frozen=True)
class QuadraticModel:
    """Kept in coordinates z along its own axes, in which B is diagonal and the trust region is a ball.

    There is no axis for a parameter that the box holds, nor for a direction in which the model is flat.
    """

    scale: Vector
    axes: Matrix  # orthonormal columns
    g: Vector  # along each axis
    curvatures: Vector
    name: str = GAUSS_NEWTON

    @classmethod
    def least_squares(cls, r: Vector, J: Matrix, scaling: Scaling) -> Self:
        """m(p) = ‖r + Jp‖², by the singular values of J. To form JᵀJ would lose half the digits."""
        left, sizes, axes = np.linalg.svd(J / scaling.scale * scaling.free, full_matrices=False)
        kept = sizes > FLAT * sizes[0]
        return cls(scaling.scale, axes[kept].T * scaling.free[:, None], (sizes * (r @ left))[kept], sizes[kept] ** 2)

    @classmethod
    def of(cls, g: Vector, factor: Matrix, scaling: Scaling, name: str) -> Self:
        """For B = factorᵀ·factor."""
        model = cls.least_squares(np.zeros(len(factor)), factor, scaling)
        return replace(model, g=(g / model.scale) @ model.axes, name=name)

    def plus(self, term: Matrix, name: str = "corrected") -> "QuadraticModel":
        """With a symmetric term added to B, which may then curve downwards."""
        along = self.axes / self.scale[:, None]
        curvatures, turn = np.linalg.eigh(np.diag(self.curvatures) + along.T @ term @ along)
        return QuadraticModel(self.scale, self.axes @ turn, self.g @ turn, curvatures, name)

    @property
    def is_positive_definite(self) -> bool:
        return bool(np.all(self.curvatures > 0))

    @property
    def newton_point(self) -> Vector:
        """The z at which the model is stationary."""
        return -self.g / self.curvatures

    def minimizer(self) -> Vector:
        """The p with Bp = −g."""
        return self.step(self.newton_point)

    def step(self, z: Vector | Matrix) -> Vector:
        """The change p of the parameters, for a z or for each row of several."""
        return z @ self.axes.T / self.scale

    def decrease(self, p: Vector) -> float:
        """m(0) − m(p): by how much the model predicts that f will fall."""
        z = (p * self.scale) @ self.axes
        return float(-z @ (2 * self.g + self.curvatures * z))


def norm(z: Vector) -> float:
    return float(np.linalg.norm(z))
