"""Read a formula, an equation, a constraint or a number."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, wraps
from itertools import pairwise
from types import MappingProxyType
from typing import Protocol, TypeVar

import numpy as np
import sympy
from numpy.typing import NDArray

from solvers.common.errors import InputError
from solvers.formula.arrays.function import functions_of
from solvers.formula.arrays.inference import infer_sizes
from solvers.formula.arrays.meaning import ArrayInterpreter
from solvers.formula.arrays.nodes import Shapes
from solvers.formula.arrays.scope import Scope, described
from solvers.formula.errors import FormulaError, Refusal, blaming, shortened
from solvers.formula.function import Function
from solvers.formula.latex import latex
from solvers.formula.limits import MAX_CONDITIONS
from solvers.formula.meaning import Interpreter
from solvers.formula.names import CONSTANTS, canonical_name, natural_order, stem_and_subscript
from solvers.formula.reading.ambiguity import is_numbered, lost_power
from solvers.formula.reading.lists import spelt_out
from solvers.formula.reading.parser import Reading, read
from solvers.formula.reading.tree import Node, branch, leaf
from solvers.formula.tape import tape_of

Parsed = TypeVar("Parsed", covariant=True)


class Parser(Protocol[Parsed]):
    def __call__(self, text: str, scope: Scope | None = None) -> Parsed: ...


@dataclass(frozen=True)
class Formula:
    text: str
    expression: sympy.Expr
    names: tuple[str, ...]  # the head's first, then the others in natural order
    head: tuple[str, ...] | None
    latex: str
    notices: tuple[str, ...]
    label: str | None = None  # the y of y = x^2
    scope: Scope | None = None  # if the experiment has arrays
    size: int = 1  # its number of entries

    def among(self, names: Sequence[str]) -> "Formula":
        """With the notices that fit a problem of these unknowns and constants."""
        needless = {lost_power(name) for name in self.names if is_numbered(name, names)}
        notices = [notice for notice in self.notices if notice not in needless]
        for name in sorted(CONSTANTS.intersection(names)):
            notices.append(f"In a formula {name} is always the mathematical constant. Give your {name} another name.")
        return self if tuple(notices) == self.notices else replace(self, notices=tuple(notices))

    def bind(self, variables: Sequence[str], constants: Mapping[str, float] = MappingProxyType({})) -> Function:
        """The function of these variables. It is compiled once, whatever the constants' values."""
        (function,) = self.bind_entries(variables, constants)
        return function

    def bind_entries(self, variables: Sequence[str], constants: Mapping[str, float]) -> tuple[Function, ...]:
        """A function for each entry. The variables list the entries of a vector, and the constants are numbers."""
        if self.scope:
            return functions_of(self.expression, variables, constants)
        unknowns = tuple(map(canonical_name, variables))
        given = {canonical_name(name): float(value) for name, value in constants.items()}
        for position, name in enumerate(unknowns):
            if name in given or name in unknowns[:position]:
                raise InputError(f"'{shortened(name)}' is listed twice among the variables and constants.")
        for name in self.names:
            if name not in unknowns and name not in given:
                raise InputError(f"'{shortened(name)}' is neither a variable nor a constant. Make it one of them.")
        fixed = {name: given[name] for name in self.names if name in given}
        return (Function(tape_of(self.expression, (*unknowns, *fixed)), fixed),)


@dataclass(frozen=True)
class Constraint:
    """formula = 0 if `equality`, else formula ≤ 0."""

    formula: Formula
    equality: bool


def _cached_for_numbers(parse: Callable[[str, Scope | None], Parsed]) -> Parser[Parsed]:
    """A formula with arrays holds their entries, which may be many, so it is not kept."""
    cached = lru_cache(maxsize=256)(parse)

    @wraps(parse)
    def parser(text: str, scope: Scope | None = None) -> Parsed:
        with blaming(text):
            return parse(text, scope) if scope else cached(text, None)

    return parser


@_cached_for_numbers
def parse_formula(text: str, scope: Scope | None) -> Formula:
    """With arrays it may be a vector."""
    reading = _read(text, scope)
    tree = reading.tree if scope else reading.tree.unwrapped()
    if tree.unwrapped().kind in ("relation", "and", "or", "not"):
        raise Refusal(
            "This is an equation or a condition, but a function is needed. Type one side only.", tree.unwrapped()
        )
    formula = _formula(text, scope, reading, meant=tree, shown=tree)
    if reading.label and (label := formula.label) in formula.names:
        raise Refusal(f"{label} is on both sides, so this is an equation. Type only a function.", reading.label)
    return formula


def parse_objective(text: str, scope: Scope | None = None) -> Formula:
    if (formula := parse_formula(text, scope)).size > 1:
        reason = (
            f"The function is {described((formula.size,))}, but it must be one number. "
            "Reduce it with sum, max or norm, or write an inner product as c'x."
        )
        raise FormulaError(reason, text, 0, len(text))
    return formula


@_cached_for_numbers
def parse_equation(text: str, scope: Scope | None) -> Formula:
    """The left side minus the right, which is 0 if there is none."""
    reading = _read(text, scope, is_relation=True)
    tree = reading.tree.unwrapped()
    if tree.kind not in ("relation", "and", "or", "not"):
        tree = branch("relation", tree, leaf("number", "0", tree), text="=")
    if tree.text != "=":
        raise Refusal("An equation has one '=' and no inequality. Give each equation by itself.", tree)
    return _formula(text, scope, reading, meant=_difference(*tree.children), shown=tree)


