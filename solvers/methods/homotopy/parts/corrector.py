"""The corrector: Newton's method leads a guess back to the path, within a plane across it."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.curve import Curve, solve_bordered

MOST_ITERATIONS = 12
NO_VALUE = "the equations have no value there"
OVERFLOW = "the numbers grow too large for a computer"
NO_CONVERGENCE = "Newton's corrections did not settle"


class Correction(NamedTuple):
    points: list[Vector]  # the guess, then each of Newton's points
    fault: str | None  # why it failed, if it did
    jacobian: Matrix | None = None  # the last that it used


def correct(curve: Curve, guess: Vector, across: Vector) -> Correction:
    """Solve H(y) = 0 within the plane through `guess` that is at right angles to `across`."""
    points, last_size, row = [guess], math.inf, curve.normal(across)
    rounding = 1e-14 * curve.length(guess)
    for _ in range(MOST_ITERATIONS):
        y = points[-1]
        residual = curve.residual(y)
        if not np.isfinite(residual).all():
            return Correction(points, NO_VALUE if np.isnan(residual).any() else OVERFLOW)
        jacobian = curve.jacobian(y)
        change = solve_bordered(jacobian, row, np.concatenate([-residual, [0.0]]))
        if change is None:
            break
        size = curve.length(change)
        if size <= curve.settled + rounding:
            return Correction([*(points[:-1] or points), y + change], None, jacobian)
        if size > last_size / 2:  # slow progress means that the guess was too far off to trust where it leads
            break
        points.append(y + change)
        last_size = size
    return Correction(points, NO_CONVERGENCE)
