"""Which unknowns are vectors, from their use beside arrays.

A product leaves no doubt: in A x or c'x, x is a vector. A sum does, as in x - c and A x - b <= t. There a name is taken
for a vector if it is the only unknown, if it is summed or normed by itself somewhere, or if it looks like one.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from sympy import Expr

from solvers.common.errors import InputError
from solvers.formula.arrays.meaning import ArrayInterpreter
from solvers.formula.arrays.nodes import ARRAY_OPERATIONS, Unknowns, kind_of, node
from solvers.formula.arrays.scope import Scope
from solvers.formula.errors import Refusal
from solvers.formula.expression import Operation
from solvers.formula.limits import MAX_UNKNOWNS
from solvers.formula.names import stem_and_subscript
from solvers.formula.reading.tree import Node

USUAL_VECTORS = re.compile("[u-z]")
_SIDE_BY_SIDE = ("add", "max", "min", "less", "equal")


class _Found(Exception):
    """A size has been learnt, so the formulas must be read again."""


def infer_sizes(scope: Scope, statements: Sequence[tuple[str, Sequence[Node]]]) -> None:
    """Add to the scope's sizes, given each text with its trees. What cannot be read is left for the reading proper."""
    while True:
        with suppress(_Found):
            readers = [_Reader(scope, text) for text, _ in statements]
            for reader, (_, trees) in zip(readers, statements, strict=True):
                with suppress(Refusal):
                    for tree in trees:
                        reader.note_sums(reader.expression(tree))
            unknowns = {name for reader in readers for name in reader.names} - {*scope.numbers, *scope.arrays}
            alone = {name for reader in readers for name in reader.alone}
            for name, size, is_sum in (each for reader in readers for each in reader.beside):
                if name in alone or USUAL_VECTORS.fullmatch(name) or (is_sum and unknowns == {name}):
                    _learn(scope, [name], size)
            return


def _learn(scope: Scope, names: Sequence[str], size: int) -> None:
    if names and size > MAX_UNKNOWNS:
        raise InputError(f"{names[0]} would have {size:,} entries; the limit is {MAX_UNKNOWNS:,} unknowns.")
    if names:
        scope.sizes |= dict.fromkeys(names, size)
        raise _Found


class _Reader(ArrayInterpreter):
    def __init__(self, scope: Scope, text: str) -> None:
        super().__init__(scope, text)
        self.alone: set[str] = set()  # as in sum(s) and s's
        self.beside: list[tuple[str, int, bool]] = []  # a name, the size of a vector beside it, and whether in a sum

    def _wants_a_vector(self, number: Expr, size: int | None) -> None:
        names = self._candidates(number)
        if size is None:
            self.alone.update(names if len(names) == 1 else ())
        else:
            _learn(self.scope, list(filter(USUAL_VECTORS.fullmatch, names)) or names, size)

    def _may_be_a_vector(self, number: Expr, size: int) -> None:
        self.beside += [(name, size, False) for name in self._candidates(number)]

    def _not_a_vector(self, call: Node, number: Expr) -> Expr:
        self._wants_a_vector(number, None)
        return node("total", number)

    def _size_of_number(self, call: Node, number: Expr) -> Expr:
        return node("total", number)

    def note_sums(self, expression: Expr) -> None:
        for part in sorted(expression.atoms(Operation), key=lambda each: (self.shapes[each], each.name)):
            if part.name in _SIDE_BY_SIDE and len(shape := self.shapes[part]) == 1:
                vectors = [each for each in part.operands if self.shapes[each]]
                # In p t + q - y, with data t and y, q is one more number.
                if any(each.has(Unknowns) for each in vectors) or all(map(self.builder.is_fixed, vectors)):
                    numbers = [each for each in part.operands if not self.shapes[each]]
                    self.beside += [(name, shape[0], True) for each in numbers for name in self._candidates(each)]

    def _candidates(self, number: Expr) -> list[str]:
        """The names of no known size that would make this number a vector."""
        scope = self.scope
        if number.is_Symbol:
            name, stem = number.name, stem_and_subscript(number.name)[0]
            is_known = name in scope.numbers or name in scope.sizes or stem in scope.vectors or name == scope.moving
            return [] if is_known or name not in self.names else [name]
        if not isinstance(number, Operation) or kind_of(number) in (*ARRAY_OPERATIONS, "max_over"):
            return []
        found = [self._candidates(operand) for operand in number.operands]
        names = list(dict.fromkeys(name for each in found for name in each))
        if number.name == "multiply":  # in a u, a is the number
            return list(filter(USUAL_VECTORS.fullmatch, names)) or found[1] or found[0]
        return found[0] or found[1] if number.name in ("divide", "power") else names
