"""A step of a tape as a weighted sum of other steps, or as a quadratic. The arithmetic is exact."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from solvers.formula import Function

ONE = -1  # stands for the constant 1, both among the steps of a sum and among the unknowns of a quadratic
MOST_PRODUCTS = 20_000

Terms = dict[int, Fraction]  # the weight of each step
Quadratic = dict[tuple[int, int], Fraction]  # the coefficient of xᵢxⱼ, for i ≤ j


class Algebra:
    def __init__(self, function: Function) -> None:
        self.function = function
        self._terms: dict[int, Terms] = {}
        self._quadratics: dict[int, Quadratic | None] = {}
        self._products = 0

    @cached_property
    def steps(self) -> Sequence[Any]:
        return self.function.tape.steps

    def number(self, position: int) -> Fraction | None:
        """The value of a step that does not vary."""
        if self.function.varies[position] or not math.isfinite(value := self.function.constant_parts[position]):
            return None
        return Fraction(value)

    def terms(self, position: int) -> Terms:
        """With sums and multiples undone. Equal parts share a step, so they merge, and may cancel."""
        if position not in self._terms:
            self._terms[position] = self._split(position)
        return self._terms[position]

    def _split(self, position: int) -> Terms:
        if (number := self.number(position)) is not None:
            return {ONE: number}
        kind, operands = self.steps[position][:2]
        if kind in ("add", "negate"):
            return self._merged((operand, Fraction(1 if kind == "add" else -1)) for operand in operands)
        if kind == "multiply":
            for factor, other in (operands, operands[::-1]):
                if (number := self.number(factor)) is not None:
                    return self._merged([(other, number)])
        if kind == "divide" and (number := self.number(operands[1])):
            return self._merged([(operands[0], 1 / number)])
        if kind == "power" and self.number(operands[1]) == 1:
            return self.terms(operands[0])
        return {position: Fraction(1)}

    def _merged(self, parts: Iterable[tuple[int, Fraction]]) -> Terms:
        return combined((self.terms(part), factor) for part, factor in parts)

    def as_power(self, position: int) -> tuple[int, Fraction] | None:
        """The base and the exponent, if the step is a fixed power."""
        kind, operands = self.steps[position][:2]
        if kind == "sqrt":
            return operands[0], Fraction(1, 2)
        if kind == "multiply" and operands[0] == operands[1]:
            return operands[0], Fraction(2)
        if kind in ("power", "odd_power") and (exponent := self.number(operands[1])) is not None:
            return operands[0], exponent
        return None

    def quadratic(self, terms: Terms) -> Quadratic | None:
        """None if the sum is no polynomial of degree 2 or less, or is too long to multiply out."""
        total: Quadratic = defaultdict(Fraction)
        for term, weight in terms.items():
            if term not in self._quadratics:
                self._quadratics[term] = self._expanded(term)
            if (part := self._quadratics[term]) is None:
                return None
            for pair, coefficient in part.items():
                total[pair] += weight * coefficient
        return total

    def _expanded(self, term: int) -> Quadratic | None:
        if term < len(self.function.variables):
            return {(ONE, term): Fraction(1)}
        kind, operands = self.steps[term][:2]
        if (power := self.as_power(term)) and power[1] == 2:
            operands = (power[0], power[0])
        elif kind != "multiply":
            return None
        left, right = map(self.terms, operands)
        self._products += len(left) * len(right)
        if max([*left, *right], default=ONE) >= len(self.function.variables) or self._products > MOST_PRODUCTS:
            return None
        product: Quadratic = defaultdict(Fraction)
        for i, a in left.items():
            for j, b in right.items():
                product[min(i, j), max(i, j)] += a * b
        return product


def combined(parts: Iterable[tuple[Terms, Fraction]]) -> Terms:
    """The sum of each part times its factor, less the terms that cancel."""
    total: Terms = defaultdict(Fraction)
    for terms, factor in parts:
        for term, weight in terms.items():
            total[term] += factor * weight
    return {term: weight for term, weight in total.items() if weight}


def is_semidefinite(form: Quadratic) -> bool:
    """Whether Σ cᵢⱼxᵢxⱼ is never negative, by completing one square after another."""
    rows: dict[int, Terms] = defaultdict(lambda: defaultdict(Fraction))
    for (i, j), coefficient in form.items():
        rows[i][j] += coefficient
        rows[j][i] += coefficient
    work = 0
    for i in sorted(rows, reverse=True):
        pivot, rest = rows[i][i], {j: entry for j, entry in rows[i].items() if j < i and entry}
        work += len(rest) ** 2
        if pivot < 0 or (rest and not pivot) or work > MOST_PRODUCTS:
            return False
        for j, a in rest.items():
            for k, b in rest.items():
                rows[j][k] -= a * b / pivot
    return True
