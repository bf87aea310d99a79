"""A graph with numbers on its edges. Nodes and edges are known by their places; a set of nodes is a mask."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.arrays import Mask, Matrix, Places, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.wording import listed, number
from solvers.formula import Formula, parse_formula
from solvers.problems.networks.reading import EDGE_NUMBERS, nodes_of, read_amount

FLOW = "x"  # in the formula of a cost


class Arc(NamedTuple):
    """An edge, as it is crossed one way."""

    edge: int
    tail: int
    head: int
    sign: int  # +1 from the edge's "from" to its "to"

    def reversed(self) -> "Arc":
        return Arc(self.edge, self.head, self.tail, -self.sign)


@dataclass(frozen=True, eq=False)
class Network:
    names: tuple[str, ...]
    tails: Places
    heads: Places
    costs: Vector  # for each unit; NaN where there is a formula
    capacities: Vector  # ∞ where there is none
    fixed: Vector
    formulas: dict[int, Formula]  # by edge: its whole cost, in the flow x
    directed: bool
    positions: Matrix  # NaN for a node that has none

    @classmethod
    def build(cls, stated: Mapping[str, Any], constants: Mapping[str, float]) -> Self:
        names, edges, directed = nodes_of(stated), stated.get("edges", []), stated.get("directed", False)
        place, formulas = {name: i for i, name in enumerate(names)}, {}
        numbers = np.empty((len(edges), len(EDGE_NUMBERS)))
        for j, edge in enumerate(edges):
            name = f"{edge['from']}{'→' if directed else '–'}{edge['to']}"
            if edge["from"] == edge["to"]:
                raise InputError(f"The edge {name} joins a node to itself. Take it out.")
            usual = {"cost": 0.0 if "fixed" in edge else 1.0, "capacity": math.inf, "fixed": 0.0}
            for column, key in enumerate(EDGE_NUMBERS):
                what = f"The {'fixed charge' if key == 'fixed' else key} of {name}"
                entry = _worked_out(edge.get(key, usual[key]), what, constants, may_vary=key == "cost")
                if isinstance(entry, Formula):
                    formulas[j], entry = entry, math.nan
                elif entry < 0 and key != "cost":
                    raise InputError(f"{what} is negative, {number(entry)}. It must be 0 or more.")
                numbers[j, column] = entry
        tails, heads = (np.array([place[edge[end]] for edge in edges], dtype=np.intp) for end in ("from", "to"))
        positions = np.array([stated.get("positions", {}).get(name, [math.nan] * 2) for name in names]).reshape(-1, 2)
        costs, capacities, fixed = numbers.T.copy()
        return cls(tuple(names), tails, heads, costs, capacities, fixed, formulas, directed, positions)

    @property
    def node_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.tails)

    def node(self, name: str, where: str) -> int:
        if name not in self.names:
            raise InputError(f"{where} names the node {quoted(name)}, which no edge has.")
        return self.names.index(name)

    @cached_property
    def edge_names(self) -> tuple[str, ...]:
        """Edges that run side by side are numbered."""
        seen: Counter[str] = Counter()
        names = []
        for tail, head in zip(self.tails, self.heads, strict=True):
            seen[name := f"{self.names[tail]}{'→' if self.directed else '–'}{self.names[head]}"] += 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
        return tuple(names)

    @cached_property
    def arcs(self) -> list[Arc]:
        """Every way to cross an edge: first all forwards, then, unless the network is directed, all backwards."""
        forwards = [Arc(j, int(u), int(v), 1) for j, (u, v) in enumerate(zip(self.tails, self.heads, strict=True))]
        return forwards if self.directed else forwards + [arc.reversed() for arc in forwards]

    @cached_property
    def arcs_from(self) -> list[list[Arc]]:
        leaving: list[list[Arc]] = [[] for _ in self.names]
        for arc in sorted(self.arcs):
            leaving[arc.tail].append(arc)
        return leaving

    def as_arcs(self) -> "Network":
        """The directed network whose edges are this one's `arcs`."""
        edges, tails, heads, _ = np.array(self.arcs).T
        numbers = self.costs[edges], self.capacities[edges], self.fixed[edges]
        return Network(self.names, tails, heads, *numbers, {}, True, self.positions)

    def mask(self, nodes: Iterable[int]) -> Mask:
        mask = np.zeros(self.node_count, dtype=bool)
        mask[list(nodes)] = True
        return mask

    def leaving(self, side: Mask) -> Mask:
        """The edges by which one can leave a set of nodes: its cut."""
        at_tail, at_head = side[self.tails], side[self.heads]
        return at_tail & ~at_head if self.directed else at_tail != at_head

    def reached_from(self, node: int, usable: Mask | None = None) -> Mask:
        reached, waiting = self.mask([node]), [node]
        while waiting:
            for arc in self.arcs_from[waiting.pop()]:
                if not reached[arc.head] and (usable is None or usable[arc.edge]):
                    reached[arc.head] = True
                    waiting.append(arc.head)
        return reached

    def outflows(self, flows: Vector) -> Vector:
        """What leaves each node, less what enters. A flow against its edge is negative."""
        leaving, entering = (np.bincount(ends, flows, self.node_count) for ends in (self.tails, self.heads))
        return (leaving - entering).astype(float)

    def nodes_said(self, nodes: Mask | Sequence[int]) -> str:
        """A, B and C."""
        return listed([self.names[i] for i in _places(nodes)])

    def edges_said(self, edges: Mask | Sequence[int]) -> str:
        return listed([self.edge_names[j] for j in _places(edges)])

    def path_said(self, path: Sequence[Arc]) -> str:
        names = [self.names[path[0].tail], *(self.names[arc.head] for arc in path)]
        return "→".join(names if len(names) <= 9 else [*names[:4], "…", *names[-4:]])


def _places(chosen: Mask | Sequence[int]) -> list[int]:
    return np.flatnonzero(chosen).tolist() if np.asarray(chosen).dtype == bool else list(map(int, chosen))


def _worked_out(entry: float | str, what: str, constants: Mapping[str, float], may_vary: bool) -> float | Formula:
    """Text is a number, perhaps in the experiment's constants; or else a formula in the flow."""
    if not isinstance(entry, str):
        return entry
    try:
        formula = parse_formula(entry)
    except InputError as error:
        raise InputError(f"{what} cannot be read. {error}") from None
    if strangers := [name for name in formula.names if name not in constants and not (may_vary and name == FLOW)]:
        allowed = f"a number, or a formula in the flow {FLOW}" if may_vary else "a number"
        raise InputError(f"{what} must be {allowed}, but it has the unknown name {quoted(strangers[0])}.")
    if may_vary and FLOW in formula.names:
        return formula
    return read_amount(formula.bind([], constants).value([]), what)
