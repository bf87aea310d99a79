"""Work out the right side of an assignment, by walking its tree. Vectors are combined entry by entry."""

import math
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.formula import algebra
from solvers.formula.arrays.scope import described, too_large
from solvers.formula.errors import Refusal, shortened
from solvers.formula.expression import lambdified, symbol
from solvers.formula.names import stem_and_subscript
from solvers.formula.reading.tree import Node

Value = NDArray[np.float64]  # a number, a vector or a matrix; a transposed vector is a matrix of one row
COMPARISONS: dict[str, Any] = {
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "=": np.equal, "!=": np.not_equal,
}  # fmt: skip
REDUCTIONS: dict[str, Any] = {
    "sum": np.sum, "prod": np.prod, "mean": np.mean, "max": np.max, "min": np.min, "length": len, "cumsum": np.cumsum,
}  # fmt: skip
MAKERS = ("zeros", "ones", "eye", "randn", "rand")
NOT_IN_A_RULE = ("range", "factorial", "diff", "linspace", "logsumexp")


class Calculator:
    """`names` is read as it changes. Each of the `windows`, such as f and g, takes a point."""

    def __init__(
        self, names: Mapping[str, Value], windows: Mapping[str, Callable[[Value], Any]], random: np.random.Generator
    ) -> None:
        self.names, self.windows, self.random = names, windows, random

    def value(self, node: Node) -> Value:
        return np.asarray(self._meaning(node), dtype=float)

    def point(self, node: Node) -> Value:
        """A number serves every entry, as does the 0 with which a name begins."""
        value, shape = self.value(node), self.names["x0"].shape
        if value.ndim and value.shape != shape:
            raise Refusal(f"This is {described(value.shape)}, but a point is {described(shape)}.", node)
        return np.broadcast_to(value, shape).copy()

    def _meaning(self, node: Node) -> Any:
        match node.kind:
            case "number":
                return float(node.text)
            case "name":
                return self._named(node)
            case "infinity" | "truth":
                return math.inf if node.kind == "infinity" else node.text == "true"
            case "brackets" if node.children:
                return self.value(node.children[0]) if len(node.children) == 1 else self._listed(node)
            case "negative":
                return -self.value(node.children[0])
            case "times":
                return _product(node, *map(self.value, node.children))
            case "sum" | "over" | "power":
                combine: Any = {"sum": np.add, "over": np.divide, "power": np.power}[node.kind]
                return reduce(combine, self._alike(node))
            case "relation":
                sides = self._alike(node)
                return reduce(np.logical_and, map(_compared, sides, node.text.split(), sides[1:]))
            case "and" | "or":
                return reduce(np.logical_and if node.kind == "and" else np.logical_or, self._alike(node))
            case "not":
                return self.value(node.children[0]) == 0
            case "cases":
                return self._chosen(node, *node.children)
            case "call" if node.text not in NOT_IN_A_RULE and node.text[0].isalpha():
                return self._call(node)
        raise Refusal("This cannot be used in a rule. To add up a vector's entries, write sum(v).", node)

    def _named(self, node: Node) -> Value | float:
        if node.text in self.names:
            return self.names[node.text]
        if node.text in ("e", "pi"):
            return getattr(math, node.text)
        stem, subscript = stem_and_subscript(node.text)
        whole = self.names[stem] if self.names[stem].ndim else np.full_like(self.names["x0"], self.names[stem])
        if whole.ndim > 1 or not 1 <= int(subscript[:9]) <= len(whole):
            raise Refusal(f"{stem} is {described(whole.shape)}, and has no entry {shortened(subscript)}.", node)
        return whole[int(subscript) - 1]

    def _alike(self, node: Node) -> list[Value]:
        return _matched(node, *map(self.value, node.children))

    def _listed(self, node: Node) -> Value:
        items = [value.reshape(()) if value.size == 1 else value for value in map(self.value, node.children)]
        if len({item.shape for item in items}) > 1 or items[0].ndim > 1:
            raise Refusal("A list holds numbers, or rows of one length.", node)
        _allow((len(items), *items[0].shape), node)
        return np.array(items)

    def _chosen(self, node: Node, *rows: Node) -> Value | float:
        """A branch that is not taken is not worked out, so it asks the oracle nothing."""
        if not rows:
            return math.nan
        then, holds, rest = rows[0], self.value(rows[1]), rows[2:]
        if holds.all() or not holds.any():
            return self.value(then) if holds.all() else self._chosen(node, *rest)
        return np.where(*_matched(node, holds, self.value(then), np.asarray(self._chosen(node, *rest))))

    def _call(self, node: Node) -> Any:
        name = node.text
        if name in self.windows:
            return self.windows[name](self.point(node.children[0]))
        arguments = list(map(self.value, node.children))
        if name in MAKERS:
            return self._made(node, arguments)
        first, *others = arguments
        if name in REDUCTIONS and not others:
            return REDUCTIONS[name](np.atleast_1d(first))
        match name:
            case "transpose":
                return first[None] if first.ndim == 1 else first[0] if first.shape[:1] == (1,) else first.T
            case "dot":
                return _product(node, *arguments, is_inner=True)
            case "multiply":
                return np.multiply(*_matched(node, *arguments))
            case "diag" if first.ndim and not others:
                _allow(first.shape[:1] * 2, node)
                return np.diag(first)
            case "norm" if all(order.size == 1 and order > 0 for order in others):
                return np.linalg.norm(first.ravel(), others[0].item() if others else None)
            case "norm" | "diag":
                raise Refusal("Write this as norm(v), norm(v, 1), norm(v, inf) or diag(v), for a vector v.", node)
        return _entrywise(name, len(arguments))(*_matched(node, *arguments))

    def _made(self, node: Node, sizes: list[Value]) -> Value:
        if not all(size.size == 1 and size >= 1 and size.item().is_integer() for size in sizes):
            raise Refusal(f"{node.text} takes whole sizes, as in {node.text}(length(x)).", node)
        shape = tuple(int(size.item()) for size in sizes)
        _allow(shape := (shape * 2)[:2] if node.text == "eye" else shape, node)
        makers: dict[str, Any] = {"randn": self.random.standard_normal, "rand": self.random.random}
        return (
            np.eye(shape[0], shape[1])
            if node.text == "eye"
            else (makers | {"zeros": np.zeros, "ones": np.ones})[node.text](shape)
        )


