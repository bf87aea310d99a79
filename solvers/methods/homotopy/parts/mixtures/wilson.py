"""The equilibrium ratios, of vapour to liquid: Kᵢ = γᵢ·Pᵢ/P, by Wilson's and Antoine's equations.

The same formulas serve numbers and intervals. Every array has a first axis for the points, or the boxes.
"""

import math
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula.intervals.functions import elementary
from solvers.methods.homotopy.parts.boxes.interval_tests import interval_sum
from solvers.problems.mixture import GAS_CONSTANT, PRESSURE, ZERO_CELSIUS, Mixture

Numbers = Any  # an array, or an Interval of arrays
LN_10 = math.log(10)


FLOATS = SimpleNamespace(exp=np.exp, log=np.log, sum=np.add.reduce)
INTERVALS = SimpleNamespace(exp=partial(elementary, "exp"), log=partial(elementary, "log"), sum=interval_sum)


class Volatility(NamedTuple):
    activity: Numbers  # ln γᵢ
    activity_by_x: Numbers  # its slope in xⱼ, with the other fractions held
    activity_by_heat: Numbers  # its slope in T
    pressure: Numbers  # ln(Pᵢ/P)
    pressure_by_heat: Numbers
    sums: Numbers  # Sᵢ = Σⱼ Λᵢⱼxⱼ, which must be positive


def volatility(mixture: Mixture, x: Numbers, celsius: Numbers, m: Any = FLOATS, among: Any = slice(None)) -> Volatility:
    """`x` has a column for each component `among` those of the mixture, and `celsius` has one column."""
    volumes, energies = mixture.volumes[among], mixture.energies[among][:, among] / GAS_CONSTANT
    a, b, c = mixture.antoine[among].T
    coldness = (1 / (celsius + ZERO_CELSIUS))[:, :, None]
    weights = m.exp(coldness * -energies) * (volumes / volumes[:, None])  # Λ
    warming = coldness**2 * energies  # the slope of ln Λ in T
    sums = m.sum(weights * x[:, None, :], 2)
    ratios = weights / sums[:, :, None]
    fractions = ratios * x[:, :, None]
    sums_warming = m.sum(ratios * warming * x[:, None, :], 2)
    transposed = ratios[:, np.arange(len(a))[None, :], np.arange(len(a))[:, None]]
    beyond_pole = 1 / (celsius + c)
    return Volatility(
        activity=1 - m.log(sums) - m.sum(fractions, 1),
        activity_by_x=m.sum(fractions[:, :, :, None] * ratios[:, :, None, :], 1) - ratios - transposed,
        activity_by_heat=-sums_warming - m.sum(fractions * (warming - sums_warming[:, :, None]), 1),
        pressure=beyond_pole * (-LN_10 * b) + (LN_10 * a - math.log(PRESSURE)),
        pressure_by_heat=beyond_pole**2 * (LN_10 * b),
        sums=sums,
    )


def k_values(mixture: Mixture, x: Numbers, celsius: Numbers, t: float = 1.0) -> Numbers:
    """Of a liquid that is the fraction t of the way from ideal to real."""
    state = volatility(mixture, x, celsius)
    return (1 - t + t * np.exp(state.activity)) * np.exp(state.pressure)


def boiling_temperatures(mixture: Mixture, x: Numbers, t: float = 1.0) -> Numbers:
    """Where Σ xᵢKᵢ = 1, for each row of x, as a column: by Newton's method on the logarithm."""
    celsius = x @ mixture.boiling_points[:, None]
    for _ in range(12):
        state = volatility(mixture, x, celsius)
        real, ideal = t * x * np.exp(state.activity + state.pressure), (1 - t) * x * np.exp(state.pressure)
        total = (real + ideal).sum(axis=1, keepdims=True)
        slope = ((real + ideal) * state.pressure_by_heat + real * state.activity_by_heat).sum(axis=1, keepdims=True)
        change = np.log(total) * total / slope
        celsius = celsius - change
        if not np.any(abs(change) > 1e-6):
            break
    return celsius


def k_with_slopes(mixture: Mixture, *u: float) -> tuple[Vector, Matrix]:
    """Kᵢ = [(1 − t) + t·γᵢ]·Pᵢ(T)/P at one point u = (x, T, t), and its Jacobian."""
    *x, celsius, t = u
    state = volatility(mixture, np.array([x]), np.array([[celsius]]))
    gamma, ideal = np.exp(state.activity[0]), np.exp(state.pressure[0])
    k, real = (1 - t + t * gamma) * ideal, t * gamma * ideal
    by_heat = k * state.pressure_by_heat[0] + real * state.activity_by_heat[0]
    return k, np.column_stack([real[:, None] * state.activity_by_x[0], by_heat, (gamma - 1) * ideal])
