"""Functions of a whole vector: its sum, its norms, its differences and its parts."""

import re

import numpy as np
import sympy
from sympy import Expr

from solvers.formula import algebra
from solvers.formula.arrays.builder import Builder
from solvers.formula.arrays.nodes import Data, kind_of, node, take
from solvers.formula.errors import Refusal
from solvers.formula.expression import operation
from solvers.formula.limits import MAX_TERMS
from solvers.formula.reading.tree import Node

OF_ONE_VECTOR = ("sum", "mean", "max", "min", "prod", "logsumexp", "diff", "cumsum", "length")


def of_vector(builder: Builder, call: Node, vector: Expr) -> Expr:
    size = builder.shapes.size(vector)
    match call.text:
        case "sum":
            return node("total", vector)
        case "mean":
            return algebra.divide(node("total", vector), sympy.Integer(size))
        case "max":
            return node("largest", vector)
        case "min":
            return algebra.negate(node("largest", algebra.negate(vector)))
        case "logsumexp":
            return operation("log", node("total", operation("exp", vector)))
        case "length":
            return sympy.Integer(size)
        case "diff":
            return algebra.subtract(take(vector, np.arange(1, size)), take(vector, np.arange(size - 1)))
        case "cumsum":
            builder.allowance.claim((size, size), call)
            return builder.times(Data(np.tri(size)), vector, call)
    if size > MAX_TERMS:
        raise Refusal(f"The product has too many factors: the limit is {MAX_TERMS:,}.", call)
    return algebra.product([take(vector, np.array(place)) for place in range(size)])


def norm(vector: Expr, order: Expr) -> Expr:
    if order == algebra.TWO:
        return node("length", vector)
    sizes = operation("abs", vector)
    if order is sympy.oo:
        return node("largest", sizes)
    if order == algebra.ONE:
        return node("total", sizes)
    return algebra.power(node("total", algebra.power(sizes, order)), algebra.divide(algebra.ONE, order))


def with_plain_norms(expression: Expr) -> Expr:
    """‖v‖² is a sum of squares, which has no kink at 0; and the root of a sum of squares is a norm."""
    match kind_of(expression), getattr(expression, "operands", ()):
        case "power", (base, exponent) if kind_of(base) == "length" and exponent == algebra.TWO:
            return node("total", algebra.power(base.operands[0], exponent))
        case "sqrt", (total,) if kind_of(total) == "total":
            square = total.operands[0]
            if kind_of(square) in ("power", "multiply"):
                base, other = square.operands
                if other == (algebra.TWO if square.name == "power" else base):
                    return node("length", base)
    return expression


def part(builder: Builder, call: Node, vector: Expr) -> Expr:
    """NumPy's [1:] and [-1] count from 0 and leave out the end. MATLAB's (2:end) counts from 1 and includes it."""
    size, ends = builder.shapes.size(vector), call.text[1:-1].split(":")
    if call.text[0] == "(":
        numbers = [sum(map(int, re.findall("[+-]?[0-9]+", end.replace("end", str(size))))) for end in ends]
        places = range(numbers[0] - 1, numbers[-1])
    elif len(ends) == 1:
        places = range(first := int(ends[0]) + size * (int(ends[0]) < 0), first + 1)
    else:
        places = range(size)[slice(*(int(end) if end else None for end in ends))]
    if not places or min(places[0], places[-1]) < 0 or max(places[0], places[-1]) >= size:
        raise Refusal(f"{builder.is_a(call.children[0], vector)}, so it has no part {call.text}.", call)
    return take(vector, np.array(places))
