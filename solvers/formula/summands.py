"""A formula as a weighted sum of terms, and what can be read from the shape of a term."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from sympy import Expr

from solvers.common.arrays import Matrix, Vector
from solvers.formula import algebra
from solvers.formula.arrays.function import ArrayFunction, function_of
from solvers.formula.arrays.nodes import Shapes, Unknowns, exactly, kind_of, node
from solvers.formula.expression import Operation, nearest_float
from solvers.formula.function import Function
from solvers.formula.max_over import MaxOver

LINEAR = ("add", "negate", "matvec", "take", "join", "total")
KINKS = ("abs", "max", "min", "largest", "length", "floor")


class Term(NamedTuple):
    weight: float
    expression: Expr  # a number, not a vector


class Summands:
    """Reads expressions in these variables, with these values for the other names."""

    def __init__(
        self, variables: Sequence[str], constants: Mapping[str, float], linear: Sequence[str] = LINEAR
    ) -> None:
        """The `linear` operations leave a degree as it is."""
        self._linear = linear
        self.variables, self.constants, self.shapes = tuple(variables), constants, Shapes()
        self._degrees: dict[Expr, float] = {}

    def of(self, expression: Expr, weight: float = 1.0) -> Iterator[Term]:
        """Brackets and sums over a vector are multiplied out, as far as their factors are constant numbers."""
        is_total = kind_of(expression) == "total"
        inner = expression.operands[0] if is_total else expression

        def within(part: Expr, factor: float) -> Iterator[Term]:
            if is_total and not self.shapes[part]:  # a number that is added to every entry
                return self.of(part, weight * factor * self.shapes.size(inner))
            return self.of(node("total", part) if is_total else part, weight * factor)

        match kind_of(inner) if self.degree(inner) else "", getattr(inner, "operands", ()):
            case "add", parts:
                for part in parts:
                    yield from within(part, 1)
            case "negate", (part,):
                yield from within(part, -1)
            case "multiply", (factor, part) if self._is_factor(factor):
                yield from within(part, self.value(factor).item())
            case "multiply", (part, factor) if self._is_factor(factor):
                yield from within(part, self.value(factor).item())
            case "divide", (part, divisor) if self._is_factor(divisor) and self.value(divisor).item():
                yield from within(part, 1 / self.value(divisor).item())
            case _:
                yield Term(weight, expression)

    def _is_factor(self, expression: Expr) -> bool:
        return not (self.degree(expression) or self.shapes[expression]) and math.isfinite(self.value(expression).item())

    def function(self, terms: Sequence[Term]) -> Function:
        return function_of(self.total(terms), self.variables, self.constants)

    @staticmethod
    def total(terms: Sequence[Term]) -> Expr:
        parts = [part if weight == 1 else algebra.multiply(exactly(weight), part) for weight, part in terms]
        return algebra.add(*parts)

    def value(self, constant: Expr) -> Vector:
        if constant.is_Rational:
            return np.array([nearest_float(constant)])
        return ArrayFunction(constant, self.variables, self.constants).entries(np.zeros(len(self.variables)))

    def planes(self, expression: Expr) -> tuple[Matrix, Vector] | None:
        """(A, b), if it is A x + b and not constant."""
        is_affine = self.degree(expression) == 1
        return ArrayFunction(expression, self.variables, self.constants).planes if is_affine else None

    def degree(self, expression: Expr) -> float:
        """As a polynomial in the variables: 0 for a constant, and infinite if it is no polynomial."""
        if expression not in self._degrees:
            self._degrees[expression] = self._degree(expression)
        return self._degrees[expression]

    def _degree(self, expression: Expr) -> float:
        if isinstance(expression, MaxOver):
            return math.inf
        if not isinstance(expression, Operation):
            return isinstance(expression, Unknowns) or (expression.is_Symbol and expression.name not in self.constants)
        kind, parts = expression.name, [self.degree(each) for each in expression.operands]
        if kind in self._linear or not any(parts):
            return max(parts)
        if kind == "multiply" or (kind == "divide" and not parts[1]):
            return sum(parts)
        if kind == "power" and expression.operands[1].is_Integer and expression.operands[1] > 0:
            base, exponent = expression.operands
            if exponent == 2 and kind_of(base) in ("abs", "sqrt") and (squares := self._squared(base)):
                return squares
            return parts[0] * int(exponent)
        return math.inf

    def _squared(self, base: Expr) -> float:
        """The degree of |u|², or of the square of a norm that is written as a root; else 0."""
        (inner,) = base.operands
        if base.name == "abs":
            return 2 * self.degree(inner)
        is_norm = all(w > 0 and kind_of(each) == "power" and each.operands[1] == 2 for w, each in self.of(inner))
        return self.degree(inner) if is_norm else 0

    def has_kink(self, expression: Expr) -> bool:
        """A power above 1 smooths the kink of |u|, of ‖u‖ and of max(u, 0). A switch by `if` is taken on trust."""
        if isinstance(expression, MaxOver):
            return True
        if not isinstance(expression, Operation) or not self.degree(expression):
            return False
        kind, parts = expression.name, expression.operands
        if kind == "power" and self._is_factor(parts[1]) and self.value(parts[1]).item() > 1:
            is_hinge = kind_of(parts[0]) == "max" and len(parts[0].operands) == 2 and algebra.ZERO in parts[0].operands
            if is_hinge or kind_of(parts[0]) in ("abs", "length"):
                parts = parts[0].operands
        return kind != "choose" and (kind in KINKS or any(map(self.has_kink, parts)))
