"""A start for a model that was given none.

All ones would overflow exp(b·t) for t in years, and would keep two like terms alike for ever. So the parameters that
enter linearly are solved for, and the others are guessed from the sizes of the data.
"""

import math
from itertools import islice

import numpy as np
from scipy.optimize import least_squares

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.problems.regression.basis import best_coefficients, lengths, or_one
from solvers.problems.regression.misfit import Misfit

MOST_GUESSES = 300
WORK = 15_000  # guesses × steps of the model's tape
FINALISTS = 8
TRIAL_STEPS = 10
MOST_ROWS = 150
DIGITS = 4
EXTREME = 1e285
WITH_EDGES = {"sqrt", "log", "log1p", "log2", "log10"}  # operations that have no value beyond some point


def guess_count(misfit: Misfit) -> int:
    return min(max(WORK // len(misfit.model.function.tape.steps), 20), MOST_GUESSES)


def guess_start(whole: Misfit, box: Box | None) -> Vector:
    misfit, count = whole.on_rows(whole.sample(max(MOST_ROWS, 2 * whole.model.size))).in_norm("l2"), guess_count(whole)
    with np.errstate(all="ignore"):
        guesses = box.sample(count) if box else _plausible(misfit, count)
        finalists = _finalists(misfit, whole, guesses, box, DIGITS)
        if not box and _may_have_an_edge(misfit, guesses):
            others = _finalists(misfit, whole, _beyond_the_ends(whole, count), None, 13)
            if not (_is_usable(whole, finalists[0]) and misfit.value(finalists[0]) <= 2 * misfit.value(others[0])):
                finalists = others if _is_usable(whole, others[0]) else finalists
        if box:
            return finalists[0]
        if is_in_narrow_valley(misfit, finalists[0]):
            floors = (_along_valley(misfit, start) for start in finalists)
            return min((x for x in floors if _is_usable(whole, x)), key=misfit.value, default=finalists[0])
        return min(finalists, key=lambda start: _promise(misfit, start))


def _finalists(misfit: Misfit, whole: Misfit, guesses: Matrix, box: Box | None, digits: int) -> Matrix:
    """The best on the sample, of those at which the model has a value and a slope at every row, if any has."""
    starts = np.array([_rounded(_solved(misfit, guess), digits) for guess in guesses])
    starts = np.array([box.project(x) for x in starts]) if box else starts
    values = misfit.values(*starts.T)
    ranked, most = starts[np.argsort(values, kind="stable")], FINALISTS * len(guesses) // MOST_GUESSES or 1
    usable = list(islice((x for x in ranked[: 5 * FINALISTS] if _is_usable(whole, x)), most))
    return np.array(usable) if usable else ranked[:most]


def _is_usable(misfit: Misfit, x: Vector) -> bool:
    """It is judged on a sample with the rows at the ends of each input, where a domain is likeliest to stop."""
    ends = [*misfit.inputs.argmin(axis=0), *misfit.inputs.argmax(axis=0)]
    rows = misfit.on_rows(np.union1d(misfit.sample(MOST_ROWS), ends).astype(np.intp))
    return bool(np.isfinite(rows.residuals(x)).all() and np.isfinite(rows.jacobian(x)).all())


def _may_have_an_edge(misfit: Misfit, guesses: Matrix) -> bool:
    """Far from 0, the usual guesses may all stay clear of it."""
    kinds = misfit.model.function.kinds
    if WITH_EDGES & kinds and misfit.centre.any():
        return True
    return bool(kinds & {*WITH_EDGES, "power"}) and bool(np.isnan(misfit.values(*guesses.T)).any())


def _beyond_the_ends(misfit: Misfit, count: int) -> Matrix:
    """For sqrt(t + b) or log(b − t), say: some parameters are places just outside an input's range, of either sign."""
    random, guesses = np.random.default_rng(1), _plausible(misfit, count)
    for column in misfit.inputs.T:
        gaps = (float(np.ptp(column)) or 1.0) * 10 ** random.uniform(-2, 0.5, guesses.shape)
        places = np.where(random.random(guesses.shape) < 0.5, column.min() - gaps, column.max() + gaps)
        guesses = np.where(random.random(guesses.shape) < 0.5, places * random.choice([1, -1], guesses.shape), guesses)
    return guesses


def is_in_narrow_valley(misfit: Misfit, x: Vector) -> bool:
    """Do the linear parameters undo nearly all that another does, as in a·exp(b·t) with t near 2000?"""
    linear = misfit.model.linear_parameters
    if not (misfit.centre.any() and 0 < len(linear) < len(x)):
        return False
    with np.errstate(all="ignore"):
        jacobian = misfit.on_rows(misfit.sample(MOST_ROWS)).jacobian(np.where(np.isin(range(len(x)), linear), 1, x))
        jacobian /= abs(jacobian).max(axis=0)
        terms, others = jacobian[:, linear], np.delete(jacobian, linear, axis=1)
        return bool((lengths(others - terms @ best_coefficients(terms, others)) < 0.05 * lengths(others)).any())


def _along_valley(misfit: Misfit, start: Vector) -> Vector:
    """Near its bottom, with the linear parameters solved for at every point."""
    others = np.delete(np.arange(len(start)), misfit.model.linear_parameters)

    def placed(values: Vector) -> Vector:
        x = start.copy()
        x[others] = values
        return _solved(misfit, x)

    units, size = or_one(abs(start[others])), float(abs(misfit.targets).max()) or 1.0
    try:
        found = least_squares(lambda z: misfit.residuals(placed(z * units)) / size, start[others] / units, max_nfev=30)
    except ValueError:  # a value or a slope is not finite
        return start
    return min(start, _rounded(placed(_rounded(found.x * units))), key=misfit.value)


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


def _plausible(misfit: Misfit, count: int) -> Matrix:
    """A parameter may be a pure number, a place on an input's axis, a width or a rate there, or like the target."""
    random, shape = np.random.default_rng(0), (count, misfit.model.size)
    kinds = [np.ones(shape)]
    for column in misfit.inputs.T:
        span = float(np.ptp(column)) or 1.0
        widths = span * 10 ** random.uniform(-1.5, 0.3, shape)
        kinds += [widths, 1 / widths]
        if (size := abs(column).max()) > 100 * span:  # a faster rate would overflow
            kinds.append(np.full(shape, 10 / size))
    kinds = [kind * 10 ** random.uniform(-0.5, 0.5, shape) * random.choice([1, 1, -1], shape) for kind in kinds]
    kinds += [random.choice(column, shape) for column in (*misfit.inputs.T, misfit.targets)]
    return np.take_along_axis(np.array(kinds), random.integers(len(kinds), size=(1, *shape)), axis=0)[0]


def _solved(misfit: Misfit, guess: Vector) -> Vector:
    """With the best values of the linear parameters, if there are any."""
    linear, x = misfit.model.linear_parameters, guess.copy()
    if linear:
        x[linear] = 0
        x[linear] = best_coefficients(misfit.jacobian(x)[:, linear], -misfit.residuals(x), rcond=1e-6)
    return x if np.all((abs(x[linear]) > 1 / EXTREME) & (abs(x[linear]) < EXTREME)) else guess


def _rounded(x: Vector, digits: int = DIGITS) -> Vector:
    return np.array([float(f"{entry:.{digits}g}") if math.isfinite(entry) else 1.0 for entry in x])


def ordinary_fit(misfit: Misfit, x: Vector, box: Box | None) -> Vector:
    """The least sum of squares of a linear model, moved into the box; x if the model has no values."""
    with np.errstate(all="ignore"):
        found = x + np.nan_to_num(best_coefficients(misfit.jacobian(x), -misfit.residuals(x)))
    return box.project(found) if box else found
