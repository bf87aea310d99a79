"""The tree of a branch-and-bound search, whatever it branches on, and the record of it that a step carries."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from solvers.common.records import Step

Part = TypeVar("Part")  # of the problem, that a node stands for: a box, or a set of decisions


class Fate(StrEnum):
    OPEN = "open"
    SPLIT = "split"
    PRUNED = "pruned"  # its bound shows that it cannot beat the best point
    INFEASIBLE = "infeasible"
    SOLVED = "solved"  # its own best point is known
    INCUMBENT = "incumbent"  # the best point so far was found in it; it also has one of the other fates


class Node(NamedTuple):
    """A node as it is after one event. The root is number 0."""

    number: int
    parent: int | None
    branch: str  # what it adds to its parent, such as "x ≤ 2"
    bound: float  # from below, on the function that is minimised; −∞ if there is none yet
    fate: Fate
    line: str = ""  # the key of the line of pseudocode at which this happened


@dataclass(frozen=True, kw_only=True)
class TreeStep(Step):
    nodes: tuple[Node, ...] = ()  # this step's events in order, beginning with the node that it works on

    def report(self) -> dict[str, Any]:
        keys = ("number", "parent", "branch", "fate")
        return {"nodes": [dict(zip(keys, (*node[:3], node.fate.value), strict=True)) for node in self.nodes]}


class SearchTree(Generic[Part]):
    """Keeps the open nodes, and writes down what happens. Each `line` is the key of a line of pseudocode."""

    def __init__(self, root: Part, depth_first: bool = False) -> None:
        self.nodes = [Node(0, None, "", -math.inf, Fate.OPEN)]
        self.open = {0: root}
        self._depth_first = depth_first
        self._by_bound = [(-math.inf, 0)]  # a heap, with the newest first among equals; stale entries are skipped
        self._least_closed = math.inf
        self._events: list[Node] = []

    @property
    def bound(self) -> float:
        """On the whole problem: the least bound of a leaf. It is +∞ if every leaf is infeasible."""
        return min(self._least_closed, self.nodes[self._lowest()].bound if self.open else math.inf)

    def take(self, line: str = "") -> tuple[int, Part]:
        """The open node with the least bound, or the newest. It stays open until it is split or closed."""
        number = next(reversed(self.open)) if self._depth_first else self._lowest()
        self._note(number, line)
        return number, self.open[number]

    def revisit(self, number: int, line: str = "") -> int:
        """Take an open node in hand once more."""
        self._note(number, line)
        return number

    def raise_bound(self, number: int, bound: float, line: str = "") -> float:
        """A node keeps its parent's bound if that is better. Returns the one that it then has."""
        if bound > self.nodes[number].bound:
            heapq.heappush(self._by_bound, (bound, -number))
            self._note(number, line, bound=bound)
        return self.nodes[number].bound

    def split(self, number: int, children: Sequence[tuple[str, Part]], line: str = "") -> list[int]:
        """Each child is its branch's label and its part. They are drawn from left to right, and the last is newest."""
        del self.open[number]
        self._note(number, line, fate=Fate.SPLIT)
        first, bound = len(self.nodes), self.nodes[number].bound
        for child, (branch, part) in enumerate(children, start=first):
            self.nodes.append(Node(child, number, branch, bound, Fate.OPEN))
            self.open[child] = part
            heapq.heappush(self._by_bound, (bound, -child))
            self._note(child, line)
        return list(range(first, len(self.nodes)))

    def close(self, number: int, fate: Fate, line: str = "") -> None:
        del self.open[number]
        self._note(number, line, fate=fate)
        if fate is not Fate.INFEASIBLE:
            self._least_closed = min(self._least_closed, self.nodes[number].bound)

    def prune(self, level: float, line: str = "", but: int | None = None) -> list[int]:
        """Close every open node whose bound is at least this. It looks at them all, so call it when `level` falls."""
        beaten = [number for number in self.open if self.nodes[number].bound >= level and number != but]
        for number in beaten:
            self.close(number, Fate.PRUNED, line)
        return beaten

    def found_best(self, number: int, line: str = "") -> None:
        self._events.append(self.nodes[number]._replace(fate=Fate.INCUMBENT, line=line))

    def news(self) -> tuple[Node, ...]:
        """The events since the last call, for `TreeStep.nodes`."""
        events, self._events = tuple(self._events), []
        return events

    def _note(self, number: int, line: str, **changes: Any) -> None:
        self.nodes[number] = self.nodes[number]._replace(line=line, **changes)
        self._events.append(self.nodes[number])

    def _lowest(self) -> int:
        while True:
            bound, number = self._by_bound[0][0], -self._by_bound[0][1]
            if number in self.open and self.nodes[number].bound == bound:
                return number
            heapq.heappop(self._by_bound)
