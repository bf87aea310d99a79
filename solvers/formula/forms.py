"""Read a formula as a maximum of smooth pieces.

Maxima are brought to the top by rules such as |u| = max(u, −u) and max(a, b) + c = max(a + c, b + c). A `max_over`
gives a form in which its index is still free: one piece for each point of the interval.
"""

import math
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from sympy import Expr

from solvers.formula import Function, algebra
from solvers.formula.expression import Operation, operation
from solvers.formula.max_over import MaxOver
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import tape_of

MOST_FORMS = 1024
_RISING = {name for name, facts in ELEMENTARY.items() if facts.shape == "rising" and facts.domain[0] == -math.inf}
_KINKS = ("abs", "max", "min", "max_over")
_SWITCHES = ("choose", "less", "equal", "floor")


class Form(NamedTuple):
    expression: Expr
    over: MaxOver | None = None  # whose index it holds


class NotAMaximum(Exception):
    """Says what stands in the way."""


@lru_cache(maxsize=32)
def forms_of(function: Function) -> list[Form]:
    variables = {step.expression for step in function.tape.steps[: len(function.variables)]}

    @cache
    def varies(node: Expr) -> bool:
        return any(map(varies, node.operands)) if isinstance(node, Operation) else node in variables

    @cache
    def is_smooth(node: Expr) -> bool:
        if not isinstance(node, Operation) or not varies(node):
            return True
        if node.name == "choose" and not varies(node.operands[0]):
            return all(map(is_smooth, node.operands))
        if node.name == "power" and _is_a_hinge(node.operands[0]) and number(node.operands[1]) > 1:
            return all(map(is_smooth, node.operands[0].operands))  # as |u|² and max(u, 0)² are
        return node.name not in (*_KINKS, *_SWITCHES) and all(map(is_smooth, node.operands))

    def number(node: Expr) -> float:
        """NaN unless it is a constant."""
        if varies(node) or any(each.name not in function.tape.names for each in _symbols(node)):
            return math.nan
        tape = tape_of(node, function.tape.names)
        return tape.run(math, [math.nan] * len(variables) + list(function.constants.values()))[tape.result]

    @cache
    def forms(node: Expr, sign: int) -> list[Form]:
        """Their maximum is sign·node."""
        if is_smooth(node):
            return [Form(node if sign > 0 else algebra.negate(node))]
        operands = node.operands
        match node.name, sign:
            case "negate", _:
                return forms(operands[0], -sign)
            case ("max", 1) | ("min", -1):
                return _few([form for operand in operands for form in forms(operand, sign)])
            case "abs", 1:
                return _few([*forms(operands[0], 1), *forms(operands[0], -1)])
            case "max_over", 1 if not any(map(varies, operands[:2])):
                return [Form(form.expression, node) for form in forms(node.term, 1)]
            case "max_over", 1:
                raise NotAMaximum("the ends of its max_over move with the unknowns")
            case "add", _:
                return _sums([forms(operand, sign) for operand in operands])
            case ("multiply" | "divide", _) if not varies(operands[1]):
                return scaled(node.name, operands[0], operands[1], sign)
            case "multiply", _ if not varies(operands[0]):
                return scaled(node.name, operands[1], operands[0], sign)
            case name, _ if name in _RISING:
                inner = [_signed(form, sign) for form in forms(operands[0], sign)]
                return [_signed(Form(operation(name, form.expression), form.over), sign) for form in inner]
        raise NotAMaximum(_obstacle(node.name))

    def scaled(name: str, node: Expr, factor: Expr, sign: int) -> list[Form]:
        size = number(factor)
        if math.isnan(size):  # it holds an index, as the weight of an error does
            if node.name != "abs" or not is_smooth(node.operands[0]) or not is_a_weight(factor) or sign < 0:
                raise NotAMaximum("a kink is multiplied by something whose sign is not known")
            size = 1
        inner = sign if size >= 0 else -sign
        return [_signed(Form(operation(name, each, factor), over), inner * sign) for each, over in forms(node, inner)]

    def is_a_weight(node: Expr) -> bool:
        """Whether its structure shows that it is never negative."""
        if not isinstance(node, Operation) or node.name not in ("add", "multiply", "divide"):
            is_square = isinstance(node, Operation) and node.name == "power" and number(node.operands[1]) % 2 == 0
            return is_square or getattr(node, "name", "") in ("abs", "exp", "sqrt", "cosh") or number(node) >= 0
        return all(map(is_a_weight, node.operands))

    return forms(function.tape.steps[function.tape.result].expression, 1)


def _symbols(node: Expr) -> set[Expr]:
    return set().union(*map(_symbols, node.operands)) if isinstance(node, Operation) else node.free_symbols


def _is_a_hinge(node: Expr) -> bool:
    if not isinstance(node, Operation):
        return False
    return node.name == "abs" or (node.name == "max" and len(node.operands) == 2 and algebra.ZERO in node.operands)


def _signed(form: Form, sign: int) -> Form:
    return form if sign > 0 else Form(algebra.negate(form.expression), form.over)


def _few(forms: list[Form]) -> list[Form]:
    _check_count(len(forms))
    return list(dict.fromkeys(forms))


def _sums(terms: list[list[Form]]) -> list[Form]:
    _check_count(math.prod(map(len, terms)))
    if sum(any(form.over for form in forms) for forms in terms) > 1:
        raise NotAMaximum("it adds one max_over to another")
    return [
        Form(
            algebra.add(*(form.expression for form in chosen)), next((form.over for form in chosen if form.over), None)
        )
        for chosen in product(*terms)
    ]


def _check_count(count: int) -> None:
    if count > MOST_FORMS:
        raise NotAMaximum(f"written as one maximum it would have more than {MOST_FORMS:,} pieces")


def _obstacle(name: str) -> str:
    if name in _KINKS:
        return "it has a kink that bends the other way, as those of min(u, v) and −|u| do when minimised"
    if name in _SWITCHES:
        return "it has a switch or a jump"
    inside = {"multiply": "a product", "divide": "a quotient", "power": "a power", "odd_power": "a power"}
    return f"it has a kink inside {inside.get(name, name)}"
