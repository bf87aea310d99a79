"""The check of an azeotrope: it boils into a vapour of its own composition, and none of its liquids would split.

The models are written apart from the methods' own: here ln γ is the slope of the excess Gibbs energy.
"""

from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import xlogy

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.problems.mixtures.mixture import GAS_CONSTANT, PRESSURE, ZERO_CELSIUS, Mixture
from solvers.verdicts.objection import Objection, overruled

CLOSE = 1e-6
TRIAL_LIQUIDS = 4000


def check_azeotropes(result: Result, mixture: Mixture) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    answer = mixture.answer(result.steps, result.ending)
    details = {tuple(each["x"]): each for each in answer.get("azeotropes", ())}
    for point in answer["solutions"]:
        if fault := _fault(mixture, point[:-1], point[-1], details.get(tuple(point), {})):
            return Objection(overruled(f"at {number(point[-1])} °C {fault}."))
    return None


def _fault(mixture: Mixture, x: Vector, celsius: float, details: dict[str, Any]) -> str | None:
    liquids, shares = np.array(details.get("liquids", [x])), np.array(details.get("shares", [1.0]))
    if shares.min() < 0 or not np.allclose(shares @ liquids, x, rtol=CLOSE, atol=0):
        return f"the two liquids do not add up to {vector(x)}"
    a, b, c = mixture.antoine.T
    for liquid in liquids:
        activities = liquid * np.exp(_ln_gamma(mixture, liquid, celsius))
        vapour = activities * 10 ** (a - b / (celsius + c)) / PRESSURE
        is_same = (abs(vapour - x) <= CLOSE * x).all()
        if (reaction := mixture.reaction) and not reaction.is_halted_in(x):
            is_same = (abs(reaction.transformed(vapour) - reaction.transformed(x)) <= CLOSE).all()
            quotient = np.prod(activities**reaction.nu)
            if not abs(quotient / reaction.constant - 1) <= 100 * CLOSE:
                return f"{vector(x)} would still react: its quotient is {number(quotient)}"
        if not is_same or not abs(np.array([liquid.sum(), vapour.sum()]) - 1).max() <= CLOSE:
            return f"{vector(liquid)} gives the vapour {vector(vapour)}"
        if mixture.can_split and (lower := _below_the_plane(mixture, activities, celsius)) is not None:
            return f"{vector(liquid)} would split: {vector(lower)} is below its tangent plane"
    return None


def _below_the_plane(mixture: Mixture, activities: Vector, celsius: float) -> Vector | None:
    present = activities > 0
    w = np.zeros((TRIAL_LIQUIDS, len(present)))
    w[:, present] = np.random.default_rng(0).dirichlet(np.full(present.sum(), 0.5), TRIAL_LIQUIDS)
    heights = (xlogy(w, w) - xlogy(w, activities)).sum(axis=1) + _excess(mixture, w, celsius)
    return w[heights.argmin()] if heights.min() < -CLOSE else None


def _ln_gamma(mixture: Mixture, x: Vector, celsius: float) -> Vector:
    """∂(n·g)/∂nᵢ, by the complex step."""
    moles = x + 1e-30j * np.eye(len(x))
    amounts = moles.sum(axis=1)
    return (amounts * _excess(mixture, moles / amounts[:, None], celsius)).imag / 1e-30


def _excess(mixture: Mixture, x: Matrix, celsius: float) -> Vector:
    """The excess Gibbs energy g of each row, in units of RT."""
    given, heat = mixture.liquid, GAS_CONSTANT * (celsius + ZERO_CELSIUS)
    if mixture.activity == "wilson":
        weights = given["volume"] / given["volume"][:, None] * np.exp(-given["energy"] / heat)
        return -(x * np.log(x @ weights.T)).sum(axis=1)
    if mixture.activity == "nrtl":
        tau = given["nrtl"] / heat
        G = np.exp(-given["alpha"] * tau)
        return (x * (x @ (tau * G)) / (x @ G)).sum(axis=1)
    g = np.zeros_like(x[:, 0])
    for i, j in combinations(range(x.shape[1]), 2) if mixture.activity == "margules" else ():
        A, lean = given["margules"], (1 + x[:, i] - x[:, j]) / 2
        g = g + x[:, i] * x[:, j] * (A[j, i] * lean + A[i, j] * (1 - lean))
    return g
