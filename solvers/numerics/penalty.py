"""The exact penalty function F = f + Σ tⱼ·max(0, cⱼ) + Σ tⱼ·|hⱼ|, and other formulas that are made from the user's.

Once each weight tⱼ is above its constraint's multiplier, the solution is a stationary point of F.
"""

from collections.abc import Iterable
from functools import cache

import sympy

from solvers.common.arrays import Vector
from solvers.formula import Function, algebra
from solvers.formula.expression import Operation, operation, symbol
from solvers.formula.max_over import MaxOver
from solvers.formula.tape import tape_of
from solvers.problems.optimization import Restriction


def penalty_function(f: Function, weighted: Iterable[tuple[float, Restriction]]) -> Function:
    terms = [
        _times(t, operation("abs", _expression(c)) if equality else operation("max", _expression(c), algebra.ZERO))
        for t, (c, equality) in weighted
    ]
    return _like(f, algebra.add(_expression(f), *terms)) if terms else f


def multiple(factor: float, f: Function) -> Function:
    return f if factor == 1 else _like(f, _times(factor, _expression(f)))


def in_units(f: Function, units: Vector) -> Function:
    """The function z ↦ f(units·z)."""
    if (units == 1).all():
        return f
    scaled = {symbol(name): _times(unit, symbol(name)) for name, unit in zip(f.variables, units, strict=True)}

    @cache
    def rebuilt(node: sympy.Expr) -> sympy.Expr:
        if isinstance(node, MaxOver):
            return MaxOver.of(rebuilt(node.term), node.index_name, *map(rebuilt, node.operands[:2]))
        if isinstance(node, Operation):
            return operation(node.name, *map(rebuilt, node.operands))
        return scaled.get(node, node)

    return _like(f, rebuilt(_expression(f)))


def _times(factor: float, expression: sympy.Expr) -> sympy.Expr:
    return operation("multiply", sympy.Rational(float(factor)), expression)


def _expression(function: Function) -> sympy.Expr:
    return function.tape.steps[function.tape.result].expression


def _like(f: Function, expression: sympy.Expr) -> Function:
    return Function(tape_of(expression, f.tape.names), f.constants)
