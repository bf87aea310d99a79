"""Cuts with known errors. In floats, a formula whose terms cancel can give a cut that is far above the function."""

import math
from dataclasses import replace

import numpy as np

from solvers.formula import Function
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.gradients import chain_rule, limit_of_gradients, long_floats
from solvers.formula.intervals.cuts import plane_below
from solvers.formula.python.function import BlackBox
from solvers.numerics.cuts import ROUNDOFF, Cut
from solvers.problems.lagrangian.function import DualFunction
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import NORMS

SPARE_BITS = 128


def made_safe(cut: Cut, function: Function) -> Cut:
    """The function's cut at the same point, with `error` and `slope_error` filled in."""
    if isinstance(function, DualFunction):
        return _by_its_plan(cut, function)
    if isinstance(function, BlackBox):  # no bound on it is called proved
        return cut
    if isinstance(function, Misfit) and function.penalty:
        return _by_parts(cut, function.with_penalty(None), function.penalty)
    if isinstance(function, Misfit):
        return _by_rows(cut, function) if function.is_linear else cut
    return _on_arrays(cut, function) if isinstance(function, ArrayFunction) else _in_long_floats(cut, function)


def _by_its_plan(cut: Cut, function: DualFunction) -> Cut:
    """Any plan gives a true cut, be it the cheapest or not, so only its sums can err."""
    relaxation, plan = function.relaxation, function.plan_at(cut.point)
    assert plan is not None
    sizes = sum(abs(each.load) for each in plan.columns) + abs(relaxation.limits) + relaxation.row_units
    slope_error = (len(plan.columns[0].x) + len(plan.columns) + 4) * ROUNDOFF * sizes
    return replace(cut, error=relaxation.rounding(plan, cut.point), slope_error=slope_error)


def _by_parts(cut: Cut, *parts: Function) -> Cut:
    x = cut.point
    first, second = (made_safe(Cut(x, each.value(x), each.subgradient(x)), each) for each in parts)
    value, slope = first.value + second.value, first.slope + second.slope
    error = first.error + second.error + ROUNDOFF * abs(value)
    slope_error = first.slope_error + second.slope_error + ROUNDOFF * abs(slope)
    return replace(cut, value=value, slope=slope, error=error, slope_error=slope_error)


def _on_arrays(cut: Cut, function: ArrayFunction) -> Cut:
    height, slopes = plane_below(function, cut.point)
    value, slope = function.value(cut.point), (slopes.low + slopes.high) / 2
    if not np.isfinite([height, *slope]).all():
        return replace(cut, error=math.inf)
    slope_error = np.maximum(slopes.high - slope, slope - slopes.low)
    return replace(cut, value=value, slope=slope, error=max(value - height, 0.0), slope_error=slope_error)


def _in_long_floats(cut: Cut, function: Function) -> Cut:
    """They are long enough to add the largest number in the formula to the smallest, with bits to spare.

    Intervals would not do: beside a kink, where these methods end, they hold the slopes of both sides.
    """
    tape, varies = function.tape, function.varies
    inputs = [*cut.point.tolist(), *function.constants.values()]
    floats = tape.run(math, inputs)
    exponents = [math.frexp(each)[1] for each in floats]
    m = long_floats(SPARE_BITS * (2 + (max(exponents) - min(exponents)) // SPARE_BITS))
    constants = {i: m.mpf(each) for i, each in enumerate(floats) if not varies[i] and math.isfinite(each)}
    values = tape.run(m, [m.mpf(each) for each in inputs], constants)
    try:
        slopes = chain_rule(tape, varies, m, values, stop_at_ties=True)
    except (ArithmeticError, ValueError):  # exactly on a kink
        slopes = limit_of_gradients(tape, varies, inputs)
    value, slope = float(values[tape.result]), np.array([float(each) for each in slopes[: len(cut.point)]])
    if not np.isfinite([value, *slope]).all():  # only rounding gave f a value here, so the cut shows nothing
        return replace(cut, error=math.inf)
    error = float(abs(values[tape.result] - value))
    return replace(cut, value=value, slope=slope, error=error, slope_error=ROUNDOFF * abs(slope))


def _by_rows(cut: Cut, misfit: Misfit) -> Cut:
    """A misfit's cut is Σ wᵢ·residualᵢ plus a constant. It is true whatever w is, so only these sums can err."""
    x, targets = cut.point, misfit.targets
    residuals, jacobian = misfit.residuals(x), misfit.jacobian(x)
    weights = NORMS[misfit.norm].slopes(residuals, targets)
    terms = np.ascontiguousarray(jacobian.T * weights)  # NumPy adds each row in pairs, so errors grow like log m
    growth = (len(misfit.model.function.tape.steps) + math.log2(len(targets)) + 20) * ROUNDOFF
    sizes = abs(terms).sum(axis=1)
    error = growth * (sizes @ abs(x) + abs(weights) @ (abs(residuals) + 2 * abs(targets)) + abs(cut.value))
    return replace(cut, slope=terms.sum(axis=1), error=float(error), slope_error=growth * sizes)
