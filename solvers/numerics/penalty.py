"""The exact penalty function F = f + Σ tⱼ·max(0, cⱼ) + Σ tⱼ·|hⱼ|, and other formulas that are made from the user's.

Once each weight tⱼ is above its constraint's multiplier, the solution is a stationary point of F.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
import sympy

from solvers.common.arrays import Vector
from solvers.formula import Function, algebra
from solvers.formula.arrays.function import function_of, gathered
from solvers.formula.arrays.nodes import Data, Unknowns, entry_names, node
from solvers.formula.expression import Operation, operation
from solvers.formula.max_over import MaxOver
from solvers.formula.python.function import BlackBox
from solvers.problems.optimization import Restriction


def penalty_function(f: Function, weighted: Iterable[tuple[float, Restriction]]) -> Function:
    if isinstance(f, BlackBox):
        penalties = penalty_function(function_of(algebra.ZERO, f.variables, {}), listed := list(weighted))
        return f.plus(penalties) if listed else f
    listed, terms = list(weighted), list[sympy.Expr]()
    weights, place = np.array([t for t, _ in listed], dtype=float), 0
    for c, size in gathered([each.function for _, each in listed]):
        is_equality = listed[place][1].equality
        excess = operation("abs", c.expression) if is_equality else operation("max", c.expression, algebra.ZERO)
        own, place = weights[place : place + size], place + size
        terms.append(node("matvec", Data(own), excess) if size > 1 else _times(own[0], excess))
    constants = {name: value for _, each in listed for name, value in each.function.constants.items()}
    return function_of(algebra.add(f.expression, *terms), f.variables, f.constants | constants) if terms else f


def multiple(factor: float, f: Function) -> Function:
    return f if factor == 1 else _like(f, _times(factor, f.expression))


def in_units(f: Function, units: Vector) -> Function:
    """The function z ↦ f(units·z)."""
    if (units == 1).all():
        return f
    if isinstance(f, BlackBox):
        return f.scaled(units)
    unit_of = dict(zip(f.variables, units, strict=True))

    @cache
    def rebuilt(part: sympy.Expr) -> sympy.Expr:
        if isinstance(part, MaxOver):
            return MaxOver.of(rebuilt(part.term), part.index_name, *map(rebuilt, part.operands[:2]))
        if isinstance(part, Operation):
            return node(part.name, *map(rebuilt, part.operands))
        if isinstance(part, Unknowns):
            own = np.array([unit_of[name] for name in entry_names(part.name, part.size)])
            return operation("multiply", Data(own), part)
        return _times(unit_of[part.name], part) if part.is_Symbol and part.name in unit_of else part

    return _like(f, rebuilt(f.expression))


def _times(factor: float, expression: sympy.Expr) -> sympy.Expr:
    return operation("multiply", sympy.Rational(float(factor)), expression)


def _like(f: Function, expression: sympy.Expr) -> Function:
    return function_of(expression, f.variables, f.constants)
