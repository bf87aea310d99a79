"""Polynomials and linear systems in more digits than a float has. An array of objects holds mpmath's numbers."""

import math
import operator
from functools import cache
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.formula.primitives import ELEMENTARY
from solvers.numerics.analytic import ARITHMETIC, Analytic
from solvers.problems import Equations

FLOAT_DIGITS = 16
Precise = NDArray[Any]


@cache
def _context(digits: int) -> Any:
    context = mpmath.MPContext()
    context.dps = digits
    return context


def functions_for(digits: int) -> Any:
    """What has exp, log and expm1 for single numbers of this precision."""
    return np if digits == FLOAT_DIGITS else _context(digits)


def with_digits(z: Precise, digits: int) -> Precise:
    if digits == FLOAT_DIGITS:
        return z.astype(complex)
    return np.array([_context(digits).mpc(entry.real, entry.imag) for entry in z], dtype=object)


def relative(d: Precise, sizes: Precise) -> float:
    """The largest |dᵢ|/sizeᵢ; NaN if there is none."""
    return float((abs(d) / sizes).astype(float).max())


def solve_scaled(matrix: Precise, right_side: Precise, sizes: Precise) -> Precise:
    """With each unknown measured by its size, and each row by its largest entry. It raises if there is no solution."""
    rows = abs(matrix * sizes).max(axis=1)[:, None]
    a, b = matrix * sizes / rows, right_side.reshape(len(matrix), -1) / rows
    if a.dtype != object:
        return (np.linalg.solve(a, b) * sizes[:, None]).reshape(right_side.shape)
    n, table = len(a), np.hstack([a, b])
    for k in range(n):  # Gauss and Jordan's elimination: mpmath's own takes several times as long
        pivot = k + int(abs(table[k:, k]).argmax())
        table[[k, pivot]] = table[[pivot, k]]
        table[k, k + 1 :] /= table[k, k]
        for i in (i for i in range(n) if i != k and table[i, k]):
            table[i, k + 1 :] -= table[k, k + 1 :] * table[i, k]
    return (table[:, n:] * sizes[:, None]).reshape(right_side.shape)


class Polynomials(Analytic):
    """F and its Jacobian, in the precision of the point. In more digits, 0.1 is a tenth and √2 is exact."""

    def __init__(self, problem: Equations, oracle: Oracle | None = None) -> None:
        super().__init__(problem, oracle)
        self._constants = {FLOAT_DIGITS: self._known}

    def _run(self, z: Precise) -> list[list[Any]]:
        digits = z[0].context.dps if z.dtype == object else FLOAT_DIGITS
        if digits not in self._constants:
            self._constants[digits] = [_constant_parts(function, _context(digits)) for function in self._functions]
        if self._known is not self._constants[digits]:
            self._known, self._point = self._constants[digits], []
        return super()._run(z)


def _constant_parts(function: Function, context: Any) -> dict[int, Any]:
    known: dict[int, Any] = {}
    for i, (step, as_float) in enumerate(zip(function.tape.steps, function.constant_parts, strict=True)):
        if function.varies[i]:
            continue
        operands, known[i] = [known[k] for k in step.operands], context.mpf(repr(float(as_float)))
        if step.kind == "number":
            known[i] = context.mpf(str(step.expression.evalf(context.dps)))
        elif math.isfinite(as_float) and step.kind in ELEMENTARY and hasattr(context, step.kind):
            known[i] = getattr(context, step.kind)(*operands)
        elif math.isfinite(as_float) and operands and step.kind in ARITHMETIC:
            known[i] = step.primitive.value(operator, *operands)
    return known
