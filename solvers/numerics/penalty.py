"""The exact penalty function F = f + t·Σ max(0, c) + t·Σ |h|.

Once t is above the constraints' multipliers, their solution is a stationary point of F.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from solvers.formula import Function, algebra
from solvers.formula.expression import operation
from solvers.formula.tape import tape_of
from solvers.problems import Optimization
from solvers.problems.optimization import Restriction


def penalised(problem: Optimization, constraints: Sequence[Restriction], weight: float) -> Optimization:
    """The problem with these constraints moved into its objective."""
    if not constraints:
        return problem
    excesses = [
        operation("abs", _expression(function)) if equality else operation("max", _expression(function), algebra.ZERO)
        for function, equality in constraints
    ]
    total = algebra.add(
        _expression(problem.objective), algebra.multiply(sympy.Rational(weight), algebra.add(*excesses))
    )
    objective = Function(tape_of(total, (*problem.variables, *problem.constants)), problem.constants)
    kept = tuple(each for each in problem.constraints if each not in constraints)
    return replace(problem, objective=objective, constraints=kept)


def _expression(function: Function) -> sympy.Expr:
    return function.tape.steps[function.tape.result].expression
