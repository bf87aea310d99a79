"""The problem with a new unknown for each operation that is not linear, so that f and the constraints are linear.

−x − y subject to xy ≤ 4 becomes −x − y subject to w ≤ 4, with the one term w = xy. The columns z are x, then these.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.convexity.terms import combined
from solvers.formula.expression import operation, symbol
from solvers.formula.intervals import Interval
from solvers.formula.intervals.enclosure import enclose_steps
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import tape_of
from solvers.numerics.proved_program import Rows
from solvers.problems import Optimization

Form = dict[int, Fraction]  # the exact weight of each column
ONE = -1  # stands for the column of the constant
CURVED = {*ELEMENTARY, "power", "odd_power", "divide"}
READ = {*CURVED, "add", "negate", "multiply", "abs", "max", "min"}  # inside the rest, a part may have no value


class Term(NamedTuple):
    """z[column] is this operation on other columns."""

    kind: str  # multiply, divide, abs, max, min; "curve", of one column; or "other", of x
    column: int
    operands: tuple[int, ...]
    function: Function  # of the operands


class Lifted:
    def __init__(self, problem: Optimization) -> None:
        given = [problem.objective, *(each.function for each in problem.constraints)]
        self.problem, self.functions = problem, [Function(each.tape, each.constants) for each in given]
        self.terms: list[Term] = []
        self.uses = [{place} for place in range(problem.size)]  # the unknowns that each column depends on
        self._sources: list[tuple[int, int]] = []  # of each new column: its function, and its step on that tape
        self._columns: dict[sympy.Expr, int] = {}
        self._sums: list[Form] = []  # each is 0
        self._domains: list[tuple[int, float, float]] = []
        self._divisors: list[int] = []
        self._made: dict[sympy.Expr, Function] = {}
        self.forms = [self._lift(index) for index in range(len(given))]
        self.width = len(self.uses)
        self.curved = [index for index, form in enumerate(self.forms) if max(form, default=ONE) >= problem.size]
        self.table = self._table(self.forms)  # a row for f and for each constraint, with the constant last
        self.sums = rows_of(self._table(self._sums), True)
        self.constraints = rows_of(self.table[1:], [each.equality for each in problem.constraints])

    @property
    def has_whole_values(self) -> bool:
        """Whether f is a sum of whole multiples of whole unknowns."""
        whole = {ONE, *self.problem.integer}
        return bool(self.problem.integer) and all(j in whole and w.denominator == 1 for j, w in self.forms[0].items())

    def ranges(self, box: Box, functions: Iterable[int]) -> tuple[Box | None, dict[int, Interval]]:
        """Of every column, or None if nothing in the box has a value; and of these functions, at least."""
        wanted = {*functions, *(index for index, _ in self._sources)}
        jets = {index: enclose_steps(self.functions[index], box.low[None], box.high[None], 0) for index in wanted}
        values = [jets[index][position].value for index, position in self._sources]
        low, high = np.hstack([box.low, *(v.low for v in values)]), np.hstack([box.high, *(v.high for v in values)])
        for column, least, most in self._domains:
            low[column], high[column] = max(low[column], least), min(high[column], most)
        is_empty = (low > high).any() or any(low[column] == high[column] == 0 for column in self._divisors)
        results = {index: jets[index][self.functions[index].tape.result].value for index in wanted}
        return None if is_empty else Box(low, high), results

    def _lift(self, index: int) -> Form:
        function, size = self.functions[index], self.problem.size
        steps, varies = function.tape.steps, function.varies
        needed = {function.tape.result}
        for position in range(function.tape.result, size - 1, -1):
            if position in needed and varies[position] and _is_read(function, position):
                needed.update(steps[position].operands)
        forms: dict[int, Form] = {}
        for position in sorted(needed):
            if position < size:
                forms[position] = {position: Fraction(1)}
            elif not varies[position] and math.isfinite(function.constant_parts[position]):
                forms[position] = {ONE: Fraction(function.constant_parts[position])}
            elif (weights := _linear_weights(function, position)) is not None:
                forms[position] = combined((forms[operand], weight) for operand, weight in weights)
            else:
                forms[position] = {self._term(index, position, forms): Fraction(1)}
        return forms[function.tape.result]

    def _term(self, index: int, position: int, forms: dict[int, Form]) -> int:
        function = self.functions[index]
        step, numbers = function.tape.steps[position], function.constant_parts
        if step.expression in self._columns:
            return self._columns[step.expression]
        if not (function.varies[position] and _is_read(function, position)):
            used = {each.name for each in step.expression.free_symbols}
            column = self._new(index, position, {j for j, name in enumerate(function.variables) if name in used})
            whole = Function(tape_of(step.expression, function.tape.names), function.constants)
            self.terms.append(Term("other", column, tuple(range(self.problem.size)), whole))
            return column
        is_curve = step.kind in CURVED | {"multiply"} and len({i for i in step.operands if function.varies[i]}) == 1
        moving = list(dict.fromkeys(i for i in step.operands if function.varies[i] or not is_curve))
        operands = tuple(self._column_of(index, i, forms[i]) for i in moving)
        names = {f"u{k}": i for k, i in enumerate(moving)}
        symbols = {i: symbol(name) for name, i in names.items()}
        body = operation(
            step.kind, *(symbols[i] if i in symbols else sympy.Rational(numbers[i]) for i in step.operands)
        )
        if body not in self._made:
            self._made[body] = Function(tape_of(body, tuple(names)), {})
        self._note_domain(step.kind, operands[-1], numbers[step.operands[-1]])
        column = self._new(index, position, set().union(*(self.uses[each] for each in operands)))
        self.terms.append(Term("curve" if is_curve else step.kind, column, operands, self._made[body]))
        return column

    def _note_domain(self, kind: str, operand: int, exponent: float) -> None:
        if kind in ELEMENTARY:
            self._domains.append((operand, *ELEMENTARY[kind].domain))
        elif kind == "power" and exponent % 1 > 0:
            self._domains.append((operand, 0.0, math.inf))
        if kind == "divide" or kind.startswith("log") or (kind.endswith("power") and exponent < 0):
            self._divisors.append(operand)

    def _column_of(self, index: int, position: int, form: Form) -> int:
        """An operand that is a sum gets a column of its own."""
        if list(form.values()) == [1] and ONE not in form:
            return next(iter(form))
        expression = self.functions[index].tape.steps[position].expression
        if expression not in self._columns:
            column = self._new(index, position, set().union(*(self.uses[j] for j in form if j != ONE)))
            self._sums.append(form | {column: Fraction(-1)})
        return self._columns[expression]

    def _new(self, index: int, position: int, uses: set[int]) -> int:
        self._sources.append((index, position))
        self.uses.append(uses)
        return self._columns.setdefault(self.functions[index].tape.steps[position].expression, len(self.uses) - 1)

    def _table(self, forms: list[Form]) -> Matrix:
        table = np.zeros((len(forms), self.width + 1))
        for row, form in zip(table, forms, strict=True):
            row[list(form)] = [float(weight) if abs(weight) < 1e300 else math.nan for weight in form.values()]
        return table


def rows_of(table: Matrix, are_equalities: bool | list[bool] | Vector) -> Rows:
    """Each row of the table, with its constant last, is at most 0; an equality is also at least 0."""
    both = np.vstack([table, -table[np.broadcast_to(np.array(are_equalities, dtype=bool), len(table))]])
    return Rows(both[:, :-1], -both[:, -1])


def _is_read(function: Function, position: int) -> bool:
    """Whether the step is relaxed from its operands. If not, it is bounded as a whole."""
    step = function.tape.steps[position]
    fixed = [function.constant_parts[i] for i in step.operands if not function.varies[i]]
    if step.kind in ("power", "odd_power"):
        return len(fixed) == 1 and math.isfinite(fixed[0]) and (fixed[0] > 0 or not function.varies[step.operands[1]])
    is_by_zero = step.kind == "divide" and function.constant_parts[step.operands[1]] == 0
    return step.kind in READ and all(map(math.isfinite, fixed)) and not is_by_zero


def _linear_weights(function: Function, position: int) -> list[tuple[int, Fraction]] | None:
    """If the step is a weighted sum of its operands."""
    if not (function.varies[position] and _is_read(function, position)):
        return None
    kind, operands = function.tape.steps[position][:2]
    if kind in ("add", "negate"):
        return [(each, Fraction(1 if kind == "add" else -1)) for each in operands]
    first, last = operands[0], operands[-1]
    if kind == "multiply" and not function.varies[first]:
        first, last = last, first
    if function.varies[last]:
        return None
    number = Fraction(function.constant_parts[last])
    if kind == "multiply" or (kind == "power" and number == 1):
        return [(first, number)]
    return [(first, 1 / number)] if kind == "divide" else None
