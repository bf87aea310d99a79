"""A path through complex points, and the same as a real curve for the tracker to follow."""

import cmath
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.continuation.curve import Curve
from solvers.numerics.analytic import Complexes


def joined(point: Vector) -> Complexes:
    """The complex unknowns of a point (Re z, Im z, p)."""
    half = len(point) // 2
    return point[:half] + 1j * point[half:-1]


def parted(z: Complexes, p: float) -> Vector:
    return np.concatenate([z.real, z.imag, [p]])


class ComplexHomotopy(NamedTuple):
    """H(z, s) = 0, which is F(z) = 0 at s = 0. It is followed in log s, so that s can come ever so close to 0."""

    values: Callable[[Complexes, complex], Complexes]
    slopes: Callable[[Complexes, complex], tuple[Complexes, Complexes]]  # ∂H/∂z and ∂H/∂s

    def curve(self, scale: Vector, w: complex = 0, heading: complex = -1) -> Curve:
        """The path on which log s = w + heading·p, in the real coordinates (Re z, Im z, p)."""

        def residual(u: Vector) -> Vector:
            values = self.values(joined(u), cmath.exp(w + heading * u[-1]))
            return np.concatenate([values.real, values.imag])

        def jacobian(u: Vector) -> Matrix:
            s = cmath.exp(w + heading * u[-1])
            in_z, in_s = self.slopes(joined(u), s)
            columns = np.concatenate([in_z, 1j * in_z, heading * s * in_s[:, None]], axis=1)
            return np.concatenate([columns.real, columns.imag])

        return Curve(residual, jacobian, np.concatenate([scale, scale, np.ones(1)]), settled=1e-7)
