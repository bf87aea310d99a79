"""The equilibrium ratios, of vapour to liquid: Kᵢ = γᵢ·Pᵢ/P, by a model of the liquid and Antoine's equation.

The same formulas serve numbers, intervals and jets. x has a row for each point, and `celsius` has one column.
"""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.mixtures.activity import MODELS
from solvers.methods.homotopy.parts.mixtures.jets import Jet, Numbers
from solvers.problems.mixtures.mixture import GAS_CONSTANT, PRESSURE, ZERO_CELSIUS, Mixture

LN_10 = math.log(10)
DEGREES = 30.0  # a change of T that weighs as much as the whole range of a mole fraction


def ln_gamma(mixture: Mixture, x: Numbers, celsius: Numbers) -> Numbers:
    return MODELS[mixture.activity](x, 1 / ((celsius + ZERO_CELSIUS) * GAS_CONSTANT), mixture.liquid)


def ln_pressure(mixture: Mixture, celsius: Numbers) -> Numbers:
    """ln(Pᵢ/P)."""
    a, b, c = mixture.antoine.T
    return 1 / (celsius + c) * (-LN_10 * b) + (LN_10 * a - math.log(PRESSURE))


def ln_k(mixture: Mixture, x: Numbers, celsius: Numbers) -> Numbers:
    return ln_gamma(mixture, x, celsius) + ln_pressure(mixture, celsius)


def k_values(mixture: Mixture, x: Matrix, celsius: Numbers, t: float = 1.0) -> Numbers:
    """Of a liquid that is the fraction t of the way from ideal to real."""
    return (1 - t + t * np.exp(ln_gamma(mixture, x, celsius))) * np.exp(ln_pressure(mixture, celsius))


def boiling_temperatures(mixture: Mixture, x: Matrix, t: float = 1.0) -> Matrix:
    """Where Σ xᵢKᵢ = 1, for each row of x, as a column: by Newton's method on the logarithm."""
    celsius = x @ mixture.boiling_points[:, None]
    for _ in range(12):
        nudged = (x * k_values(mixture, x, celsius + 1e-20j, t)).sum(axis=1, keepdims=True)  # the complex step
        change = np.log(nudged.real) * nudged.real / (nudged.imag / 1e-20)
        celsius = celsius - change
        if not np.any(abs(change) > 1e-6):
            break
    return celsius


def as_unknowns(x: Vector, celsius: float) -> tuple[Jet, Jet]:
    """One point, with slopes in each fraction and then in T."""
    seeds = np.eye(len(x) + 1)
    return Jet.linear(x[None], seeds[:, :-1], 1), Jet.linear(np.array([[celsius]]), seeds[:, -1:], 1)


def k_with_slopes(mixture: Mixture, *u: float) -> tuple[Vector, Matrix]:
    """Kᵢ = [(1 − t) + t·γᵢ]·Pᵢ(T)/P at one point u = (x, T, t), and its Jacobian."""
    (x, celsius), t = as_unknowns(np.array(u[:-2]), u[-2]), u[-1]
    activity, pressure = ln_gamma(mixture, x, celsius), ln_pressure(mixture, celsius)
    gamma, ideal = np.exp(activity.value[0]), np.exp(pressure.value[0])
    k = (1 - t + t * gamma) * ideal
    slopes = t * gamma * ideal * activity.slope[:, 0] + k * pressure.slope[:, 0]
    return k, np.column_stack([slopes.T, (gamma - 1) * ideal])
