"""Gradients and Hessians of every step of a tape, by the chain rule run forwards. At a tie it takes either piece."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import Tape


class Expansion(NamedTuple):
    """Derivatives are NaN where the chain rule fails, as at the tip of a norm."""

    value: float
    gradient: Vector
    hessian: Matrix  # 0 unless it was asked for


def expand(tape: Tape, inputs: Sequence[float], count: int, second_order: bool = False) -> list[Expansion]:
    """Each step's expansion in the first `count` names. The caller silences NumPy's warnings."""
    values, level, flat = tape.run(math, inputs), np.zeros(count), np.zeros((count, count))
    found = [Expansion(value, axis, flat) for value, axis in zip(values, np.eye(count), strict=False)]
    for step, value in zip(tape.steps[count:], values[count:], strict=True):
        operands = [found[i] for i in step.operands]
        moving = [operand.gradient is not level for operand in operands]
        gradient, hessian, at = level, flat, [operand.value for operand in operands]
        try:
            for place, slope in step.primitive.partials(math, value, *at) if any(moving) else ():
                if moving[place]:
                    gradient = gradient + slope * operands[place].gradient
                    hessian = hessian + slope * operands[place].hessian if second_order else flat
            for i, j, bend in _second_partials(step.kind, value, at, moving) if second_order and any(moving) else ():
                if moving[i] and moving[j]:
                    outer = bend * np.outer(operands[i].gradient, operands[j].gradient)
                    hessian = hessian + (outer if i == j else outer + outer.T)
        except (ArithmeticError, ValueError):
            gradient, hessian = level + math.nan, flat + math.nan
        found.append(Expansion(value, gradient, hessian))
    return found


def _second_partials(kind: str, value: float, at: list[float], moving: list[bool]) -> list[tuple[int, int, float]]:
    """Those that may not be 0, in operands i ≤ j."""
    if kind in ELEMENTARY:
        return [(0, 0, ELEMENTARY[kind].curvature(math, at[0]))]
    match kind, at:
        case "multiply", _:
            return [(0, 1, 1.0)]
        case "divide", [_, v]:
            return [(0, 1, -1 / v**2), (1, 1, 2 * value / v**2)]
        case "odd_power", [u, p]:
            return [(0, 0, math.copysign(1, u) * p * (p - 1) * math.pow(abs(u), p - 2))]
        case "power", [u, p]:
            in_base = (0, 0, p * (p - 1) * math.pow(u, p - 2) if p * (p - 1) else 0.0)
            if not moving[1]:
                return [in_base]
            return [in_base, (0, 1, value / u * (1 + p * math.log(u))), (1, 1, value * math.log(u) ** 2)]
    return []
