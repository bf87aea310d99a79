"""The lowest point of the maximum of several quadratic models, within a trust region."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.methods.nonconvex.parts.pieces import TaylorModels
from solvers.numerics.box_problem import BoxProblem

ACCEPTABLE = 0.05  # the least gain ratio, the actual fall over the predicted one, of a step that is taken
MOST_STEPS = 200


class Proposal(NamedTuple):
    landing: Vector
    length: float
    predicted: float  # the fall that the models predict
    leaves_a_saddle: bool = False

    def gain_ratio(self, before: float, after: float) -> float:
        """A fall that rounding hides is taken on trust, since the gradients can still tell whether it helped."""
        rounding = 0 if self.leaves_a_saddle else 4 * EPSILON * abs(before)
        return (before - after + rounding) / (self.predicted + rounding) if self.predicted > 0 else -math.inf

    def next_radius(self, radius: float, before: float, after: float) -> float:
        if not self.predicted > 0:
            return radius / 64
        ratio, is_seen = self.gain_ratio(before, after), after < before - 4 * EPSILON * abs(before)
        return self.length * (4 if ratio > 0.5 and is_seen else 1 if ratio > ACCEPTABLE and is_seen else 0.25)


def model_values(models: TaylorModels, offsets: Matrix) -> Matrix:
    """A row for each offset from x, and a column for each piece."""
    bends = np.einsum("ki,pij,kj->kp", offsets, models.hessians, offsets, optimize=len(offsets) > 9)
    return models.values + offsets @ models.gradients.T + bends / 2


def trust_region(x: Vector, radius: float, box: Box | None) -> Box:
    return Box(x - radius, x + radius) if box is None else Box(box.project(x - radius), box.project(x + radius))


def lowest_of_models(models: TaylorModels, x: Vector, region: Box, escape: Vector | None = None) -> Proposal:
    """Minimise t with every model at most t, by SciPy's SLSQP. If the models are not convex, the answer is local.

    SLSQP would not leave a saddle, so there it starts some way along the direction of `escape`.
    """
    radius = float(region.widths.max()) / 2
    swings = radius * abs(models.gradients).sum(axis=1) + radius**2 * abs(models.hessians).sum(axis=(1, 2)) / 2
    scale = float(swings[models.gaps.argmin()]) or float(swings.max())
    if not 0 < scale < np.inf:
        return Proposal(x, 0.0, 0.0)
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
    first = 0 * last
    if escape is not None:
        ends = (region.project(x + np.outer([0.5, -0.5], radius * escape)) - x) / radius
        first = min(np.column_stack([ends, model_values(unit, ends).max(axis=1)]), key=lambda z: (not z.any(), z[-1]))
    found = minimize(lambda z: z[-1], first, jac=lambda z: last, method="SLSQP", **setting)
    landing = region.project(x + radius * np.nan_to_num(found.x[:-1]))
    predicted = -scale * float(model_values(unit, (landing - x)[None] / radius).max())
    return Proposal(landing, float(abs(landing - x).max()), predicted, escape is not None)


def minimize_maximum(
    f: BoxProblem, models_at: Callable[[Vector, bool], TaylorModels], tolerance: float
) -> tuple[Vector, float, TaylorModels]:
    """Newton's method for a maximum, as a subroutine: the last point, with its value and its models."""
    x, value, radius, models = f.start, f.value(f.start), 4 * f.length, models_at(f.start, True)
    for _ in range(MOST_STEPS - 1):
        hull = models.hypodifferential(f, x)
        escape = models.negative_curvature(hull) if hull.distance <= tolerance else None
        if (hull.distance <= tolerance and escape is None) or radius <= f.resolution(x):
            break
        proposal = lowest_of_models(models, x, trust_region(x, radius, f.box), escape)
        radius = proposal.next_radius(radius, value, there := f.value(proposal.landing))
        if proposal.gain_ratio(value, there) > ACCEPTABLE:
            x, value, models = proposal.landing, there, models_at(proposal.landing, True)
    return x, value, models
