"""Calls of functions: count the arguments, and bring each language's way of writing them to one form."""

from functools import reduce
from typing import NamedTuple

from solvers.formula.errors import Place, Refusal, Span
from solvers.formula.reading.scanner import Token
from solvers.formula.reading.tree import Node, branch, leaf
from solvers.formula.reading.vocabulary import ARITY, ARRAY_ARITY, BORROWED_ARITY, INVERSES, RULE_ARITY

_EXAMPLES = {
    "if": "if(x < 0, -x, x^2)", "sum": "sum(k*x^k, k, 1, 5)", "prod": "prod(x - k, k, 1, 5)", "clip": "clip(x, 0, 1)",
    "piecewise": "Piecewise((-x, x < 0), (x^2, True))", "pow": "pow(x, 2)", "root": "root(x, 3)", "mod": "mod(x, 2)",
    "norm": "norm([x, y], 1)", "range": "range(1, 6)", "max_over": "max_over(|y^2 - x|, y, 0, 1)",
    "randn": "randn(40, 10)", "rand": "rand(40, 10)", "ones": "ones(40)", "zeros": "zeros(40)", "eye": "eye(10)",
    "linspace": "linspace(0, 1, 20)",
}  # fmt: skip


class Callee(NamedTuple):
    """A function's name with what may follow it: the 2 of log_2, the 2 of sin^2."""

    name: Token
    base: Node | None = None
    order: Node | None = None


def call(callee: Callee, arguments: tuple[Node, ...], end: Place) -> Node:
    name, order, place = callee.name.text, callee.order, Span(callee.name.start, end.end)
    if name == "Log":
        name, arguments = "log", arguments[::-1]
    if name == "ArcTan":
        name, arguments = "atan2" if len(arguments) == 2 else "atan", arguments[::-1]
    if callee.base:
        if name != "log" or len(arguments) != 1:
            raise Refusal("Only log with one argument takes a subscript, as in log_2(x).", callee.base)
        arguments = (*arguments, callee.base)
    if order and is_minus_one(order):
        if name not in INVERSES:
            raise Refusal(f"{name}^-1 could be an inverse or a reciprocal. Name the inverse, or write 1/{name}.", order)
        name, order = INVERSES[name], None
    on_arrays = _array_call(name, arguments, place) if callee.name.kind == "ARRAY_FUNCTION" else None
    result = on_arrays or _plain_call(name, arguments, place)
    return branch("power", result, order) if order else result


def is_minus_one(node: Node) -> bool:
    node = node.unwrapped()
    return node.kind == "negative" and (node.children[0].kind, node.children[0].text) == ("number", "1")


def series(name: str, parts: tuple[Node, ...], place: Place) -> Node:
    """`parts` are the term, the index, and its first and last values."""
    index = parts[1]
    if index.kind != "name" or index.text in ("e", "pi"):
        raise Refusal(
            f"The index must be a name, as the {'y' if name == 'max_over' else 'k'} in {_EXAMPLES[name]}.", index
        )
    return branch("series", *parts, text=name, over=(place,))


def _array_call(name: str, arguments: tuple[Node, ...], place: Place) -> Node | None:
    """None if the call is the same as for numbers."""
    if name in ("ones", "zeros") and len(arguments) == 1:  # NumPy's zeros((2, 3))
        arguments = arguments[0].items()
    if name in ARRAY_ARITY:
        _check_count(name, len(arguments), place)
    is_reduction = name in ("sum", "prod", "max", "min") and len(arguments) == 1
    if name == "array":
        return arguments[0]
    if (
        name in ARRAY_ARITY
        or (name, len(arguments)) == ("norm", 2)
        or (is_reduction and arguments[0].kind != "comprehension")
    ):
        return branch("call", *arguments, text=name, over=(place,))
    return None


