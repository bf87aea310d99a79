"""The lowest point of the maximum of several quadratic models, within a trust region."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.nonconvex.parts.pieces import TaylorModels
from solvers.numerics.box_problem import BoxProblem

ACCEPTABLE = 0.05  # the least gain ratio, the actual fall over the predicted one, of a step that is taken
MOST_STEPS = 200


class Proposal(NamedTuple):
    landing: Vector
    predicted: float  # the fall that the models predict


def model_values(models: TaylorModels, offsets: Matrix) -> Matrix:
    """A row for each offset from x, and a column for each piece."""
    bends = np.einsum("ki,pij,kj->kp", offsets, models.hessians, offsets, optimize=len(offsets) > 9)
    return models.values + offsets @ models.gradients.T + bends / 2


def trust_region(x: Vector, radius: float, box: Box | None) -> Box:
    return Box(x - radius, x + radius) if box is None else Box(box.project(x - radius), box.project(x + radius))


def lowest_of_models(models: TaylorModels, x: Vector, region: Box) -> Proposal:
    """Minimise t with every model at most t, by SciPy's SLSQP. If the models are not convex, the answer is local."""
    radius = float(region.widths.max()) / 2
    swings = radius * abs(models.gradients).sum(axis=1) + radius**2 * abs(models.hessians).sum(axis=(1, 2)) / 2
    scale = float(swings[models.gaps.argmin()]) or float(swings.max())
    if not 0 < scale < np.inf:
        return Proposal(x, 0.0)
    rivals = models.only(np.flatnonzero(models.gaps <= swings + scale))  # the others cannot reach the top
    slopes, bends = rivals.gradients * (radius / scale), rivals.hessians * (radius**2 / scale)
    unit = TaylorModels([], -rivals.gaps / scale, slopes, bends)
    last, ones = np.eye(len(x) + 1)[-1], np.ones((len(unit.values), 1))
    below_t = {
        "type": "ineq",
        "fun": lambda z: z[-1] - model_values(unit, z[None, :-1])[0],
        "jac": lambda z: np.hstack([-unit.gradients - unit.hessians @ z[:-1], ones]),
    }
    bounds = [*zip((region.low - x) / radius, (region.high - x) / radius, strict=True), (None, None)]
    setting = {"bounds": bounds, "constraints": below_t, "options": {"ftol": 1e-16, "maxiter": 100}}
    found = minimize(lambda z: z[-1], 0 * last, jac=lambda z: last, method="SLSQP", **setting)
    landing = region.project(x + radius * np.nan_to_num(found.x[:-1]))
    return Proposal(landing, -scale * float(model_values(unit, (landing - x)[None] / radius).max()))


def next_radius(gain_ratio: float, length: float) -> float:
    return 4 * length if gain_ratio > 0.5 else length if gain_ratio > ACCEPTABLE else length / 4


def minimize_maximum(
    f: BoxProblem, models_at: Callable[[Vector, bool], TaylorModels], tolerance: float
) -> tuple[Vector, float, TaylorModels]:
    """Newton's method for a maximum, as a subroutine: the last point, with its value and its models."""
    x, value, radius, models = f.start, f.value(f.start), 4 * f.length, models_at(f.start, True)
    for _ in range(MOST_STEPS - 1):
        if models.hypodifferential(f.normals(x)).distance <= tolerance or radius <= f.resolution(x):
            break
        z, predicted = lowest_of_models(models, x, trust_region(x, radius, f.box))
        gain_ratio = (value - (there := f.value(z))) / predicted if predicted > 0 else 0.0
        radius = next_radius(gain_ratio, float(abs(z - x).max())) if predicted > 0 else radius / 64
        if gain_ratio > ACCEPTABLE:
            x, value, models = z, there, models_at(z, True)
    return x, value, models
