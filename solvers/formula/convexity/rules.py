"""The rules of composition, as in Boyd and Vandenberghe, Convex Optimization, section 3.2.

Each question is "is sign × this step convex?", so that one rule serves convex and concave alike. Interval arithmetic
gives the range of each inner part, on which the outer function must bend and rise the right way.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.algebra import add, multiply
from solvers.formula.convexity.hessian import hessian_is_semidefinite
from solvers.formula.convexity.terms import ONE, Algebra, Terms, is_semidefinite
from solvers.formula.intervals import Interval
from solvers.formula.intervals.enclosure import enclose_steps
from solvers.formula.intervals.functions import LIBRARY
from solvers.formula.intervals.jets import SMOOTH, Jet
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import tape_of

MOST_HESSIANS = 8
CONVEX_OR_CONCAVE = {"exp": 1, "cosh": 1, "abs": 1, "log": -1, "log2": -1, "log10": -1, "acosh": -1}


class Outer(NamedTuple):
    """A function of one variable, on the range of its operand. 0 stands for "neither" or "not known"."""

    operand: int
    bend: int  # 1 if convex, −1 if concave
    trend: int  # 1 if it never falls, −1 if it never rises
    domain: tuple[float, float] = (-math.inf, math.inf)


class Prover(Algebra):
    def __init__(self, function: Function, box: Box) -> None:
        super().__init__(function)
        self._box, self._hessians = box, 0
        self._known: dict[tuple[int, int], bool] = {}

    def bends(self, position: int, sign: int) -> bool:
        """Is sign × the step convex?"""
        terms = {term: sign * weight for term, weight in self.terms(position).items() if term != ONE}
        doubtful = [term for term, weight in terms.items() if not self._term_bends(term, sign_of(weight))]
        return not doubtful or self._bend_together(terms, doubtful)

    def _term_bends(self, term: int, sign: int) -> bool:
        if (term, sign) not in self._known:
            kind, operands = self.steps[term][:2]
            if kind in ("max", "min"):
                holds = sign == (1 if kind == "max" else -1) and all(self.bends(each, sign) for each in operands)
            elif self._is_constant(term):
                holds = False  # a constant that has no value
            else:
                holds = kind == "name" or self._composes(term, sign) or (sign > 0 and self._is_known_convex(term))
            self._known[term, sign] = holds
        return self._known[term, sign]

    def _composes(self, term: int, sign: int) -> bool:
        """A convex function of an affine one; a rising convex one of a convex one; a falling one of a concave one."""
        outer = self._outer(term)
        if outer is None or outer.bend != sign:
            return False
        if self._is_affine(outer.operand):
            return True
        inner, reach = sign * outer.trend, self._range(outer.operand)
        # The points where the whole has a value must form a convex set too.
        keeps_domain = np.all(reach.low >= outer.domain[0] if inner > 0 else reach.high <= outer.domain[1])
        return bool(inner and keeps_domain and self.bends(outer.operand, inner))

    def _is_constant(self, position: int) -> bool:
        return not self.function.varies[position]

    def _is_affine(self, position: int) -> bool:
        return max(self.terms(position), default=ONE) < len(self.function.variables)

    def _summands(self, position: int) -> Terms:
        return self.terms(position)

    def _outer(self, term: int) -> Outer | None:
        kind, operands = self.steps[term][:2]
        if power := self.as_power(term):
            return self._power(*power, is_odd=kind == "odd_power")
        if kind == "divide" and (top := self.number(operands[0])):
            outer = self._power(operands[1], Fraction(-1))
            return outer and outer._replace(bend=sign_of(top) * outer.bend, trend=sign_of(top) * outer.trend)
        if kind == "power" and (base := self.number(operands[0])) and base > 0:
            return Outer(operands[1], 1, sign_of(base - 1))
        if kind != "abs" and kind not in ELEMENTARY:
            return None
        reach = self._range(operands[0])
        if kind == "abs":
            return Outer(operands[0], 1, side_of(reach))
        facts = ELEMENTARY[kind]
        if facts.shape == "tangent":  # its poles are the Hessian's business
            return None
        reach = reach.clipped(*facts.domain)
        bend = CONVEX_OR_CONCAVE.get(kind) or side_of(facts.curvature(LIBRARY, reach))
        trend = {"rising": 1, "falling": -1}.get(facts.shape) or side_of(facts.slope(LIBRARY, reach))
        return Outer(operands[0], bend, trend, facts.domain)

    def _power(self, base: int, p: Fraction, is_odd: bool = False) -> Outer | None:
        side, bend, trend = side_of(self._range(base)), sign_of(p * (p - 1)), sign_of(p)
        if p.denominator > 1 and not is_odd:
            return Outer(base, bend, trend, (0, math.inf))
        if p % 2 == 0 and not is_odd:
            return Outer(base, bend, side * trend) if side or p > 0 else None
        return Outer(base, side * bend, trend)

    def _is_known_convex(self, term: int) -> bool:
        """Norms and the logarithm of a sum of exponentials are convex, though their outer function is concave."""
        kind, operands = self.steps[term][:2]
        if kind in ("log", "log2", "log10"):
            parts = self._summands(operands[0])
            return all(weight > 0 for weight in parts.values()) and all(
                self.steps[part].kind == "exp" and self.bends(self.steps[part].operands[0], 1)
                for part in parts.keys() - {ONE}
            )
        if not (power := self.as_power(term)) or not 0 < power[1] < 1:
            return False
        parts, root = self._summands(power[0]), power[1]
        if root >= Fraction(1, 2) and (form := self.quadratic(parts)) is not None:
            return is_semidefinite(form)
        return all(weight > 0 and (part == ONE or self._is_entry(part, root)) for part, weight in parts.items())

    def _is_entry(self, part: int, root: Fraction) -> bool:
        """Is the part |u|^p, with |u| convex and p·root ≥ 1? Both exponents are floats, so 3 × ⅓ may just miss 1."""
        if not (power := self.as_power(part)) or float(power[1]) * float(root) < 1:
            return False
        base, side = power[0], side_of(self._range(power[0]))
        if power[1] % 2 == 0 and self.steps[part].kind != "odd_power":
            return self.bends(base, side or 1) and (side != 0 or self.bends(base, -1))
        return side > 0 and self.bends(base, 1)

    def _bend_together(self, terms: Terms, doubtful: list[int]) -> bool:
        """Terms that are not convex alone may be so in their sum with the other smooth ones, as xy in x² + xy + y²."""
        squares = {term: weight for term, weight in terms.items() if self.quadratic({term: weight}) is not None}
        if squares.keys() >= set(doubtful):
            form = self.quadratic(squares) or {}
            if is_semidefinite({pair: entry for pair, entry in form.items() if ONE not in pair}):
                return True
        names = set().union(*(self.steps[term].expression.free_symbols for term in doubtful))
        related = (term for term in terms if names & self.steps[term].expression.free_symbols)
        smooth = {term: terms[term] for term in related if np.all(self._jets[term].grade == SMOOTH)}
        if not smooth.keys() >= set(doubtful) or smooth.keys() <= squares.keys() or self._hessians >= MOST_HESSIANS:
            return False
        self._hessians += 1
        total = add(*(multiply(sympy.Rational(weight), self.steps[term].expression) for term, weight in smooth.items()))
        part = Function(tape_of(total, self.function.tape.names), self.function.constants)
        return hessian_is_semidefinite(part, self._box)

    @cached_property
    def _jets(self) -> list[Jet]:
        return enclose_steps(self.function, self._box.low[None], self._box.high[None], 0)

    def _range(self, position: int) -> Interval:
        return self._jets[position].value


def sign_of(number: Fraction) -> int:
    return (number > 0) - (number < 0)


def side_of(interval: Interval) -> int:
    """1 if no member is negative, −1 if none is positive, else 0."""
    return 1 if np.all(interval.low >= 0) else -1 if np.all(interval.high <= 0) else 0
