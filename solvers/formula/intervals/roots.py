"""Slopes of roots such as sqrt(x^2 + y^2), which are Lipschitz though the chain rule gives 0·∞ at their tip.

Write S(u) for a bound on the slope of |u|^r, where 0 < r < 1. Then

    S(u^p)   = p·r |u|^(p·r - 1) |u′|               if p·r ≥ 1
    S(u·v)   = S(u) |v|^r + S(v) |u|^r
    S(u + v) = (S(u)^(1/r) + S(v)^(1/r))^r          if u, v ≥ 0, by Minkowski's inequality
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from solvers.common.rounding import EPSILON
from solvers.formula.intervals.arithmetic import EVERYTHING, LIBRARY_ULPS, TINY, Interval, as_interval, select
from solvers.formula.intervals.functions import real_power
from solvers.formula.intervals.jets import ROUNDING, Jet
from solvers.formula.tape import Step


def with_root_bound(jet: Jet, step: Step, steps: Sequence[Step], jets: Sequence[Jet]) -> Jet:
    """The jet of `step`, with its slopes narrowed if it is a root of a sum, a product or a power."""
    root = _exponent(step, jets)
    if jet.slopes is None or root is None or not 0 < root < 1:
        return jet
    radicand = step.operands[0]
    bound = _root_slope(radicand, root, steps, jets).high * np.ones_like(jet.slopes.high)
    bound[ROUNDING] += jet.value.magnitude * (2 * LIBRARY_ULPS * EPSILON)
    return replace(jet, slopes=jet.slopes.clipped(-bound, bound))


def _exponent(step: Step, jets: Sequence[Jet]) -> float | None:
    if step.kind in ("power", "odd_power"):
        return jets[step.operands[1]].number
    if step.kind == "multiply" and step.operands[0] == step.operands[1]:
        return 2
    return 0.5 if step.kind == "sqrt" else None


def _root_slope(position: int, root: float, steps: Sequence[Step], jets: Sequence[Jet]) -> Interval:
    """An interval whose upper end is S of this step."""
    step, jet = steps[position], jets[position]
    if jet.slopes is None:
        return as_interval(0.0)
    operands, exponent = [jets[i] for i in step.operands], _exponent(step, jets)
    if step.kind in ("abs", "negate"):
        return _root_slope(step.operands[0], root, steps, jets)
    if exponent is not None and exponent * root >= 1 and (slopes := operands[0].slopes):
        total = as_interval(exponent * root)
        bound = abs(slopes) * real_power(abs(operands[0].value), total - 1) * total
    elif step.kind == "multiply":
        u, v = (_root_slope(i, root, steps, jets) for i in step.operands)
        bound = u * real_power(abs(operands[1].value), root) + v * real_power(abs(operands[0].value), root)
    elif step.kind == "divide" and operands[1].number is not None:
        bound = _root_slope(step.operands[0], root, steps, jets) * real_power(abs(operands[1].value), -root)
    elif step.kind == "add":
        powers = [real_power(_root_slope(i, root, steps, jets), 1 / as_interval(root)) for i in step.operands]
        are_positive = reduce(np.logical_and, (operand.value.low >= 0 for operand in operands))
        bound = select(are_positive, real_power(reduce(Interval.__add__, powers), root), EVERYTHING)
    else:
        size = abs(jet.value)
        return select(size.low > 0, abs(jet.slopes) * real_power(size, as_interval(root) - 1) * root, EVERYTHING)

    # The step's own rounding is relative, and a root does not magnify that.
    own_error = np.zeros_like(jet.slopes.high)
    own_error[ROUNDING] = jet.value.magnitude**root * (len(operands) * LIBRARY_ULPS * EPSILON) + TINY**root
    return Interval(np.zeros_like(own_error), (bound + Interval(own_error, own_error)).high)
