"""A start for a model that was given none.

All ones would overflow exp(b·t) for t in years, and would keep two like terms alike for ever. So the parameters that
enter linearly are solved for, and the others are guessed from the sizes of the data.
"""

import math

import numpy as np
from scipy.optimize import least_squares

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.problems.regression.misfit import Misfit

GUESSES = 300
FINALISTS = 8
TRIAL_STEPS = 10
MOST_ROWS = 150
DIGITS = 4


def guess_start(whole: Misfit, box: Box | None) -> Vector:
    misfit = whole.on_rows(whole.sample(MOST_ROWS)).in_norm("l2")
    linear: list[int] = []
    for j in range(misfit.model.size):
        linear += [j] * misfit.model.is_linear_in([*linear, j])
    with np.errstate(all="ignore"):
        guesses = box.sample(GUESSES) if box else _plausible(misfit)
        solved = [_rounded(_solved(misfit, guess, linear)) for guess in guesses]
    starts = np.array([box.project(x) for x in solved] if box else solved)
    finalists = starts[np.argsort(misfit.values(*starts.T), kind="stable")[:FINALISTS]]
    return finalists[0] if box else min(finalists, key=lambda start: _promise(misfit, start))


def _promise(misfit: Misfit, start: Vector) -> float:
    """The sum of squares a few steps later: the lowest start may be on a plateau. To two digits, so that ties hold."""
    try:
        with np.errstate(all="ignore"):
            found = least_squares(
                misfit.residuals,
                start,
                misfit.jacobian,
                x_scale="jac",
                gtol=None,  # it would depend on the units
                max_nfev=TRIAL_STEPS,
            )
    except ValueError:  # a value or a slope is not finite
        return math.inf
    return float(f"{found.cost:.2g}")


def _plausible(misfit: Misfit) -> Matrix:
    """A parameter may be a pure number, a place on an input's axis, a width or a rate there, or like the target."""
    random, shape = np.random.default_rng(0), (GUESSES, misfit.model.size)
    kinds = [np.ones(shape)]
    for column in misfit.inputs.T:
        span = float(np.ptp(column)) or 1.0
        widths = span * 10 ** random.uniform(-1.5, 0.3, shape)
        kinds += [widths, 1 / widths]
    kinds = [kind * 10 ** random.uniform(-0.5, 0.5, shape) * random.choice([1, 1, -1], shape) for kind in kinds]
    kinds += [random.choice(column, shape) for column in (*misfit.inputs.T, misfit.targets)]
    return np.take_along_axis(np.array(kinds), random.integers(len(kinds), size=(1, *shape)), axis=0)[0]


def _solved(misfit: Misfit, guess: Vector, linear: list[int]) -> Vector:
    if not linear:
        return guess
    points = np.tile(guess, (len(linear) + 1, 1))
    points[:, linear] = np.eye(len(linear) + 1, len(linear), k=-1)
    rest, *others = misfit.model.function.values(*points.T[..., None], *misfit.inputs.T)
    terms = np.transpose(others - rest)
    sizes = abs(terms).max(axis=0)
    if np.isfinite(terms).all() and sizes.all():
        weights = np.linalg.lstsq(terms / sizes, misfit.targets - rest, rcond=1e-6)[0] / sizes
        points[0, linear] = weights
        return points[0] if np.all(abs(weights) < 1e100) else guess
    return guess


def _rounded(x: Vector) -> Vector:
    return np.array([float(f"{entry:.{DIGITS}g}") if math.isfinite(entry) else 1.0 for entry in x])
