"""What the formula of a polynomial tells: its degree, and how large a root could be."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.formula import Function
from solvers.problems import Equations

MOST_PATHS = 1000


def degree_of(function: Function) -> int | None:
    """As it is written: terms that cancel are counted. None if it is not written as a polynomial."""
    degrees: list[int] = []
    for step, varies in zip(function.tape.steps, function.varies, strict=True):
        parts = [degrees[i] for i in step.operands]
        last = (
            function.constant_parts[step.operands[-1]] if parts and not function.varies[step.operands[-1]] else math.nan
        )
        if not varies or step.kind == "name":
            degrees.append(int(varies))
        elif step.kind in ("add", "negate") or (step.kind == "divide" and math.isfinite(last)):
            degrees.append(max(parts))
        elif step.kind == "multiply":
            degrees.append(sum(parts))
        elif step.kind == "power" and last >= 0 and last.is_integer():
            degrees.append(parts[0] * int(last))
        else:
            return None
    return degrees[function.tape.result]


def polynomials(problem: Equations) -> str | None:
    paths = 1
    for place, degree in enumerate(map(degree_of, problem.functions), start=1):
        if degree is None:
            return f"is for polynomials, and equation {place} is not written as one"
        if degree == 0:
            return f"needs an unknown in each equation, and equation {place} has none"
        paths *= degree
    return f"follows at most {MOST_PATHS:,} paths, and these degrees multiply to more" if paths > MOST_PATHS else None


class Horizon(NamedTuple):
    """The sizes beyond which a path is taken to go to infinity. They are estimates, not bounds."""

    far: float  # a chain such as x = 1000, y = x³, z = y² raises a coefficient to the product of the degrees
    near: float  # for a path that runs so close to another that its steps stay short


def horizon_of(problem: Equations) -> Horizon:
    spread = math.ceil(sum(map(_spread_of, problem.functions)))
    paths = math.prod(degree_of(function) or 1 for function in problem.functions)
    return Horizon(10.0 ** min(20 + spread * paths, 100), 10.0 ** min(8 + spread, 100))


def _spread_of(function: Function) -> float:
    """How many powers of ten lie between its least and its largest coefficient."""
    ranges: list[Vector] = []  # of log₁₀ of the coefficients in each step
    for step, varies, constant in zip(function.tape.steps, function.varies, function.constant_parts, strict=True):
        parts = np.array([ranges[i] for i in step.operands]).reshape(-1, 2)
        if not varies:
            ranges.append(np.full(2, math.log10(abs(constant)) if 0 < abs(constant) < math.inf else 0.0))
        elif step.kind == "add":
            ranges.append(np.array([parts.min(), parts.max()]))
        elif step.kind == "power":
            ranges.append(parts[0] * function.constant_parts[step.operands[1]])
        else:
            ranges.append(parts[0] - parts[1] if step.kind == "divide" else parts.sum(axis=0))
    return float(np.ptp(ranges[function.tape.result]))
