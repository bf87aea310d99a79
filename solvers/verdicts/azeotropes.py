"""The check of an azeotrope: it must boil into a vapour of its own composition."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.problems.mixture import GAS_CONSTANT, PRESSURE, ZERO_CELSIUS, Mixture
from solvers.verdicts.objection import Objection, overruled


def check_azeotropes(result: Result, mixture: Mixture) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    for *fractions, celsius in mixture.answer(result.steps, result.ending)["solutions"]:
        liquid = np.array(fractions)
        vapour = _vapour(mixture, liquid, celsius)
        if not (abs(vapour - liquid) <= 1e-6 * liquid).all() or not abs(liquid.sum() - 1) <= 1e-6:
            return Objection(overruled(f"at {number(celsius)} °C {vector(liquid)} gives the vapour {vector(vapour)}."))
    return None


def _vapour(mixture: Mixture, x: Vector, celsius: float) -> Vector:
    """By Wilson's and Antoine's equations, written apart from the methods' own."""
    exponents = -mixture.energies / (GAS_CONSTANT * (celsius + ZERO_CELSIUS))
    weights = mixture.volumes / mixture.volumes[:, None] * np.exp(exponents)
    gamma = np.exp(1 - np.log(weights @ x) - weights.T @ (x / (weights @ x)))
    a, b, c = mixture.antoine.T
    return x * gamma * 10 ** (a - b / (celsius + c)) / PRESSURE
