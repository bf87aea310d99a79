"""The degree of a polynomial equation, read from its formula."""

import math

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
