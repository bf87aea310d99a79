"""What the interpreter and the array functions share: shapes, products, and the values of constant parts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from solvers.formula.arrays.matrices import NotLinear, Products
from solvers.formula.arrays.nodes import Data, Shapes, Unknowns, exactly, kind_of
from solvers.formula.arrays.scope import Allowance, Scope, described
from solvers.formula.arrays.tape import lay_out
from solvers.formula.errors import Place, Refusal, shortened
from solvers.formula.expression import Operation
from solvers.formula.max_over import MaxOver
from solvers.formula.reading.tree import Node


class Builder:
    def __init__(self, scope: Scope, text: str) -> None:
        self.scope, self.text = scope, text
        self.shapes, self.allowance = Shapes(), Allowance(scope)
        self.products = Products(self.shapes)
        self.notices: list[str] = []

    def typed(self, place: Place) -> str:
        return f"'{shortened(self.text[place.start : place.end])}'"

    def is_a(self, place: Place, expression: Expr) -> str:
        return f"{self.typed(place)} is {described(self.shapes[expression])}"

    def is_fixed(self, expression: Expr) -> bool:
        names = {each.name for each in expression.free_symbols}
        return names <= self.scope.fixed.keys() and not expression.has(Unknowns, MaxOver)

    def value(self, expression: Expr) -> NDArray[np.float64]:
        """That of an expression that is fixed."""
        if isinstance(expression, Data):
            return expression.array
        if len(self.shapes[expression]) < 2:
            tape = lay_out(expression, (), self.scope.fixed)
            return np.asarray(tape.steps[tape.result].data)
        assert isinstance(expression, Operation)
        operands = [self.value(operand)[()] for operand in expression.operands]
        makers: dict[str, Any] = {"diagonal": np.diag, "outer": np.outer, "compose": np.matmul}
        with np.errstate(all="ignore"):
            return (makers.get(expression.name) or expression.primitive.array)(*operands)

    def data(self, value: NDArray[Any], place: Place) -> Expr:
        """A single entry is a number, and a single column or row a vector."""
        if not np.isfinite(value).all():
            raise Refusal(f"{self.typed(place)} has an entry with no finite value.", place)
        return exactly(value.item()) if value.size == 1 else Data(np.squeeze(value).astype(float, copy=False))

    def settled(self, expression: Expr, place: Place) -> Expr:
        """A matrix without unknowns is worked out at once."""
        shape = self.shapes[expression]
        if not shape or not kind_of(expression):
            return expression
        if len(shape) == 1:
            self.allowance.claim(shape, place)
        elif self.is_fixed(expression):
            self.allowance.claim(shape, place)
            return self.data(self.value(expression), place)
        return expression

    def whole(self, expression: Expr, place: Place, reason: str) -> int:
        if self.shapes[expression] or not self.is_fixed(expression) or not float(self.value(expression)).is_integer():
            raise Refusal(reason, place)
        return int(self.value(expression))

    def times(self, matrix: Expr, vector: Expr, place: Node) -> Expr:
        try:
            return self.products.times(matrix, vector)
        except NotLinear:
            reason = "A matrix that holds an unknown can only be a sum of multiples of matrices, as in A + t eye(3)."
            raise Refusal(reason, place) from None
