"""From the syntax tree to the expression: write out sums, resolve subscripts, and keep to the limits."""

import math
import re
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy import Expr

from solvers.formula import algebra
from solvers.formula.errors import Refusal, shortened
from solvers.formula.expression import Operation, symbol
from solvers.formula.limits import MAX_NAMES, MAX_OPERATION_DEPTH, MAX_OPERATIONS, MAX_OVER_WEIGHT, MAX_TERMS
from solvers.formula.max_over import MaxOver, index_symbol
from solvers.formula.names import stem_and_subscript, subscripted
from solvers.formula.reading.tree import Node, too_deep

_CONSTANTS = {"e": sympy.E, "pi": sympy.pi}
_SUBSCRIPT_WITH_INDEX = re.compile(r"([0-9]{0,6})([^\W\d_]+)([+-][0-9]{1,6})?")
_LARGEST_FACTORIAL = 170  # the last that a float can hold


class Interpreter:
    """Gives the expressions of one formula's nodes, and collects the names that they use."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.indices: set[str] = set()
        self.ranged: set[str] = set()  # the indices of max_over
        self.notices: list[str] = []
        self._bound: dict[str, int] = {}
        self._ranging: str | None = None  # the index of the max_over whose term is being read
        self._terms = 0
        self._visits = 0
        self._measures: dict[Expr, tuple[int, int]] = {}

    def expression(self, node: Node) -> Expr:
        self._visits += 1
        result = self._meaning(node)
        size, depth = self._measure(result)
        if depth > MAX_OPERATION_DEPTH:
            raise too_deep(node)
        if max(size, self._visits) > MAX_OPERATIONS:
            raise Refusal(f"Written out, the formula is too long: the limit is {MAX_OPERATIONS:,} operations.", node)
        return result

    def shown(self, tree: Node) -> Node:
        """The tree to typeset."""
        return tree

    def _measure(self, expression: Expr) -> tuple[int, int]:
        """The size and the depth of a tree."""
        if not isinstance(expression, Operation):
            return 1, 1
        if (measure := self._measures.get(expression)) is None:
            sizes, depths = zip(*map(self._measure, expression.operands), strict=True)
            size, depth = self._measure(expression.term) if isinstance(expression, MaxOver) else (0, 0)
            measure = self._measures[expression] = 1 + sum(sizes) + MAX_OVER_WEIGHT * size, 1 + max(depth, *depths)
        return measure

    def _meaning(self, node: Node) -> Expr:
        children = map(self.expression, node.children)
        match node.kind:
            case "number":
                return _number(node)
            case "name":
                return self._name(node)
            case "brackets" if len(node.children) == 1:
                return next(children)
            case "sum":
                return algebra.add(*children)
            case "negative":
                return algebra.negate(*children)
            case "times":
                return algebra.multiply(*children)
            case "over":
                return algebra.divide(*children)
            case "power":
                return algebra.power(*children)
            case "call":
                return self._call(node)
            case "series":
                return self._max_over(node) if node.text == "max_over" else self._series(node)
            case "cases":
                return self._cases(node)
            case "restriction":
                return algebra.choose(self._condition(node.children[0]), algebra.ONE, sympy.nan)
            case _ if node.is_condition:
                return self._condition(node)
        raise Refusal(_misplaced(node), node)

    def _name(self, node: Node) -> Expr:
        name = node.text
        if name in self._bound:
            return sympy.Integer(self._bound[name])
        if name == self._ranging:
            return index_symbol(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        stem, subscript = stem_and_subscript(name)
        match = _SUBSCRIPT_WITH_INDEX.fullmatch(subscript)
        if match and match[2] in self._bound:
            number = int(match[1] or 1) * self._bound[match[2]] + int(match[3] or 0)
            if number < 0:
                raise Refusal(f"This subscript comes to {number}. Start the index later.", node)
            name = subscripted(stem, str(number))
        elif "+" in name or "-" in name:
            raise Refusal("A subscript can be computed only from the index of a sum around it.", node)
        return self._symbol(name, node)

    def _symbol(self, name: str, node: Node) -> Expr:
        self.names.add(name)
        if len(self.names) > MAX_NAMES:
            raise Refusal(f"There are too many names: the limit is {MAX_NAMES}.", node)
        return symbol(name)

    def _call(self, node: Node) -> Expr:
        first, *others = node.children
        match node.text:
            case "range":
                raise Refusal("range belongs in a sum, as in sum(x^k for k in range(1, 6)).", node)
            case "factorial":
                number = self._whole(first, "A factorial needs a whole number, or the index of a sum.")
                if not 0 <= number <= _LARGEST_FACTORIAL:
                    raise Refusal(f"A factorial needs a number from 0 to {_LARGEST_FACTORIAL}.", node)
                return sympy.Integer(math.factorial(number))
            case "norm" if first.items():
                order = [sympy.oo if other.kind == "infinity" else self.expression(other) for other in others]
                if order and order[0].is_Rational and order[0] <= 0:
                    raise Refusal("The order of a norm must be above 0, such as 1, 2 or inf.", others[0])
                return algebra.norm([self.expression(entry) for entry in first.items()], *order)
            case "abs" if first.is_condition:
                raise Refusal("These bars enclose a condition. To join conditions, write 'or'.", node)
        return algebra.apply(node.text, *map(self.expression, node.children))

    def _series(self, node: Node) -> Expr:
        term, index, *ends = node.children
        first, last = (self._whole(end, f"The limits of a {node.text} must be whole numbers.") for end in ends)
        if last < first and not self._bound:
            raise Refusal(f"This {node.text} has no terms: its index ends before it starts. Swap the limits.", node)
        self._terms += max(last - first + 1, 0)
        if self._terms > MAX_TERMS:
            raise Refusal(f"The sums and products have too many terms: the limit is {MAX_TERMS:,} in all.", node)
        self.indices.add(index.text)
        outer, terms = self._bound, []
        for number in range(first, last + 1):
            self._bound = outer | {index.text: number}
            terms.append(self.expression(term))
        self._bound = outer
        return algebra.add(*terms) if node.text == "sum" else algebra.product(terms)

    def _max_over(self, node: Node) -> Expr:
        term, index, *ends = node.children
        if self._ranging:
            raise Refusal("One max_over cannot be inside another. List the points of one of them in a max.", node)
        low, high = map(self.expression, ends)
        if low.is_Rational and high.is_Rational and high < low:
            raise Refusal("This max_over has no points: its interval ends before it starts. Swap the limits.", node)
        self.ranged.add(index.text)
        outer, self._ranging = self._bound, index.text
        self._bound = {name: number for name, number in outer.items() if name != index.text}
        meant = self.expression(term)
        self._bound, self._ranging = outer, None
        return MaxOver.of(meant, index.text, low, high)

    def _whole(self, node: Node, reason: str) -> int:
        number = self.expression(node)
        if not number.is_Integer:
            raise Refusal(reason, node)
        return int(number)

    def _cases(self, node: Node) -> Expr:
        values = [self.expression(value) for value in node.children[::2]]
        conditions = [self._condition(condition) for condition in node.children[1::2]]
        result = sympy.nan
        for value, condition in zip(reversed(values), reversed(conditions), strict=True):
            result = self._shallow(algebra.choose(condition, value, result), node)
        return result

    def _condition(self, node: Node) -> Expr:
        node = node.unwrapped()
        match node.kind:
            case "truth":
                return algebra.ONE if node.text == "true" else algebra.ZERO
            case "not":
                return algebra.deny(self._condition(node.children[0]))
            case "relation":
                sides = [self.expression(side) for side in node.children]
                parts = list(map(algebra.compare, sides, node.text.split(), sides[1:]))
            case "and" | "or":
                parts = [self._condition(child) for child in node.children]
            case _:
                raise Refusal("A condition is needed here, such as x < 1.", node)
        # A later part is not looked at once an earlier one decides, so x > 0 and log(x) < 1 always has a value.
        result = parts.pop()
        for part in reversed(parts):
            outcomes = (algebra.ONE, result) if node.kind == "or" else (result, algebra.ZERO)
            result = self._shallow(algebra.choose(part, *outcomes), node)
        return result

    def _shallow(self, expression: Expr, node: Node) -> Expr:
        if self._measure(expression)[1] > MAX_OPERATION_DEPTH:
            raise too_deep(node)
        return expression


def _number(node: Node) -> Expr:
    """The exact fraction that the digits stand for."""
    digits, _, exponent = node.text.lower().partition("e")
    size = abs(float(node.text))
    if len(digits) > 100 or len(exponent) > 4 or size == math.inf or (size < 1e-307 and float(digits) != 0):
        reason = f"The number {shortened(node.text)} is out of range: keep to 100 digits, and to 1e-307 ... 1e308."
        raise Refusal(reason, node)
    return _fraction(node.text)


@lru_cache(maxsize=1024)  # a sum's term is read once for each value of its index
def _fraction(digits: str) -> Expr:
    return sympy.Rational(*Fraction(digits).as_integer_ratio())


def _misplaced(node: Node) -> str:
    if node.kind == "infinity":
        return "A formula can hold only finite numbers. Write a large number instead."
    if node.kind == "comprehension":
        return "'for' belongs in a sum or a product, as in sum(x^k for k in range(1, 6))."
    if not node.children:
        return "These brackets are empty. Put a term in them, or remove them."
    return "A list with commas belongs only alone in a function such as max or norm. For a decimal, write a point."
