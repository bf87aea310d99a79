"""The measures of misfit. Each turns the model's values at the rows into one number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector


class Norm(NamedTuple):
    title: str
    quantity: str  # what its value is called
    measure: Callable[[Matrix, Vector], Vector]  # of the model's values, along the last axis, and the targets
    slopes: Callable[[Vector, Vector], Vector]  # a subgradient of the measure, in the model's values
    latex: str  # with the model for M and the target for Y


def _largest_only(fitted: Vector, targets: Vector) -> Vector:
    slopes, worst = np.zeros(len(targets)), np.argmax(abs(fitted - targets))
    slopes[worst] = np.sign(fitted[worst] - targets[worst])
    return slopes


def class_weights(sides: Vector) -> Vector:
    """Each class counts as much as the other, however many rows it has."""
    above = np.count_nonzero(sides > 0)
    return np.where(sides > 0, 1 / above, 1 / (len(sides) - above))


NORMS = {
    "l2": Norm(
        "Least squares",
        "sum of squares",
        lambda fitted, targets: np.square(fitted - targets).sum(axis=-1),
        lambda fitted, targets: 2 * (fitted - targets),
        r"f = \sum \left(M - Y\right)^2",
    ),
    "l1": Norm(
        "1-norm",
        "sum of errors",
        lambda fitted, targets: abs(fitted - targets).sum(axis=-1),
        lambda fitted, targets: np.sign(fitted - targets),
        r"f = \sum \left|M - Y\right|",
    ),
    "max": Norm(
        "Maximum norm",
        "largest error",
        lambda fitted, targets: abs(fitted - targets).max(axis=-1),
        _largest_only,
        r"f = \max \left|M - Y\right|",
    ),
    # The targets are −1 and 1. After A. M. Bagirov, Max-min separability, Optimization Methods and Software (2005).
    "hinge": Norm(
        "Two classes",
        "separation error",
        lambda fitted, sides: np.maximum(0, 1 - sides * fitted) @ class_weights(sides),
        lambda fitted, sides: -sides * class_weights(sides) * (sides * fitted < 1),
        r"\pm\left(M\right) \ge 1",
    ),
}
