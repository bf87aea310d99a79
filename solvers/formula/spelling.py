"""An expression in plain text, for a sentence that speaks of one part of a formula."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from solvers.common.wording import SUPERSCRIPTS, number
from solvers.formula.arrays.nodes import Data, kind_of
from solvers.formula.expression import Operation, nearest_float
from solvers.formula.max_over import MaxOver
from solvers.formula.summands import Term

LONGEST = 70
Arrays = Mapping[str, NDArray[Any]]


def spelt(terms: Sequence[Term], arrays: Arrays) -> str:
    """`arrays` gives the constants' names. A long sum is cut short."""
    texts = []
    for weight, part in terms[:LONGEST]:
        text = _spelt(part, arrays)
        factor = "" if abs(weight) == 1 else number(abs(weight)) + "·" * (text[0] not in "(|‖" and len(text) > 2)
        factor += "·" * (factor[-1:].isdigit() and text[0] in "−0123456789")
        texts.append("−" * (weight < 0) + factor + text)
    whole = _sum(texts) or "0"
    return whole if len(whole) <= LONGEST else f"{whole[:LONGEST].rpartition(' ')[0] or whole[:LONGEST]} …"


def _sum(texts: Sequence[str]) -> str:
    return " + ".join(texts).replace("+ −", "− ")


def _spelt(part: Expr, arrays: Arrays) -> str:
    def text(each: Expr) -> str:
        return _spelt(each, arrays)

    def tight(each: Expr, loose: tuple[str, ...] = ("add",)) -> str:
        return f"({text(each)})" if kind_of(each) in loose else text(each)

    if isinstance(part, Data):
        return _name_of(part.array, arrays)
    if isinstance(part, MaxOver):
        return "max_over(…)"
    if not isinstance(part, Operation):
        return str(part.name) if hasattr(part, "name") else number(nearest_float(part))
    match part.name, part.operands:
        case "add", terms:
            return _sum([text(each) for each in terms])
        case "negate", (u,):
            return f"−{tight(u)}"
        case "multiply", (u, v):
            return tight(u) + "·" * (not (u.is_Rational and v.is_Symbol)) + tight(v)
        case "matvec", (matrix, v):
            return text(matrix) + "ᵀ" * (matrix.array.ndim == 1) + tight(v)
        case "divide", (u, v):
            return f"{tight(u)}/{tight(v, ('add', 'multiply', 'divide'))}"
        case "power", (u, v):
            loose = ("add", "negate", "multiply", "divide", "power", "matvec")
            return tight(u, loose) + (str(v).translate(SUPERSCRIPTS) if v.is_Integer else f"^{tight(v, loose)}")
        case "abs", (u,):
            return f"|{text(u)}|"
        case "length", (u,):
            return f"‖{text(u)}‖"
        case (("total" | "largest"), (u,)) if kind_of(u) == "abs":
            return f"‖{text(u.operands[0])}‖{'₁' if part.name == 'total' else '∞'}"
        case "total", (u,) if kind_of(u) == "power" and u.operands[1] == 2:
            return f"‖{text(u.operands[0])}‖²"
        case "take", (u, places):
            first, last = places.array.flat[0] + 1, places.array.flat[-1] + 1
            return f"{tight(u)}({first})" if places.array.size == 1 else f"{tight(u)}({first}:{last})"
    name = {"total": "sum", "largest": "max", "choose": "if", "join": ""}.get(part.name, part.name)
    return f"{name}({', '.join(map(text, part.operands))})"


def _name_of(array: NDArray[Any], arrays: Arrays) -> str:
    """Constants are multiplied out as a formula is read, so an array may have no name."""
    for name, known in arrays.items():
        for text, form in ((name, known), (f"{name}ᵀ", known.T), (f"−{name}", -known)):
            if np.array_equal(array, form):
                return text
    return "[…]"
