"""Newton's direction, and the halving of a step until it does some good."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.curve import norm

MOST_HALVINGS = 40
SUFFICIENT = 1e-4  # the share of the promised fall that a step must deliver


class Search(NamedTuple):
    refused: list[Vector]
    share: float  # of the full step; 0 if every trial was refused
    x: Vector
    residual: Vector


def backtrack(function: Callable[[Vector], Vector], x: Vector, at_x: Vector, step: Vector, promise: float) -> Search:
    """Armijo's rule on ‖function‖², which at first falls by the fraction 2·promise for each full step."""
    refused: list[Vector] = []
    size = norm(at_x)
    for halvings in range(MOST_HALVINGS):
        share = 0.5**halvings
        trial = x + share * step
        residual = function(trial)
        if (ratio := norm(residual) / size) < 1 and ratio**2 <= 1 - 2 * SUFFICIENT * promise * share:
            return Search(refused, share, trial, residual)
        refused.append(trial)
    return Search(refused, 0.0, x, at_x)


def cautious_step(jacobian: Matrix, residual: Vector) -> Vector:
    """Levenberg and Marquardt's step, for where Newton's fails. It leads downhill unless ‖residual‖ is level."""
    size = jacobian.shape[1]
    damped = np.vstack([jacobian, np.sqrt(norm(residual)) * np.eye(size)])
    return np.linalg.lstsq(damped, np.append(-residual, np.zeros(size)))[0].astype(float)


def promise_of(jacobian: Matrix, residual: Vector, step: Vector) -> float:
    """1 for Newton's step."""
    size = norm(residual)
    return -float((residual / size) @ (jacobian @ step / size))
