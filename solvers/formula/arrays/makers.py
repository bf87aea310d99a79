"""Functions that make an array: randn, rand, ones, zeros, eye, diag and linspace, and entries between brackets."""

from collections.abc import Sequence

import numpy as np
from sympy import Expr

from solvers.formula.arrays.builder import Builder
from solvers.formula.arrays.nodes import node
from solvers.formula.errors import Refusal
from solvers.formula.reading.tree import Node

MAKERS = ("randn", "rand", "ones", "zeros", "eye", "diag", "linspace")


def made(builder: Builder, call: Node, arguments: Sequence[Expr]) -> tuple[Expr, bool]:
    """The array, and whether it is a row."""
    name, random = call.text, builder.scope.random
    if name == "diag":
        return _diagonal(builder, call, *arguments), False
    if name == "linspace":
        *ends, count = arguments
        if any(builder.shapes[end] or not builder.is_fixed(end) for end in ends):
            raise Refusal("The ends of linspace must be numbers, as in linspace(0, 1, 20).", call)
        builder.allowance.claim(shape := _shape(builder, call, [count]), call)
        with np.errstate(all="ignore"):
            return builder.data(np.linspace(builder.value(ends[0]), builder.value(ends[1]), shape[0]), call), False
    shape = _shape(builder, call, [*arguments] * 2 if name == "eye" and len(arguments) == 1 else arguments)
    builder.allowance.claim(shape, call)
    if name in ("randn", "rand"):
        if random is None:
            raise Refusal(
                f"Random entries are drawn once. Define a constant as {builder.typed(call)}, and use it.", call
            )
        array = random.standard_normal(shape) if name == "randn" else random.random_sample(shape)
    else:
        array = np.eye(shape[0], shape[1]) if name == "eye" else np.full(shape, float(name == "ones"))
    return builder.data(np.asarray(array), call), len(shape) == 2 and shape[0] == 1


def _shape(builder: Builder, call: Node, sides: Sequence[Expr]) -> tuple[int, ...]:
    reason = f"The sizes in {call.text} must be whole numbers, 1 or more, or constants that are."
    shape = tuple(builder.whole(side, call, reason) for side in sides)
    if min(shape, default=1) < 1:
        raise Refusal(reason, call)
    return shape


def _diagonal(builder: Builder, call: Node, array: Expr, offset: Expr | None = None) -> Expr:
    """Of a vector, the matrix with it on a diagonal; of a matrix, that diagonal."""
    shift = 0 if offset is None else builder.whole(offset, call, "The second argument of diag must be a whole number.")
    shape = builder.shapes[array]
    if not builder.is_fixed(array):
        if shift or len(shape) == 2:
            raise Refusal("With unknowns, diag takes only a vector, for the main diagonal.", call)
        return node("diagonal", array) if shape else array
    if len(shape) < 2:
        builder.allowance.claim((builder.shapes.size(array) + abs(shift),) * 2, call)
    elif not -shape[0] < shift < shape[1]:
        raise Refusal(f"{builder.is_a(call.children[0], array)}, which has no diagonal {shift}.", call)
    return builder.data(np.diag(np.atleast_1d(builder.value(array)), shift), call)


def listed(builder: Builder, brackets: Node, items: Sequence[Expr]) -> tuple[Expr, bool]:
    """[a, b] joins numbers and vectors into a vector, and [[a, b], [c, d]] is a matrix. Also whether it is a row."""
    for place, item in zip(brackets.children, items, strict=True):
        if len(builder.shapes[item]) == 2:
            raise Refusal(f"{builder.is_a(place, item)}. A list joins only numbers and vectors.", place)
    if not is_a_table(brackets):
        return node("join", *items), False
    if len(items) == 1:
        return items[0], True
    if len({builder.shapes[item] for item in items}) > 1:
        raise Refusal("The rows of a matrix must be of one length.", brackets)
    if not all(map(builder.is_fixed, items)):
        raise Refusal("A matrix in brackets cannot hold unknowns. Write it as a sum, such as A + t B.", brackets)
    builder.allowance.claim((len(items), *builder.shapes[items[0]]), brackets)
    return builder.data(np.array([builder.value(item) for item in items]), brackets), False


def is_a_table(brackets: Node) -> bool:
    rows = brackets.children
    return brackets.text == "[" and all(row.text == "[" and len(row.children) > 1 for row in rows) and bool(rows)
