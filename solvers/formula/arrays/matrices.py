"""Products with matrices. One that holds unknowns, such as A + t B, is never formed: it is applied term by term."""

from sympy import Expr

from solvers.formula import algebra
from solvers.formula.arrays.nodes import Data, Shapes, kind_of, node
from solvers.formula.expression import operation


class NotLinear(Exception):
    """The matrix holds unknowns, and is no sum, multiple or product of simpler ones."""


class Products:
    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes

    def times(self, matrix: Expr, vector: Expr) -> Expr:
        if isinstance(matrix, Data):
            factors, vector = self._factored(vector)
            return _scaled(factors, node("matvec", matrix, vector))
        match matrix.name, matrix.operands:
            case "diagonal", (entries,):
                return algebra.multiply(entries, vector)
            case "outer", (column, row):
                return algebra.multiply(self.dot(row, vector), column)
            case "compose", (left, right):
                return self.times(left, self.times(right, vector))
        self._check(matrix)
        return operation(matrix.name, *(self.times(m, vector) if self.shapes[m] else m for m in matrix.operands))

    def transposed(self, matrix: Expr) -> Expr:
        if isinstance(matrix, Data):
            return Data(matrix.array.T)
        match matrix.name, matrix.operands:
            case "diagonal" | "outer", operands:
                return node(matrix.name, *operands[::-1])
            case "compose", operands:
                return node("compose", *map(self.transposed, operands[::-1]))
        return operation(matrix.name, *(self.transposed(m) if self.shapes[m] else m for m in matrix.operands))

    def _check(self, matrix: Expr) -> None:
        are_matrices = [bool(self.shapes[operand]) for operand in matrix.operands]
        is_sum = matrix.name in ("add", "negate") and all(are_matrices)
        is_multiple = matrix.name == "multiply" and sum(are_matrices) == 1
        if not (is_sum or is_multiple or (matrix.name == "divide" and are_matrices == [True, False])):
            raise NotLinear

    def dot(self, u: Expr, v: Expr) -> Expr:
        """Numbers are taken outside, so that ½ x'Q x and x'A'A x are seen to be a quadratic form and a square."""
        (first, u), (second, v) = self._factored(u), self._factored(v)
        for one, other in ((u, v), (v, u)):
            if isinstance(one, Data):
                return _scaled([*first, *second], node("matvec", one, other))
            if kind_of(one) == "matvec":
                matrix, inner = one.operands
                if inner == node("matvec", Data(matrix.array.T), other):
                    u = v = inner
                    break
        return _scaled([*first, *second], node("total", algebra.multiply(u, v)))

    def _factored(self, vector: Expr) -> tuple[list[Expr], Expr]:
        """The numbers that multiply a vector, and the rest."""
        if kind_of(vector) == "negate":
            factors, rest = self._factored(vector.operands[0])
            return [-algebra.ONE, *factors], rest
        if kind_of(vector) == "multiply":
            for factor, other in (vector.operands, vector.operands[::-1]):
                if not self.shapes[factor]:
                    factors, rest = self._factored(other)
                    return [factor, *factors], rest
        return [], vector


def _scaled(factors: list[Expr], rest: Expr) -> Expr:
    return algebra.multiply(algebra.product(factors), rest) if factors else rest
