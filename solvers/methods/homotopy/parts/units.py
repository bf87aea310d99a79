"""Units for a problem that is typed in awkward ones. An ordinary size counts as 1, so the book's formulas hold."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.problems import Equations, Problem
from solvers.problems.scale import spread_over

ORDINARY = 3  # powers of ten, either side of 1


def _unit(sizes: Vector, ordinary: int = ORDINARY) -> Vector:
    powers = np.round(np.log10(sizes))
    return 10.0 ** np.where(abs(powers) > ordinary, powers, 0)


def equation_units(problem: Equations) -> Vector:
    """Divided by these, the equations weigh alike in a norm."""
    return _unit(np.array(problem.scale.functions))


def slope_units(problem: Equations, ordinary: int = ORDINARY + 2) -> Vector:
    """Divided by these, each Fᵢ is of the size of xᵢ, so that the two can be blended or compared."""
    short, offsets = problem.scale.short_lengths, np.linspace(-1, 1, 5)[:, None]
    slopes = np.array(problem.scale.functions) / short
    for i, (function, axis) in enumerate(zip(problem.functions, np.diag(short), strict=True)):
        own = spread_over(function, problem.start + offsets * axis) / short[i]  # in xᵢ alone
        slopes[i] = own if 1e-8 * slopes[i] < own < slopes[i] else slopes[i]
    return _unit(slopes, ordinary)


def unknown_units(problem: Problem) -> Vector:
    return _unit(problem.scale.lengths)


def short_units(problem: Equations) -> Vector:
    """The same, but a large start may be only an offset."""
    return _unit(problem.scale.short_lengths)


def unit_of(part: Function, problem: Equations) -> float:
    """Of a part of an equation: by how much it changes around the start."""
    short = problem.scale.short_lengths
    spread = spread_over(part, Box(problem.start - short, problem.start + short).sample(8))
    return float(_unit(np.array([spread or 1.0]), ORDINARY - 1)[0])
