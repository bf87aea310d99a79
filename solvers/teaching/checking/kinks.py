"""At a kink any subgradient will do, so the one that leads to the student's point is looked for."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.numerics.hull import least_norm
from solvers.problems import Optimization, Problem

MOST_CORNERS = 12
MOST_FREEDOMS = 8
FAR = 1e12  # the miss, in allowances, of a subgradient with which the method makes no step


def gradients_at(problem: Problem, x: Vector, reach: float) -> Matrix:
    """Rows whose hull is the subdifferential, if a kink is within reach; else none."""
    if isinstance(problem, Optimization) and problem.objective.can_be_written_out and x.size == problem.size:
        rows = problem.objective.limiting_gradients(x, reach)
        if len(rows) > 1:
            return rows
    return np.empty((0, x.size))


def usual_subgradients(corners: Matrix) -> list[Vector]:
    """The choices that people make: the shortest, the middle one, and the slope of one side."""
    return [least_norm(corners).nearest, corners.mean(axis=0), *corners[:: -(-len(corners) // MOST_CORNERS)]]


def best_subgradient(corners: Matrix, misses: Callable[[Vector], Vector]) -> Vector:
    """The point of the hull with the least misses. The usual ones are tried first."""

    def worst(g: Vector) -> float:
        return float(abs(misses(g)).max())

    centre, usual = corners.mean(axis=0), usual_subgradients(corners)
    ranked = sorted(((worst(g), place) for place, g in enumerate(usual)), key=lambda pair: round(pair[0], 2))
    if ranked[0][0] <= 1:
        return usual[ranked[0][1]]
    _, sizes, axes = np.linalg.svd(corners - centre, full_matrices=False)
    axes = axes[sizes > 1e-9 * sizes[0]][:MOST_FREEDOMS] * abs(corners - centre).max()

    def within(weights: Vector) -> Vector:
        g = centre + weights @ axes
        return least_norm(corners - g).weights @ corners

    found = [usual[ranked[0][1]]]
    for _, place in ranked[:3]:
        begin = lstsq(axes.T, 0.7 * (usual[place] - centre))
        # Shifted by 2, since the solver scales its differences and its first step by the size of the unknowns.
        fit = least_squares(lambda w: misses(within(w - 2)), begin + 2, diff_step=1e-4, max_nfev=12, xtol=1e-10)
        found.append(within(fit.x - 2))
        if abs(fit.fun).max() <= 1:
            return found[-1]
    return min(found, key=worst)
