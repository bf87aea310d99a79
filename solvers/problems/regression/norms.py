"""The measures of misfit. Each turns the residuals, model − target, into one number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector


class Norm(NamedTuple):
    title: str
    quantity: str  # what its value is called
    measure: Callable[[Matrix, Vector], Vector]  # of the residuals, along the last axis, and the targets
    slopes: Callable[[Vector, Vector], Vector]  # a subgradient of the measure, in the residuals
    latex: str  # with the model for M and the target for Y
    curvatures: Callable[[Vector, Vector], Vector] | None = None  # in each residual, if the measure is smooth


def _largest_only(r: Vector, targets: Vector) -> Vector:
    slopes, worst = np.zeros(len(targets)), np.argmax(abs(r))
    slopes[worst] = np.sign(r[worst])
    return slopes


def class_weights(sides: Vector) -> Vector:
    """Each class counts as much as the other, however many rows it has."""
    above = np.count_nonzero(sides > 0)
    return np.where(sides > 0, 1 / above, 1 / (len(sides) - above))


def _chance(score: Vector) -> Vector:
    """1/(1 + e^−score), without overflow."""
    return np.exp(-np.logaddexp(0, -score))


def curvatures_above_logistic(r: Vector, sides: Vector) -> Vector:
    """Of the parabolas that touch each row's loss and lie above it (Jaakkola and Jordan, 2000)."""
    margins = np.maximum(abs(sides * r + 1), 1e-8)
    return np.tanh(margins / 2) / (2 * margins)


NORMS = {
    "l2": Norm(
        "Least squares",
        "sum of squares",
        lambda r, _: np.square(r).sum(axis=-1),
        lambda r, _: 2 * r,
        r"f = \sum \left(M - Y\right)^2",
        lambda r, _: np.full(len(r), 2.0),
    ),
    "l1": Norm(
        "1-norm",
        "sum of errors",
        lambda r, _: abs(r).sum(axis=-1),
        lambda r, _: np.sign(r),
        r"f = \sum \left|M - Y\right|",
    ),
    "max": Norm(
        "Maximum norm",
        "largest error",
        lambda r, _: abs(r).max(axis=-1),
        _largest_only,
        r"f = \max \left|M - Y\right|",
    ),
    # Here a residual is the row's distance from the curve: see `distances.py`.
    "orthogonal": Norm(
        "Orthogonal",
        "sum of squared distances",
        lambda r, _: np.square(r).sum(axis=-1),
        lambda r, _: 2 * r,
        r"f = \sum \operatorname{distance}\left(\text{row},\; Y = M\right)^2",
        lambda r, _: np.full(len(r), 2.0),
    ),
    # The targets are −1 and 1. After A. M. Bagirov, Max-min separability, Optimization Methods and Software (2005).
    "hinge": Norm(
        "Two classes",
        "separation error",
        lambda r, sides: np.maximum(0, -sides * r) @ class_weights(sides),
        lambda r, sides: -sides * class_weights(sides) * (sides * r < 0),
        r"\pm\left(M\right) \ge 1",
    ),
    # The targets are again −1 and 1, so a row's margin, side·model, is side·r + 1.
    "logistic": Norm(
        "Logistic",
        "logistic loss",
        lambda r, sides: np.logaddexp(0, -(sides * r + 1)).sum(axis=-1),
        lambda r, sides: -sides * _chance(-(sides * r + 1)),
        r"f = \sum \log\left(1 + e^{\mp\left(M\right)}\right)",
        lambda r, sides: _chance(sides * r + 1) * _chance(-(sides * r + 1)),
    ),
}
OF_SQUARES = ("l2", "orthogonal")
OF_CLASSES = ("hinge", "logistic")
