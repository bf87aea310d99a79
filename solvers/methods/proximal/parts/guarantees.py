"""What the theorems promise a run, for drawing beside what it did. The methods see none of this.

Each gives the most that f(xₖ) − f* can be at each step, or NaN where a hypothesis has failed. Each needs f to be
convex, which the caller must prove or say. In place of a Lipschitz constant they use what was checked in the run.
"""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.core.result import Result
from solvers.numerics.split import split_of
from solvers.problems import Optimization


def _sizes(result: Result) -> Vector:
    """Those of the steps that led to x₁, x₂, …, up to the first that broke the descent lemma or followed a restart."""
    sizes = np.full(len(result.steps) - 1, np.nan)
    for k, step in enumerate(result.steps[:-1]):
        if not step.move.is_safe:
            break
        sizes[k] = step.move.size
        if step.restarts:
            break
    return sizes


def _squared_distance(result: Result, minimiser: Vector) -> float:
    return math.dist(result.steps[0].x, minimiser) ** 2


def of_proximal_gradient(result: Result, minimiser: Vector) -> Vector:
    """R²/(2Σt); with acceleration, 2R²/(t(k + 1)²). Beck and Teboulle (2009), theorems 3.1 and 4.4."""
    t, k = _sizes(result), np.arange(1, len(result.steps))
    rates = 2 / (t * (k + 1) ** 2) if result.settings["accelerate"] else 1 / (2 * t.cumsum())
    return np.append(np.nan, _squared_distance(result, minimiser) * rates)


def of_nesterov(result: Result, minimiser: Vector) -> Vector:
    """The same proof, with θₖ = (k + 2)/2. As θ₁ > 1, a multiple of the first error stays in the bound."""
    assert isinstance(result.problem, Optimization)
    t, k = _sizes(result), np.arange(1, len(result.steps))
    first = result.steps[0].value - result.problem.objective.value(minimiser)
    return np.append(np.nan, (2 * _squared_distance(result, minimiser) + 3 * t[:1] * first) / (t * (k + 2) ** 2))


def of_any_method(result: Result, minimiser: Vector) -> Vector:
    """3LR²/(32(k + 1)²), with L = 1/t. For each k, some f in 2k + 1 unknowns keeps every method that combines gradients
    above this. It limits promises, so a run may well be below it. Nesterov, Introductory Lectures, theorem 2.1.7."""
    t, k = _sizes(result), np.arange(1, len(result.steps))
    return np.append(np.nan, 3 * _squared_distance(result, minimiser) / (32 * t * (k + 1) ** 2))


def of_heavy_ball(result: Result, minimiser: Vector) -> Vector | None:
    """For a quadratic, while no step is projected. Along an axis of curvature λ the error is multiplied by a number
    pₖ(λ) that obeys the method's own recurrence, so f(xₖ) − f* ≤ ½R²·max λ·pₖ(λ)² (Polyak, 1964)."""
    assert isinstance(result.problem, Optimization)
    split, slope = split_of(result.problem.objective), result.problem.objective.subgradient(minimiser)
    if split.pieces or split.curvatures is None or not abs(slope).max() <= 1e-4 * result.problem.scale.slope:
        return None
    curvatures, worst = split.curvatures, np.full(len(result.steps), np.nan)
    before = now = np.ones(len(curvatures))
    for k, step in enumerate(result.steps):
        worst[k] = (curvatures * now**2).max() / 2
        if step.move is None or step.was_projected:
            break
        before, now = now, (1 - step.move.size * curvatures) * now + step.momentum * (now - before)
    return worst * _squared_distance(result, minimiser)


def of_proximal_point(result: Result, minimiser: Vector) -> Vector:
    """R²/(2tk). O. Güler, SIAM Journal on Control and Optimization 29 (1991)."""
    times = result.steps[0].size * np.arange(1, len(result.steps))
    return np.append(np.nan, _squared_distance(result, minimiser) / (2 * times))


def of_admm(result: Result, minimiser: Vector) -> Vector:
    """Not for f, but for the move of (z, u) in step k ≥ 1: at most D/√k, where D is the distance of (z₁, u₁) from its
    limit. B. He and X. Yuan, Numerische Mathematik 130 (2015)."""
    assert isinstance(result.problem, Optimization)
    second, smooth = result.steps[1], split_of(result.problem.objective).smooth
    distance = math.hypot(*second.x - minimiser, *second.dual + smooth.subgradient(minimiser) / second.rho)
    return np.append(np.nan, distance / np.sqrt(np.arange(1, len(result.steps))))


def of_frank_wolfe(result: Result) -> Vector:
    """2C/(k + 2), where C is the greatest curvature that the steps so far have met. Jaggi (2013), theorem 1."""
    met = [
        2 * (after.value - step.value + step.share * step.gap) / step.share**2
        for step, after in zip(result.steps, result.steps[1:], strict=False)
    ]
    return np.append(np.nan, 2 * np.maximum.accumulate(met) / (np.arange(1, len(result.steps)) + 2))
