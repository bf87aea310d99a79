"""From the syntax tree to the expression, where names may be vectors and matrices."""

import re
from dataclasses import replace

import numpy as np
import sympy
from sympy import Expr

from solvers.formula import algebra
from solvers.formula.arrays import reductions
from solvers.formula.arrays.builder import Builder
from solvers.formula.arrays.entries import Entries
from solvers.formula.arrays.makers import MAKERS, is_a_table, listed, made
from solvers.formula.arrays.nodes import Data, ShapesDiffer, Unknowns, entry_names, exactly, has_arrays, node
from solvers.formula.arrays.scope import Scope
from solvers.formula.errors import Refusal
from solvers.formula.expression import symbol
from solvers.formula.limits import MAX_WRITTEN_OUT
from solvers.formula.meaning import Interpreter
from solvers.formula.names import stem_and_subscript
from solvers.formula.reading.tree import Kind, Node

_ENTRYWISE = re.compile(r"\.\*|[⊙∘]|\\odot|\\circ")
_INNER = re.compile(r"[@·⋅∙•]|\\cdot")
_FROM_ZERO = re.compile(r"\w\[\s*(?:0\s*\]|[-0-9 ]*:|-)")


class ArrayInterpreter(Interpreter):
    """A vector is a column, unless it was transposed. That matters only to a product."""

    def __init__(self, scope: Scope, text: str) -> None:
        super().__init__()
        self.scope, self.builder = scope, Builder(scope, text)
        self.shapes, self.notices = self.builder.shapes, self.builder.notices
        self._meant: dict[Node, Expr] = {}
        self._rows: set[Node] = set()
        self._labels: dict[Node, tuple[Kind, str]] = {}

    def shown(self, tree: Node) -> Node:
        """The tree with its arrays and its products marked as what they turned out to be."""
        kind, text = self._labels.get(tree, (tree.kind, tree.text))
        return replace(tree, kind=kind, text=text, children=tuple(map(self.shown, tree.children)))

    def is_row(self, place: Node) -> bool:
        return place in self._rows

    def _meaning(self, place: Node) -> Expr:
        try:
            result, is_row = self._of_arrays(place)
            shape = self.shapes[result]
        except ShapesDiffer:
            raise self._misfit(place) from None
        if is_row is None:  # entry by entry
            vectors = [child for child in place.children if child in self._meant and self.shapes[self._meant[child]]]
            is_row = bool(vectors) and all(map(self.is_row, vectors))
        if is_row and len(shape) == 1:
            self._rows.add(place)
        is_new = place.kind != "brackets" or len(place.children) > 1
        result = self._meant[place] = (
            self.builder.settled(reductions.with_plain_norms(result), place) if is_new else result
        )
        return result

    def _of_arrays(self, place: Node) -> tuple[Expr, bool | None]:
        """The expression, and whether it is a row; None if that is as its operands are."""
        children, builder = place.children, self.builder
        match place.kind, place.text:
            case "name", _:
                return self._name(place), place in self._rows
            case "times", _:
                left, right = children
                return self._product(place, builder.text[left.end : right.start])
            case "brackets", _ if len(children) > 1 or is_a_table(place):
                self._labels[place] = "matrix", ""
                return listed(builder, place, [self.expression(child) for child in children])
            case "call", "dot":
                return self._product(place, "@")
            case "call", "multiply":
                return self._product(place, ".*")
            case "call", "transpose":
                return self._transposed(place)
            case "call", name if name in MAKERS:
                return made(builder, place, [self.expression(child) for child in children])
            case "call", "norm":
                return self._norm(place), False
            case "call", name if len(children) == 1 and (name in reductions.OF_ONE_VECTOR or name[0] in "[("):
                return self._of_vector(place), None
        result = super()._meaning(place)
        if place.kind in ("power", "over"):
            self._check_entrywise(place)
        return result, None

    def _symbol(self, name: str, place: Node) -> Expr:
        scope, (stem, subscript) = self.scope, stem_and_subscript(name)
        if name in scope.arrays or name in scope.vectors:
            self.names.add(name)
            self._labels[place] = "array", name
            if name in scope.vectors:
                return Unknowns(name, scope.sizes[name])
            self._rows |= {place} if len(scope.arrays[name]) == 1 else set()
            return Data(np.squeeze(scope.arrays[name]))
        if subscript.isdecimal() and name not in scope.numbers and name not in scope.sizes:
            if stem in scope.arrays or stem in scope.vectors:
                return self._entry(stem, int(subscript), place)
            if self._bound and np.ndim(scope.arrays.get(stem.upper(), 0)) == 2:  # aᵢ is a row of A, stood upright
                return self._entry(stem.upper(), int(subscript), place)
        return super()._symbol(name, place)

    def _entry(self, name: str, number: int, place: Node) -> Expr:
        """Of a matrix, a row."""
        text, array = self.builder.text, self.scope.arrays.get(name)
        if text[place.end - 1] == "]":
            is_numpy = bool(_FROM_ZERO.search(text))
            number += is_numpy
            how = "from 0, as in NumPy" if is_numpy else "from 1, unless the formula has a [0] or a slice"
            self.notices.append(f"Square brackets count the entries of {name} {how}.")
            if not self._bound:
                self._labels[place] = "name", f"{name}{number}"
        size = self.scope.sizes[name] if array is None else len(array := np.squeeze(array))
        if not 1 <= number <= size:
            raise Refusal(f"There is no {name}{number}: the entries of {name} are {name}1 to {name}{size}.", place)
        self.names.add(name)
        if array is None:
            return symbol(entry_names(name, size)[number - 1])
        self._rows |= {place} if array.ndim == 2 and place.text.startswith(name) else set()
        return Data(array[number - 1]) if array.ndim == 2 else exactly(array[number - 1])

    def _transposed(self, place: Node) -> tuple[Expr, bool]:
        operand = self.expression(child := place.children[0])
        if not self.shapes[operand]:
            self._wants_a_vector(operand, None)
        is_matrix = len(self.shapes[operand]) == 2
        return self.builder.products.transposed(operand) if is_matrix else operand, not self.is_row(child)

    def _product(self, place: Node, sign: str) -> tuple[Expr, bool | None]:
        builder, (left, right) = self.builder, place.children
        u, v = self.expression(left), self.expression(right)
        first, second = self.shapes[u], self.shapes[v]
        is_inner, is_entrywise = bool(_INNER.search(sign)), bool(_ENTRYWISE.search(sign))
        if not (first and second):
            return self._multiple(place, u, v, sign), None
        are_vectors = len(first) == len(second) == 1
        if is_entrywise or (are_vectors and not is_inner and self.is_row(left) == self.is_row(right)):
            if not is_entrywise:
                advice = "For the inner product, transpose the first, as in c'x."
                self.notices.append(f"{builder.typed(place)} is multiplied entry by entry. {advice}")
            self._labels[place] = "times", "entrywise"
            return algebra.multiply(u, v), None
        if are_vectors and not is_inner and self.is_row(right):
            return node("outer", u, v), False
        if len(first) < len(second) and not (is_inner or self.is_row(left)):
            advice = "To multiply from the left, transpose it; to scale entries, put the matrix product in brackets."
            raise Refusal(f"{builder.is_a(left, u)}, and stands before a matrix. {advice}", place)
        if first[-1] != second[0]:
            reason = (
                f"{builder.is_a(left, u)}, but {builder.is_a(right, v)}: {first[-1]:,} and {second[0]:,} must agree."
            )
            raise Refusal(f"The shapes do not fit this product. {reason}", place)
        self._labels[place] = "times", "inner" if len(first) == 1 and not self.is_row(left) else ""
        if are_vectors:
            return builder.products.dot(u, v), False
        if len(first) == 1:
            return builder.times(builder.products.transposed(v), u, place), True
        return node("compose", u, v) if len(second) == 2 else builder.times(u, v, place), False

    def _multiple(self, place: Node, u: Expr, v: Expr, sign: str) -> Expr:
        """One factor is a number, or both are."""
        left, (first, second) = place.children[0], (self.shapes[u], self.shapes[v])
        is_inner, is_transposed = bool(_INNER.search(sign)), _ends_transposed(left)
        if _ENTRYWISE.search(sign):
            if first or second:
                self._may_be_a_vector(v if first else u, (first or second)[0])
        elif first and (len(first) == 2 or self.is_row(left) or is_inner):
            self._wants_a_vector(v, first[-1])
        elif second and (is_transposed or "@" in sign):
            self._wants_a_vector(u, second[0])
            if len(second) == 1 and is_transposed and u.is_Rational:  # 1ᵀx
                return algebra.multiply(u, node("total", v))
        return algebra.multiply(u, v)

    def _wants_a_vector(self, number: Expr, size: int | None) -> None:
        """A number stands where a vector would be usual. `inference` learns from that."""

    def _may_be_a_vector(self, number: Expr, size: int) -> None:
        """A number stands where a vector would do as well."""

    def _not_a_vector(self, call: Node, number: Expr) -> Expr:
        """A function of a vector is given a number. It may be a vector of one entry, or an unknown of no known size."""
        known = {*self.scope.numbers, *self.scope.sizes}
        loose = sorted(each.name for each in number.free_symbols if each.name not in known)
        if call.text in ("sum", "mean", "max", "min", "prod", "logsumexp") and (has_arrays(number) or not loose):
            return number
        mend = f' Give its size, as in "shapes": {{"{loose[0]}": 20}}.' if loose else ""
        raise Refusal(f"{self.builder.is_a(call.children[0], number)}, but a vector is needed here.{mend}", call)

    def _of_vector(self, call: Node) -> Expr:
        vector = self.expression(call.children[0])
        if len(shape := self.shapes[vector]) == 2:
            raise Refusal(f"{self.builder.is_a(call.children[0], vector)}, but a vector is needed here.", call)
        if not shape:
            return self._not_a_vector(call, vector)
        if call.text in ("sum", "prod", "max", "min"):
            self._labels[call] = "reduction", call.text
        return (reductions.part if call.text[0] in "[(" else reductions.of_vector)(self.builder, call, vector)

    def _norm(self, call: Node) -> Expr:
        first, *others = call.children
        array = self.expression(first)
        order = next((sympy.oo if each.kind == "infinity" else self.expression(each) for each in others), algebra.TWO)
        if order is not sympy.oo:
            if self.shapes[order] or not self.builder.is_fixed(order) or not self.builder.value(order) > 0:
                raise Refusal("The order of a norm must be a number above 0, such as 1, 2 or inf.", others[0])
            order = order if order.is_Rational else exactly(float(self.builder.value(order)))
        if len(self.shapes[array]) == 2:
            if order != algebra.TWO or not isinstance(array, Data):
                raise Refusal("Of a matrix there is only the 2-norm, and the matrix must be constant.", call)
            self.notices += ["The norm of a matrix is read as its largest singular value."] * (not others)
            return self.builder.data(np.asarray(np.linalg.norm(array.array, 2)), call)
        if not self.shapes[array]:
            self._wants_a_vector(array, None)
            return self._size_of_number(call, array)
        return reductions.norm(array, order)

    def _size_of_number(self, call: Node, number: Expr) -> Expr:
        if number.free_symbols and not has_arrays(number):
            self.notices.append(f"{self.builder.is_a(call.children[0], number)}, so its norm is its absolute value.")
        return algebra.apply("abs", number)

    def _check_entrywise(self, place: Node) -> None:
        """For a matrix, ^ and / mean other things on paper."""
        left, right = place.children
        matrix = left if place.kind == "power" else right
        sign = self.builder.text[left.end : right.start]
        if len(self.shapes[self._meant[matrix]]) == 2 and "." not in sign and "**" not in sign:
            mend = "write A*A for a square, or A.^2" if place.kind == "power" else "write ./"
            raise Refusal(f"Powers and inverses of matrices are not available: {mend} to go entry by entry.", place)

    def _misfit(self, place: Node) -> Refusal:
        """Name two operands whose shapes differ."""
        found: dict[tuple[int, ...], str] = {}
        waiting = list(place.children)
        while waiting:
            child = waiting.pop(0)
            if child not in self._meant or child.kind == "negative":
                waiting[:0] = child.children
            elif shape := self.shapes[self._meant[child]]:
                found.setdefault(shape, self.builder.is_a(child, self._meant[child]))
        return Refusal(
            f"The shapes do not fit: {', but '.join(list(found.values())[:2]) or 'the terms differ'}.", place
        )

    def _whole(self, place: Node, reason: str) -> int:
        return self.builder.whole(self.expression(place), place, reason)

    def _max_over(self, place: Node) -> Expr:
        """Its search is made for numbers, so the term is written out."""
        over, entries = super()._max_over(place), Entries()
        low, high = over.operands[:2]
        if any(self.shapes[each] for each in (over.term, low, high)) or entries.operations(over) > MAX_WRITTEN_OUT:
            raise Refusal("The term of a max_over must be one number, made from small arrays.", place)
        return over.of(entries.written_out(over.term), over.index_name, *map(entries.written_out, (low, high)))


def _ends_transposed(factor: Node) -> bool:
    """As ½ x' does."""
    factor = factor.unwrapped()
    return _ends_transposed(factor.children[-1]) if factor.kind in ("times", "negative") else factor.text == "transpose"
