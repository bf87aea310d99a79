"""Complementarity rewritten as equations with kinks, Φ(x) = 0; and kinks rounded off by a number ε."""

from collections.abc import Sequence
from functools import cache, reduce

import numpy as np
from sympy import Expr, Float

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.algebra import TWO, ZERO, add, divide, multiply, negate, norm, subtract
from solvers.formula.arrays.function import Stack, functions_of
from solvers.formula.arrays.nodes import Data, vector_of
from solvers.formula.expression import Operation, operation, symbol
from solvers.formula.python.function import BlackBox
from solvers.methods.homotopy.parts.units import equation_units, short_units, slope_units, unit_of
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity

EPSILON = "the smoothing"  # no typed name has a space
PROJECTED = {"normal": "the normal map, F(P(z)) + z − P(z)", "inside": "z − P(z − F(P(z))), with F only in the set"}
LEFT_SHARP = ("less", "equal", "floor")  # to round what a switch looks at would move the switch


def kinked(problem: Equations, form: str = "min") -> list[Function]:
    """Φ: for typed equations, F itself."""
    if isinstance(problem.functions[0], BlackBox):
        return list(problem.functions)
    return _bound(problem, _expressions(problem, form), problem.variables)


def smoothed(problem: Equations, form: str = "min") -> list[Function]:
    """Φ with every abs, max and min rounded off, as functions of (x, ε)."""
    rounded = [_rounded(each, problem) for each in _expressions(problem, form, to_round=True)]
    return _bound(problem, rounded, (*problem.variables, EPSILON))


def units_of_phi(problem: Equations) -> Vector:
    return short_units(problem) if isinstance(problem, Complementarity) else equation_units(problem)


def symbol_of(problem: Equations) -> str:
    return "Φ" if isinstance(problem, Complementarity) else "F"


def values_of(functions: Sequence[Function], x: Vector) -> Vector:
    return Stack(functions).values(x)


def jacobian_of(functions: Sequence[Function], x: Vector) -> Matrix:
    """At a kink, the Jacobian of one of the pieces that meet there."""
    return Stack(functions).jacobian(x)


def _bound(problem: Equations, expressions: Sequence[Expr], variables: Sequence[str]) -> list[Function]:
    return [function for each in expressions for function in functions_of(each, variables, problem.constants)]


def _expressions(problem: Equations, form: str, to_round: bool = False) -> list[Expr]:
    if not isinstance(problem, Complementarity):
        return [formula.expression for formula in problem.formulas]
    if form in PROJECTED:
        return _projected(problem, form, to_round)
    both = _least if form == "min" else _fischer_burmeister
    expressions, first, units = [], 0, slope_units(problem, ordinary=2)
    for formula in problem.formulas:
        places, first = slice(first, first + formula.size), first + formula.size
        names, low, high = problem.variables[places], problem.bounds.low[places], problem.bounds.high[places]
        f, x = formula.expression, vector_of(names, problem.scope.vectors if problem.scope else {})
        f = f if (units[places] == 1).all() else divide(f, _numbers(units[places]))
        if np.isfinite(high).all():  # at its upper bound, x may have F ≤ 0
            f = negate(both(add(_numbers(high), negate(x)), negate(f)))
        expressions.append(both(add(x, _numbers(-low)) if low.any() else x, f))
    return expressions


def _projected(problem: Complementarity, form: str, to_round: bool) -> list[Expr]:
    """The two maps that ask for F only at P(z)."""

    def clipped(z: Expr, low: float, high: float) -> Expr:
        if to_round and high < np.inf:  # rounded in this form, it still keeps between the two
            above = [operation("max", add(z, Float(-end)), ZERO) for end in (low, high)]
            return add(Float(low), subtract(*above))
        raised = operation("max", z, Float(low))
        return operation("min", raised, Float(high)) if high < np.inf else raised

    sides = list(zip(map(symbol, problem.variables), problem.bounds.low, problem.bounds.high, strict=True))
    inside, expressions = {side[0]: clipped(*side) for side in sides}, []
    for function, (z, low, high), unit in zip(problem.functions, sides, slope_units(problem, ordinary=2), strict=True):
        f = divide(function.tape.steps[function.tape.result].expression.xreplace(inside), Float(unit))
        expressions.append(
            add(f, subtract(z, inside[z])) if form == "normal" else subtract(z, clipped(subtract(z, f), low, high))
        )
    return expressions


def _numbers(values: Vector) -> Expr:
    return Data(values) if len(values) > 1 else Float(values[0])


def _least(a: Expr, b: Expr) -> Expr:
    return operation("min", a, b)


def _fischer_burmeister(a: Expr, b: Expr) -> Expr:
    """a + b − √(a² + b²). Like min(a, b), it is 0 just where a ≥ 0, b ≥ 0 and ab = 0."""
    return add(a, b, negate(norm([a, b])))


def _rounded(expression: Expr, problem: Equations) -> Expr:
    """max(0, w) becomes (w + √(w² + ε²))/2, which is written as max(0, w) plus its excess, so that nothing cancels."""

    def epsilon_for(w: Expr) -> Expr:
        """ε, in the units of w."""
        units = np.array([unit_of(entry, problem) for entry in _bound(problem, [w], problem.variables)])
        return symbol(EPSILON) if (units == 1).all() else multiply(_numbers(units), symbol(EPSILON))

    def excess(w: Expr, epsilon: Expr) -> Expr:
        return divide(multiply(epsilon, epsilon), multiply(TWO, add(norm([w, epsilon]), operation("abs", w))))

    @cache
    def visit(node: Expr) -> Expr:
        if not isinstance(node, Operation) or node.name in (*LEFT_SHARP, "max_over"):
            return node
        operands = list(map(visit, node.operands))
        if node.name == "abs":
            return norm([operands[0], epsilon_for(node.operands[0])])
        if node.name in ("max", "min"):
            epsilon, move = epsilon_for(subtract(*node.operands[:2])), add if node.name == "max" else subtract
            return reduce(lambda a, b: move(operation(node.name, a, b), excess(subtract(a, b), epsilon)), operands)
        return Operation(node.args[0], *operands)

    return visit(expression)