def _allow(shape: tuple[int, ...], node: Node) -> None:
    if reason := too_large(shape, 0):
        raise Refusal(reason, node)


def _compared(left: Value, sign: str, right: Value) -> Any:
    return COMPARISONS[sign](left, right)


def _matched(node: Node, *values: Value) -> list[Value]:
    shapes = list(dict.fromkeys(value.shape for value in values if value.ndim))
    if len(shapes) > 1:
        raise Refusal(f"This joins {described(shapes[0])} with {described(shapes[1])}. They must be alike.", node)
    return list(values)


def _product(node: Node, left: Value, right: Value, *, is_inner: bool = False) -> Value:
    """Two vectors are multiplied entry by entry. With a matrix, a transpose, dot or @, it is the matrix product."""
    if not (left.ndim and right.ndim) or (left.ndim == right.ndim == 1 and not is_inner and node.text != "@"):
        return np.multiply(*_matched(node, left, right))
    left = left[:, None] if left.ndim == 1 and right.ndim == 2 and len(right) == 1 else left
    if left.shape[-1] != len(right):
        raise Refusal(f"{described(left.shape).capitalize()} cannot multiply {described(right.shape)}.", node)
    _allow(left.shape[:-1] + right.shape[1:], node)
    product = np.asarray(left @ right)
    return product.reshape(()) if product.size == 1 else product


@cache
def _entrywise(name: str, count: int) -> Callable[..., Any]:
    """A function of formulas, such as sqrt or max, with the meaning that it has there."""
    names = [f"u{place}" for place in range(count)]
    return lambdified(algebra.apply(name, *map(symbol, names)), names, for_arrays=True)
