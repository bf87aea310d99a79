"""A formula as a SymPy tree, and that tree as Python code.

The leaves are SymPy's symbols and numbers. The branches are our own, because SymPy's simplify as they are built: x/x
would lose its hole at 0, x - x its name, and 9^9^9^9 would never return.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import sympy
from sympy.core.symbol import Str

from solvers.formula.primitives import ELEMENTARY, PRIMITIVES, Primitive


class Operation(sympy.Expr):
    """A primitive applied to operands. `doit()` gives the ordinary SymPy expression, for algebra."""

    __slots__ = ()
    is_commutative = True
    is_number = False

    @property
    def name(self) -> str:
        return self.args[0].name

    @property
    def operands(self) -> tuple[sympy.Expr, ...]:
        return self.args[1:]

    @property
    def primitive(self) -> Primitive:
        return PRIMITIVES[self.name]

    def doit(self, **hints: Any) -> sympy.Expr:
        return self.primitive.symbolic(*(operand.doit(**hints) for operand in self.operands))

    def _sympystr(self, printer: Any) -> str:
        return f"{self.name}({', '.join(map(printer.doprint, self.operands))})"


_TAGS = {name: Str(name) for name in PRIMITIVES}


def operation(name: str, *operands: sympy.Expr) -> Operation:
    return Operation(_TAGS[name], *operands)


@lru_cache(maxsize=4096)
def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def nearest_float(number: sympy.Expr) -> float:
    return number.p / number.q if number.is_Rational else float(number)


_WHOLE = sympy.Symbol("whole")  # stands in for an expression, which lambdify would walk several times


def lambdified(expression: sympy.Expr, names: Sequence[str], *, for_arrays: bool) -> Callable[..., Any]:
    """A Python function of the names. The scalar one is quick, but raises where the one for arrays gives NaN."""
    dummies = {symbol(name): sympy.Symbol(f"dummy{position}") for position, name in enumerate(names)}
    templates = _ARRAY_TEMPLATES if for_arrays else _SCALAR_TEMPLATES
    own: dict[Operation, str] = {}
    code = _code(expression, dummies, templates, own)
    functions = {
        name: node.primitive.array if for_arrays else partial(node.primitive.value, math) for node, name in own.items()
    }
    return sympy.lambdify(
        list(dummies.values()),
        _WHOLE,
        modules=[(_ARRAY_NAMES if for_arrays else _SCALAR_NAMES) | functions],
        printer=lambda node: code if node is _WHOLE else node.name,
        use_imps=False,
        docstring_limit=0,
    )


def _holds(condition: float) -> bool:
    if math.isnan(condition):
        raise ValueError("the condition has no value")
    return condition == 1


_ARRAY_TEMPLATES = {"negate": "(-{})", "multiply": "({} * {})"}
_SCALAR_TEMPLATES = _ARRAY_TEMPLATES | {"divide": "({} / {})", "choose": "({1} if holds({0}) else {2})"}
_ARRAY_NAMES = {name: primitive.array for name, primitive in PRIMITIVES.items()} | {"nan": math.nan, "inf": math.inf}
_SCALAR_NAMES = (
    {name: partial(primitive.value, math) for name, primitive in PRIMITIVES.items()}
    | {name: getattr(math, name) for name in ELEMENTARY}
    | {"abs": abs, "holds": _holds, "nan": math.nan, "inf": math.inf}
)


def _code(
    node: sympy.Expr, dummies: dict[sympy.Symbol, sympy.Symbol], templates: dict[str, str], own: dict[Operation, str]
) -> str:
    """`own` collects the operations that bring a primitive of their own, with the name that each has in the code."""
    if not isinstance(node, Operation):
        return dummies.get(node, node).name if node.is_Symbol else repr(nearest_float(node))
    name, operands = node.name, [_code(operand, dummies, templates, own) for operand in node.operands]
    if name not in PRIMITIVES:
        return f"{own.setdefault(node, f'{name}{len(own)}')}({', '.join(operands)})"
    if name in templates:
        return templates[name].format(*operands)
    return f"({' + '.join(operands)})" if name == "add" else f"{name}({', '.join(operands)})"
