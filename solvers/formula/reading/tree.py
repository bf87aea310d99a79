"""The syntax tree: a formula as it was understood, in the order typed, with sums not yet written out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solvers.formula.errors import Place, Refusal
from solvers.formula.limits import MAX_OPERATION_DEPTH

Kind = Literal[
    "number",  # text: the digits
    "name",  # text: the name, or e, or pi
    "infinity",
    "truth",  # text: true or false
    "brackets",  # one child, or several for a list
    "sum",
    "negative",
    "times",  # text: * if it was typed, else nothing
    "over",
    "power",
    "call",  # text: the function; children: its arguments
    "cases",  # children: value, condition, value, condition, ...
    "restriction",  # 1 where its child, a condition, holds; no value elsewhere
    "series",  # text: sum, prod or max_over; children: term, index, first, last
    "comprehension",  # the same children, before a function has taken them
    "relation",  # text: the signs, with spaces between them
    "and",
    "or",
    "not",
    # Only for typesetting, once shapes are known:
    "array",  # text: its name
    "matrix",  # children: its entries, or its rows
    "reduction",  # text: sum, prod, max or min; its child is a vector
]


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    kind: Kind
    text: str
    children: tuple["Node", ...]
    start: int
    end: int
    depth: int

    @property
    def is_condition(self) -> bool:
        return self.kind in ("relation", "and", "or", "not", "truth")

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in the order typed."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))

    def unwrapped(self) -> "Node":
        """This node without any brackets around it."""
        node = self
        while node.kind == "brackets" and len(node.children) == 1:
            node = node.children[0]
        return node

    def items(self) -> tuple["Node", ...]:
        """The entries, if this is a list; else the node alone."""
        node = self.unwrapped()
        return node.children if node.kind == "brackets" else (node,)


def branch(kind: Kind, *children: Node, text: str = "", over: tuple[Place, ...] = ()) -> Node:
    """A node that spans its children, and any tokens in `over`."""
    places = (*children, *over)
    depth = 1 + max((child.depth for child in children), default=0)
    node = Node(kind, text, children, min(p.start for p in places), max(p.end for p in places), depth)
    if depth > MAX_OPERATION_DEPTH:
        raise too_deep(node)
    return node


def leaf(kind: Kind, text: str, place: Place) -> Node:
    return Node(kind, text, (), place.start, place.end, 1)


def too_deep(place: Place) -> Refusal:
    return Refusal(f"Operations are nested too deeply: the limit is {MAX_OPERATION_DEPTH} levels.", place)