def _plain_call(name: str, arguments: tuple[Node, ...], place: Place) -> Node:
    if name != "piecewise":
        arguments = tuple(map(Node.unwrapped, arguments))
    for argument in arguments:
        if (argument.kind, argument.text) == ("relation", "=") and name not in ("if", "which", "boole", "piecewise"):
            raise Refusal("Arguments cannot be given by name. Give only their values, in order.", argument)
    if name in ("max", "min", "hypot") and len(arguments) == 1:
        arguments = arguments[0].items()
    if name in ("sum", "prod") and arguments:
        if len(arguments) == 1 and arguments[0].kind == "comprehension":
            arguments = arguments[0].children
        elif len(arguments) == 2:
            index, *ends = arguments[1].items() or (arguments[1],)
            arguments = (arguments[0], index, *[leaf("number", "1", index)] * (len(ends) == 1), *ends)
    if name == "clip" and len(arguments) == 2:
        arguments = (arguments[0], *arguments[1].items())
    if name == "norm" and _lacks_its_list(arguments):
        raise Refusal("A norm takes its entries as one list, as in norm([x, y]) or norm([x, y], 1).", place)
    _check_count(name, len(arguments), place)
    if name in BORROWED_ARITY or (name, len(arguments)) == ("heaviside", 2):
        return branch("brackets", _in_our_terms(name, arguments, place), over=(place,))
    match name:
        case "sum" | "prod" | "max_over":
            return series(name, arguments, place)
        case "if":
            condition, then, otherwise = arguments
            return branch("cases", then, condition, otherwise, leaf("truth", "true", place), over=(place,))
        case "piecewise":
            return branch("cases", *_rows(arguments, place), over=(place,))
        case "pow":
            return branch("power", *arguments, over=(place,))
        case "square":
            return branch("power", arguments[0], leaf("number", "2", place))
        case "abs" if arguments[0].kind == "brackets":
            name = "norm"
    return branch("call", *arguments, text=name, over=(place,))


def _in_our_terms(name: str, arguments: tuple[Node, ...], place: Place) -> Node:
    first, last = arguments[0], arguments[-1]
    zero, one, otherwise = leaf("number", "0", place), leaf("number", "1", place), leaf("truth", "true", place)
    below, above = (branch("relation", first, zero, text=sign) for sign in "<>")
    match name:
        case "heaviside":
            return branch("cases", zero, below, one, above, last, otherwise)
        case "unitstep":
            return branch("cases", zero, below, one, otherwise)
        case "boole":
            return branch("cases", one, first, zero, otherwise)
        case "which":
            return branch("cases", *_conditions_first(arguments, place))
        case "sigmoid":
            return branch("over", one, branch("sum", one, branch("call", branch("negative", first), text="exp")))
        case "rational":
            return branch("over", first, last)
        case "plus":
            return branch("sum", *arguments)
    return reduce(lambda left, right: branch("times", left, right, text="*"), arguments)


def _conditions_first(arguments: tuple[Node, ...], place: Place) -> list[Node]:
    """Condition, value, condition, value, and perhaps a default: Mathematica's Which and MATLAB's piecewise."""
    rows = [part for pair in zip(arguments[1::2], arguments[::2], strict=False) for part in pair]
    return rows + [arguments[-1], leaf("truth", "true", place)] * (len(arguments) % 2)


def _lacks_its_list(arguments: tuple[Node, ...]) -> bool:
    """As it stands, norm(x, y) is the y-norm of x alone, which is |x|: y would vanish without a word."""
    if len(arguments) < 2 or arguments[0].kind == "brackets":
        return False
    return len(arguments) > 2 or arguments[1].kind not in ("number", "infinity")


def _check_count(name: str, count: int, place: Place) -> None:
    least, most = ARITY.get(name) or BORROWED_ARITY.get(name) or RULE_ARITY.get(name) or ARRAY_ARITY[name]
    if least <= count <= most:
        return
    wanted = f"{least}" if least == most else f"{least} or {most}" if most == least + 1 else f"{least} or more"
    example = _EXAMPLES.get(name, f"{name}(x)" if least == 1 else f"{name}(x, y)")
    reason = f"{name} takes {wanted} argument{'s' * (most > 1)}, as in {example}, but has {count}."
    if name in ("min", "max", "sum", "prod") and count == 1:
        reason += " For one vector, define the arrays as constants, or give shapes."
    if name in ("min", "max") and place.start == 0:
        reason += f" To {name}imise a function, type only the function."
    raise Refusal(reason + " For a decimal, write a point, not a comma." * (count > most), place)


def _rows(arguments: tuple[Node, ...], place: Place) -> list[Node]:
    """The (value, condition) pairs of SymPy's Piecewise, or of Mathematica's, whose default is 0."""
    default: list[Node] = []
    first = arguments[0]
    if first.unwrapped().is_condition and len(arguments) > 1:
        return _conditions_first(arguments, place)
    if (
        len(arguments) <= 2
        and first.kind == "brackets"
        and first.children
        and all(len(row.items()) == 2 for row in first.children)
    ):
        default = [arguments[1] if len(arguments) == 2 else leaf("number", "0", place), leaf("truth", "true", place)]
        arguments = first.children
    for row in arguments:
        if len(row.items()) != 2:
            raise Refusal(f"Each piece is a value and a condition, as in {_EXAMPLES['piecewise']}.", row)
    return [part for row in arguments for part in row.items()] + default
