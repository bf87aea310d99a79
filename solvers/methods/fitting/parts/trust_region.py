"""The rules of a trust region: the ball in which a model is believed, whose radius is set by how well it predicts."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.core.options import Choice
from solvers.methods.fitting.parts.iterates import Iterate, Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm

ACCEPTABLE, POOR, GOOD = 1e-4, 0.25, 0.75  # gain ratios
HESSIAN = Choice(
    "hessian",
    "Curvature of the model",
    "Newton's model adds Σ rᵢ∇²rᵢ to JᵀJ. It ends quickly even with large residuals, but it may curve downwards, and "
    "it costs two more Jacobians for each parameter.",
    "gauss-newton",
    choices={"gauss-newton": "Gauss–Newton: JᵀJ", "newton": "Newton: the full Hessian"},
)


class Proposal(NamedTuple):
    """A step within the trust region, and how it was found."""

    model: QuadraticModel
    z: Vector  # along the model's axes
    reason: str  # the beginning of a sentence
    route: Matrix | None = None  # the path along which it was sought: a z in each row
    route_name: str = ""

    @property
    def p(self) -> Vector:
        return self.model.step(self.z)


def model_at(here: Linearization, hessian: str) -> QuadraticModel:
    model = QuadraticModel.least_squares(here.r, here.J, here.scaling)
    return model.plus(here.second_order_term, "Newton") if hessian == "newton" else model


def first_radius(here: Linearization) -> float:
    """Room for the parameters to change by their own size; if they are all but 0, for the curve to reach the data."""
    radius = norm(here.scale * here.x)
    if np.count_nonzero(here.x) == 1:  # or the step would end exactly on 0, where x² and x³ have no slope
        radius *= 1.25
    return radius if radius > 1e-3 * math.sqrt(here.removable) else math.sqrt(here.removable)


def gain_ratio(here: Iterate, there: Iterate, predicted: float) -> float:
    """The actual decrease of f over the predicted one. A point with no value or no slope gains nothing."""
    rho = (here.f - there.f) / predicted if predicted > 0 and math.isfinite(there.f) else -math.inf
    return rho if rho <= ACCEPTABLE or there.is_differentiable else -math.inf


def next_radius(radius: float, step_size: float, rho: float) -> float:
    if rho < POOR:
        return step_size / 4
    return 2 * radius if rho > GOOD and step_size > 0.99 * radius else radius
