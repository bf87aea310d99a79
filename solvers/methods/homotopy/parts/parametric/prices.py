"""Shadow prices. At an optimum the Lagrangian L = f + Σ λᵢcᵢ is level in x, so the optimal value's slope is ∂L/∂a."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, lsq_linear

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.methods.homotopy.parts.parametric.optima import ACTIVE, LocalSolver, Optimum

KINKS = {"abs", "max", "min"}
LEVEL = 1e-4  # the part of f's slope that the multipliers may leave unexplained


class Prices(NamedTuple):
    slope: float | None = None  # None if there are no multipliers, or they disagree about it
    multipliers: Vector | None = None  # one for each constraint; None unless there is just one set


def prices_at(solver: LocalSolver, optimum: Optimum) -> Prices:
    """Weights on the gradients of f, the active constraints and the active bounds must cancel in x."""
    if optimum.value == np.inf:
        return Prices()
    joint, box, n = solver.joint, solver.problem.box, len(optimum.x)
    u, units = np.append(optimum.x, optimum.t), np.append(solver.units, solver.problem.sweep.width)
    own = _gradients(joint.objective, u, units)
    size = max(float(abs(own[:, :n]).max()), solver.spread) or 1.0
    rows, owners, lowest = [*own / size], [-1] * len(own), [0.0] * len(own)
    for place, (function, equality) in enumerate(joint.constraints):
        if equality or function.value(u) >= -ACTIVE * abs(function.subgradient(u) * units)[:n].max():
            if _has_no_normal(function, u, units):
                return Prices()
            gradients = _gradients(function, u, units)
            rows, owners = [*rows, *gradients], owners + [place] * len(gradients)
            lowest += [-np.inf if equality else 0.0] * len(gradients)
    for way, side in ((-1, box.low), (1, box.high)) if box else ():
        for i in np.flatnonzero(abs(optimum.x - side) <= ACTIVE * solver.units):
            rows, owners, lowest = [*rows, way * np.eye(n + 1)[i]], [*owners, -2], [*lowest, 0.0]
    if not np.isfinite(gradients := np.array(rows)).all():
        return Prices()

    is_own = np.array(owners) == -1
    lengths = np.where(is_own | ~gradients[:, :n].any(axis=1), 1.0, abs(gradients[:, :n]).max(axis=1))
    A, rates = np.vstack([gradients[:, :n].T / lengths, is_own]), gradients[:, n] / lengths
    rates = np.where(abs(rates) > 1e-12, rates, 0.0)
    fit = lsq_linear(A, np.eye(n + 1)[-1], bounds=(lowest, np.inf), method="bvls")
    fit.x[abs(fit.x) < 1e-12] = 0  # rounding
    is_level, is_single = abs(fit.fun).max() <= LEVEL, np.linalg.matrix_rank(A, tol=1e-7) == len(rates)
    shares = fit.x * size / lengths
    multipliers = np.array([shares[np.equal(owners, place)].sum() for place in range(len(joint.constraints))])
    if np.ptp(rates[is_own]) <= LEVEL * abs(rates).max() and not rates[~is_own].any():  # no multiplier matters
        return Prices(float(rates[is_own].mean() * size / units[-1]), multipliers if is_level and is_single else None)
    if not is_level or not (is_single or _is_fixed(A, fit.x, rates, lowest)):
        return Prices()
    return Prices(float(rates @ fit.x * size / units[-1]), multipliers if is_single else None)


def _gradients(function: Function, u: Vector, units: Vector) -> Matrix:
    """In these units; beside a kink, one for each side."""
    nudges = np.diag(10 * ACTIVE * units)[:-1]
    points = [*(u + nudges), *(u - nudges)] if KINKS & function.kinds else [u]
    gradients = np.array([function.subgradient(each) for each in points]) * units
    return gradients if np.ptp(gradients, axis=0).max() > 1e-3 * abs(gradients).max() else gradients.mean(axis=0)[None]


def _has_no_normal(function: Function, u: Vector, units: Vector) -> bool:
    """As x² ≤ 0 has none: its gradient is smaller than its change within the error of x, so no multiplier fits."""
    here, beside = (function.subgradient(each) * units for each in (u, u + np.append(10 * ACTIVE * units[:-1], 0)))
    return not KINKS & function.kinds and bool(abs(here[:-1]).max() < abs(beside - here)[:-1].max())


def _is_fixed(A: Matrix, weights: Vector, rates: Vector, lowest: list[float]) -> bool:
    """Do all the multipliers that cancel as these do give the same slope?"""
    bounds = [(low, None) for low in lowest]
    least, most = (linprog(way * rates, A_eq=A, b_eq=A @ weights, bounds=bounds) for way in (1, -1))
    return bool(least.success and most.success and -most.fun - least.fun <= LEVEL * abs(rates).max())
