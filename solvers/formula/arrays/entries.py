"""One entry of a vector as a formula of its own, and a whole formula written out in numbers."""

import math

import numpy as np
from sympy import Expr, preorder_traversal

from solvers.formula import algebra
from solvers.formula.arrays.nodes import Data, Shapes, Unknowns, entry_names, exactly, node
from solvers.formula.expression import Operation, operation, symbol
from solvers.formula.max_over import MaxOver


class Entries:
    def __init__(self) -> None:
        self.shapes = Shapes()
        self._written: dict[Expr, Expr] = {}

    def entry(self, vector: Expr, place: int) -> Expr:
        """It takes only its own row of a matrix, so it costs that much less. Places count from 0."""
        if not self.shapes[vector]:
            return vector
        if isinstance(vector, Data):
            return exactly(vector.array[place])
        if isinstance(vector, Unknowns):
            return symbol(entry_names(vector.name, vector.size)[place])
        match vector.name, vector.operands:
            case "matvec", (matrix, operand):
                return node("matvec", Data(matrix.array[place]), operand)
            case "take", (operand, places):
                return self.entry(operand, int(places.array[place]))
            case "join", parts:
                for part in parts:
                    if place < self.shapes.size(part):
                        return self.entry(part, place)
                    place -= self.shapes.size(part)
        return operation(vector.name, *(self.entry(operand, place) for operand in vector.operands))

    def written_out(self, number: Expr) -> Expr:
        """The same number, from the primitives alone."""
        if not isinstance(number, Operation) or isinstance(number, MaxOver):
            return number
        if number not in self._written:
            self._written[number] = self._spelt(number)
        return self._written[number]

    def _spelt(self, number: Operation) -> Expr:
        def at(vector: Expr, place: int) -> Expr:
            return self.written_out(self.entry(vector, place))

        match number.name, number.operands:
            case "matvec", (row, vector):
                places = np.flatnonzero(row.array).tolist()
                return algebra.add(*(operation("multiply", exactly(row.array[i]), at(vector, i)) for i in places))
            case "take", (vector, places):
                return at(vector, int(places.array))
            case "total" | "largest" | "length", (vector,):
                entries = [at(vector, place) for place in range(self.shapes.size(vector))]
                if number.name == "largest":
                    return operation("max", *entries)
                return algebra.add(*entries) if number.name == "total" else algebra.norm(entries)
        return operation(number.name, *map(self.written_out, number.operands))

    def operations(self, expression: Expr) -> int:
        """At most how many there are once it is written out."""
        parts = {part for part in preorder_traversal(expression) if isinstance(part, Data | Unknowns | Operation)}
        return sum(math.prod(self.shapes[part]) * (1 + isinstance(part, Data)) for part in parts)
