"""Units for a problem that is typed in awkward ones. An ordinary size counts as 1, so the book's formulas hold."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.problems import Equations, Problem

ORDINARY = 3  # powers of ten, either side of 1


def _unit(sizes: Vector, ordinary: int = ORDINARY) -> Vector:
    powers = np.round(np.log10(sizes))
    return 10.0 ** np.where(abs(powers) > ordinary, powers, 0)


def equation_units(problem: Equations) -> Vector:
    """Divided by these, the equations weigh alike in a norm."""
    return _unit(np.array(problem.scale.functions))


def slope_units(problem: Equations, ordinary: int = ORDINARY + 2) -> Vector:
    """Divided by these, each Fᵢ is of the size of xᵢ, so that the two can be blended or compared."""
    return _unit(np.array(problem.scale.functions) / problem.scale.short_lengths, ordinary)


def unknown_units(problem: Problem) -> Vector:
    return _unit(problem.scale.lengths)


def short_units(problem: Equations) -> Vector:
    """The same, but a large start may be only an offset."""
    return _unit(problem.scale.short_lengths)


def unit_of(part: Function, problem: Equations) -> float:
    """Of a part of an equation: by how much it changes around the start."""
    short = problem.scale.short_lengths
    values = part.values(*Box(problem.start - short, problem.start + short).sample(8).T)
    spread = float(np.ptp(values[np.isfinite(values)])) if np.isfinite(values).any() else 0.0
    return float(_unit(np.array([spread or 1.0]))[0])
