"""The lowest point of the maximum of several quadratic models, within a trust region."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.nonconvex.parts.pieces import Survey


class Proposal(NamedTuple):
    landing: Vector
    promise: float  # the fall that the models predict


def model_values(survey: Survey, offsets: Matrix) -> Matrix:
    """A row for each offset from the survey's point, and a column for each piece."""
    bends = np.einsum("ki,pij,kj->kp", offsets, survey.hessians, offsets, optimize=len(offsets) > 9)
    return survey.values + offsets @ survey.gradients.T + bends / 2


def trust_region(x: Vector, radius: float, box: Box | None) -> Box:
    return Box(x - radius, x + radius) if box is None else Box(box.project(x - radius), box.project(x + radius))


def lowest_of_models(survey: Survey, x: Vector, region: Box) -> Proposal:
    """Minimise t with every model at most t, by SciPy's SLSQP. If the models are not convex, the answer is local."""
    radius = float(region.widths.max()) / 2
    swings = radius * abs(survey.gradients).sum(axis=1) + radius**2 * abs(survey.hessians).sum(axis=(1, 2)) / 2
    scale = float(swings[survey.gaps.argmin()]) or float(swings.max())
    if not 0 < scale < np.inf:
        return Proposal(x, 0.0)
    rivals = survey.only(np.flatnonzero(survey.gaps <= swings + scale))  # the others cannot reach the top
    unit = Survey([], -rivals.gaps / scale, rivals.gradients * (radius / scale), rivals.hessians * (radius**2 / scale))
    last, ones = np.eye(len(x) + 1)[-1], np.ones((len(unit.values), 1))
    below_t = {
        "type": "ineq",
        "fun": lambda z: z[-1] - model_values(unit, z[None, :-1])[0],
        "jac": lambda z: np.hstack([-unit.gradients - unit.hessians @ z[:-1], ones]),
    }
    bounds = [*zip((region.low - x) / radius, (region.high - x) / radius, strict=True), (None, None)]
    options = {"ftol": 1e-16, "maxiter": 100}
    found = minimize(
        lambda z: z[-1],
        0 * last,
        jac=lambda z: last,
        method="SLSQP",
        bounds=bounds,
        constraints=below_t,
        options=options,
    )
    landing = region.project(x + radius * np.nan_to_num(found.x[:-1]))
    return Proposal(landing, -scale * float(model_values(unit, (landing - x)[None] / radius).max()))