@_cached_for_numbers
def parse_constraint(text: str, scope: Scope | None) -> tuple[Constraint, ...]:
    """One constraint for each sign: 0 <= x <= 2 gives two, and so does x, y >= 0."""
    reading = _read(text, scope, is_relation=True, is_list=True)
    interpreter, constraints, of_commas = _interpreter(text, scope), [], list[str]()
    for relation in map(Node.unwrapped, spelt_out(reading.tree.children, of_commas)):
        interpreter.expression(relation)  # the limits hold for all the parts together
        if relation.kind != "relation" or "!=" in relation.text:
            raise Refusal("A constraint compares two sides by <=, >= or =, as in x + y <= 1.", relation)
        for sign, (left, right) in zip(relation.text.split(), pairwise(relation.children), strict=True):
            meant = _difference(right, left) if ">" in sign else _difference(left, right)
            notices = [f"The strict {sign} is read as {sign}=, so the boundary is allowed."] * ("=" not in sign)
            shown = branch("relation", left, right, text=sign)
            formula = _formula(text, scope, reading, meant, shown, of_commas + notices)
            constraints.append(Constraint(formula, equality=sign == "="))
    return tuple(constraints)


def learn_sizes(scope: Scope, functions: Sequence[str], relations: Sequence[str]) -> None:
    """Find which unknowns of these formulas are vectors, and add them to the scope."""
    statements = []
    for text, is_relation in [*((each, False) for each in functions), *((each, True) for each in relations)]:
        with suppress(Refusal):
            tree = _read(text, scope, is_relation=is_relation, is_list=is_relation).tree
            statements.append((text, spelt_out(tree.children, []) if is_relation else [tree]))
    infer_sizes(scope, statements)


def parse_array(text: str, scope: Scope) -> NDArray[np.float64]:
    """The value of a formula of the scope's constants. A row is a matrix of one row."""
    with blaming(text):
        tree, interpreter = _read(text, scope).tree, ArrayInterpreter(scope, text)
        expression, builder = interpreter.expression(tree), interpreter.builder
        if not builder.is_fixed(expression):
            strangers = natural_order(interpreter.names - {*scope.fixed, *scope.arrays})
            place = next((node for node in tree.walk() if node.text in strangers), tree)
            is_moving = place.text == scope.moving
            reason = "varies, so no constant can depend on it" if is_moving else "is not a constant defined before this"
            raise Refusal(f"{builder.typed(place)} {reason}.", place)
        value = builder.value(expression)
        builder.data(value, tree)  # it refuses entries that are not finite
        return value[None] if interpreter.is_row(tree) else value


def _read(text: str, scope: Scope | None, *, is_relation: bool = False, is_list: bool = False) -> Reading:
    return read(text, is_relation=is_relation, is_list=is_list, known=dict(scope.dimensions) if scope else None)


def _interpreter(text: str, scope: Scope | None) -> Interpreter:
    return ArrayInterpreter(scope, text) if scope else Interpreter()


def parse_number(text: str) -> float:
    """The value of a formula without names, such as 2pi or -1/3."""
    formula = parse_formula(text)
    with blaming(text):
        if formula.names:
            tree = read(text).tree
            place = next((node for node in tree.walk() if node.text in formula.names), tree)
            raise Refusal(f"A number is needed here, but '{shortened(formula.names[0])}' is a name.", place)
        value = formula.bind(()).value(())
        if not math.isfinite(value):
            raise Refusal("This has no finite value. Type a number, such as 0.5 or 2pi.", read(text).tree)
        return value


def _difference(left: Node, right: Node) -> Node:
    return left if (right.kind, right.text) == ("number", "0") else branch("sum", left, branch("negative", right))


def _formula(
    text: str, scope: Scope | None, reading: Reading, meant: Node, shown: Node, more_notices: Sequence[str] = ()
) -> Formula:
    interpreter = _interpreter(text, scope)
    expression = interpreter.expression(meant)
    shape = Shapes()[expression] if scope else ()
    if len(shape) == 2:
        raise Refusal(f"This is {described(shape)}, but a number or a vector is needed.", meant)
    if shape > (MAX_CONDITIONS,) and shown.kind == "relation":
        raise Refusal(f"This is {described(shape)}; the limit is {MAX_CONDITIONS:,}. Bound its max instead.", meant)
    head = reading.head and _with_entries(reading.head, interpreter.names)
    others = natural_order(interpreter.names.difference(head or ()))
    escaped = [
        f"{index} is used outside its sum, where it is a name of its own. To sum more terms, put them in brackets."
        for index in natural_order(interpreter.indices & interpreter.names)
    ]
    escaped += [
        f"{index} is used outside its max_over, where it is a name of its own."
        for index in natural_order(interpreter.ranged & interpreter.names)
    ]
    notices = (*reading.notices, *dict.fromkeys(interpreter.notices), *more_notices, *escaped)
    label = canonical_name(reading.label.text) if reading.label else None
    names, typeset = (*(head or ()), *others), latex(interpreter.shown(shown))
    return Formula(text, expression, names, head, typeset, notices, label, scope, math.prod(shape))


def _with_entries(head: tuple[str, ...], used: set[str]) -> tuple[str, ...]:
    """In `lambda x: x[0] + x[1]` the head's x is a vector, and stands for its entries."""
    names: list[str] = []
    for name in head:
        parts = {other: stem_and_subscript(other) for other in used.difference(head)}
        entries = [other for other, (stem, subscript) in parts.items() if stem == name and subscript.isdecimal()]
        names.extend(natural_order(entries) if entries and name not in used else [name])
    return tuple(names)
