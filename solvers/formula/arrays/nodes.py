"""The nodes that arrays add to an expression. Every primitive acts entry by entry, and a number goes with any shape.

matvec(M, v)   a constant matrix times a vector; a number, if M is one row
take(v, i)     the entries at these places
join(u, v, …)  one after another
total(v), largest(v), length(v)   the sum, the maximum and the Euclidean norm
"""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any, Self

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr
from sympy.core.symbol import Str

from solvers.formula.expression import Operation, symbol
from solvers.formula.names import canonical_name

Shape = tuple[int, ...]
REDUCTIONS = ("total", "largest", "length")
ARRAY_OPERATIONS = ("matvec", "take", "join", *REDUCTIONS)
_COMPARED_BY_VALUE = 4096  # entries; larger arrays are equal only if they are the same memory


class Data(sympy.AtomicExpr):
    """A constant vector or matrix."""

    __slots__ = ("_key", "array")
    is_commutative = True
    array: NDArray[Any]
    _key: Hashable

    def __new__(cls, array: NDArray[Any]) -> Self:
        self = super().__new__(cls)
        self.array = array
        self._key = array.tobytes() if array.size <= _COMPARED_BY_VALUE else (array.ctypes.data, array.strides)
        return self

    def __getnewargs__(self) -> tuple[NDArray[Any]]:
        return (self.array,)

    def _hashable_content(self) -> tuple[Hashable, ...]:
        return self.array.shape, self._key


class Unknowns(sympy.AtomicExpr):
    """An unknown vector."""

    __slots__ = ("name", "size")
    is_commutative = True
    name: str
    size: int

    def __new__(cls, name: str, size: int) -> Self:
        self = super().__new__(cls)
        self.name, self.size = name, size
        return self

    def __getnewargs__(self) -> tuple[str, int]:
        return self.name, self.size

    def _hashable_content(self) -> tuple[Hashable, ...]:
        return self.name, self.size


@lru_cache(maxsize=64)
def entry_names(name: str, size: int) -> tuple[str, ...]:
    return tuple(canonical_name(f"{name}_{place}") for place in range(1, size + 1))


def node(name: str, *operands: Expr) -> Operation:
    return Operation(Str(name), *operands)


def vector_of(names: tuple[str, ...], sizes: Mapping[str, int]) -> Expr:
    """These unknowns one after another, given the sizes of the unknown vectors."""
    for name, size in sizes.items():
        if entry_names(name, size) == names:
            return Unknowns(name, size)
    return node("join", *map(symbol, names)) if names[1:] else symbol(names[0])


def kind_of(expression: Expr) -> str:
    return expression.name if isinstance(expression, Operation) else ""


def exactly(value: float) -> Expr:
    return sympy.Rational(*float(value).as_integer_ratio())


def has_arrays(expression: Expr) -> bool:
    waiting, seen = [expression], set[int]()
    while waiting:
        if isinstance(part := waiting.pop(), Data | Unknowns) or kind_of(part) in ARRAY_OPERATIONS:
            return True
        if isinstance(part, Operation) and id(part) not in seen:
            seen.add(id(part))
            waiting += part.operands
    return False


class ShapesDiffer(Exception):
    """An operation that goes entry by entry was given arrays of two shapes."""


class Shapes(dict[Expr, Shape]):
    """The shape of any expression, worked out once."""

    def __missing__(self, expression: Expr) -> Shape:
        shape = self[expression] = self._of(expression)
        return shape

    def size(self, expression: Expr) -> int:
        return (self[expression] or (1,))[0]

    def _of(self, expression: Expr) -> Shape:
        if isinstance(expression, Data):
            return expression.array.shape
        if isinstance(expression, Unknowns):
            return (expression.size,)
        if not isinstance(expression, Operation) or expression.name in REDUCTIONS:
            return ()
        operands = expression.operands
        match expression.name:
            case "matvec":
                return self[operands[0]][:-1]
            case "take":
                return self[operands[1]]
            case "join":
                return (sum(map(self.size, operands)),)
            case "diagonal" | "outer" | "compose":  # matrices that hold unknowns: see `matrices`
                return self[operands[0]][0], self[operands[-1]][-1]
        shapes = {self[operand] for operand in operands} - {()}
        if len(shapes) > 1:
            raise ShapesDiffer
        return shapes.pop() if shapes else ()


def take(vector: Expr, places: NDArray[np.intp]) -> Expr:
    return node("take", vector, Data(places.reshape(()) if places.size == 1 else places))
