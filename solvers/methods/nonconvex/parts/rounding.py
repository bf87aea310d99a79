"""f_t: the formula of f, with each kink rounded by a parabola.

|u| becomes u²/2t + t/2 where |u| < t, which meets it with the same value and slope. The rest follow from
max(a, b) = (a + b + |a − b|)/2, and from √(u²) = |u| for the tip of a norm.
"""

import math
from collections.abc import Sequence

import numpy as np
from sympy import Expr

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.algebra import HALF, add, choose, divide, multiply, negate, subtract
from solvers.formula.derivatives import Expansion, expand
from solvers.formula.expression import operation, symbol
from solvers.formula.tape import laid_out

WIDTH = "width of the rounding"  # no name that can be typed
T = symbol(WIDTH)
T_SQUARED = multiply(T, T)


def _rounded(size: Expr, square: Expr) -> Expr:
    """For |u|, given with u²."""
    return choose(operation("less", square, T_SQUARED), multiply(HALF, add(divide(square, T), T)), size)


def _absolute(u: Expr) -> Expr:
    return _rounded(operation("abs", u), multiply(u, u))


def _largest(pieces: Sequence[Expr]) -> Expr:
    """In pairs, as in a tournament, so that no piece is rounded more often than it must be."""
    if len(pieces) == 1:
        return pieces[0]
    a, b = _largest(pieces[: len(pieces) // 2]), _largest(pieces[len(pieces) // 2 :])
    return multiply(HALF, add(a, b, _absolute(subtract(a, b))))


class RoundedFunction:
    """It is run from its tape, where shared parts appear once. Written out, it would triple with each nested kink."""

    def __init__(self, f: Function) -> None:
        nodes: list[Expr] = []
        for step, varies in zip(f.tape.steps, f.varies, strict=True):
            operands = [nodes[i] for i in step.operands]
            match step.kind if varies and operands else "":
                case "":
                    nodes.append(step.expression)
                case "abs":
                    nodes.append(_absolute(*operands))
                case "sqrt":
                    nodes.append(_rounded(operation("sqrt", *operands), *operands))
                case "max":
                    nodes.append(_largest(operands))
                case "min":
                    nodes.append(negate(_largest([negate(each) for each in operands])))
                case name:
                    nodes.append(operation(name, *operands))
        self._tape, self._constants = laid_out(nodes[f.tape.result], (*f.tape.names, WIDTH)), [*f.constants.values()]
        tests = (step.operands for step in self._tape.steps if step.kind == "less")
        self._squares = [u for u, limit in tests if self._tape.steps[limit].expression is T_SQUARED]

    @property
    def has_kinks(self) -> bool:
        return bool(self._squares)

    def value(self, x: Vector, t: float) -> float:
        return float(self._tape.run(math, [*x.tolist(), *self._constants, t])[self._tape.result])

    def expansion(self, x: Vector, t: float) -> Expansion:
        return expand(self._tape, [*x.tolist(), *self._constants, t], len(x), second_order=True)[self._tape.result]

    def on_grid(self, points: Matrix, t: float) -> tuple[Vector, Matrix]:
        """f_t at each row; and for each kink, a row of its |u|. It is rounded where that is below t."""
        values, ones = self._tape.run_arrays([*points.T, *self._constants, t]), np.ones(len(points))
        return values[self._tape.result] * ones, np.reshape(
            [values[i] ** 0.5 * ones for i in self._squares], (-1, len(points))
        )
