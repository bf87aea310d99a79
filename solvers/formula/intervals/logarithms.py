"""Products such as u·log(u), which tend to 0 with u though their factors' enclosures give 0·∞.

For r > 0, t^r·|log t| rises with t up to e^(−1/r). So for |u| ≤ m below that, |u|^r·|log|u|| ≤ m^r·|log m|.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.formula.intervals.arithmetic import TINY, Interval, as_interval
from solvers.formula.intervals.functions import elementary, real_power
from solvers.formula.intervals.jets import Jet
from solvers.formula.tape import Step

_LOGARITHMS = ("log", "log2", "log10")
_EXPONENTS: dict[str, tuple[float, ...]] = {
    "multiply": (1, 1),
    "divide": (1, -1),
    "negate": (1,),
    "abs": (1,),
    "sqrt": (0.5,),
}


def with_logarithm_bound(jet: Jet, step: Step, steps: Sequence[Step], jets: Sequence[Jet]) -> Jet:
    """The jet of `step`, with its value narrowed if it is a product of a logarithm and a power of its argument."""
    if step.kind != "multiply" or np.isfinite(jet.value.magnitude).all():
        return jet
    powers = _powers(step.operands, steps, jets)
    for logarithm in (i for i in powers if steps[i].kind in _LOGARITHMS and powers[i] > 0):
        (argument,) = steps[logarithm].operands
        bases = [(i, order) for i, order in _powers([argument], steps, jets).items() if jets[i].number is None]
        if len(bases) != 1 or (order := bases[0][1]) <= 0 or (r := powers.get(bases[0][0], 0) / order) <= 0:
            continue
        m, sizes = jets[argument].value.magnitude, {i: abs(jets[i].value) for i in powers}
        sizes[logarithm] = abs(elementary(steps[logarithm].kind, Interval(m, m)))
        bound = as_interval(1 + 1e-9)  # the computed product is rounded
        for i, power in powers.items():
            bound = bound * real_power(sizes[i], power)
        limit = np.where(m < np.exp(-powers[logarithm] / r), bound.high + TINY, np.inf)
        jet = replace(jet, value=jet.value.clipped(-limit, limit))
    return jet


def _powers(factors: Sequence[int], steps: Sequence[Step], jets: Sequence[Jet]) -> dict[int, float]:
    """The product of the factors, but for its sign, as a power of each of some steps."""
    powers: dict[int, float] = defaultdict(float)
    waiting = dict.fromkeys(factors, 1.0) if len(set(factors)) == len(factors) else {factors[0]: 2.0}
    while waiting:
        position = max(waiting)  # the last step first, so that one that is shared is taken apart only once
        power, (kind, operands) = waiting.pop(position), steps[position][:2]
        exponents = _EXPONENTS.get(kind, ())
        if kind in ("power", "odd_power") and (exponent := jets[operands[1]].number):
            exponents = (exponent,)
        if not exponents:
            powers[position] += power
        for operand, exponent in zip(operands, exponents, strict=False):
            waiting[operand] = waiting.get(operand, 0.0) + power * exponent
    return powers
