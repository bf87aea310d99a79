"""Clique to unit jobs with precedences."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Self

from solvers.common.errors import InputError
from solvers.common.readers import read_whole
from solvers.common.wording import counted, listed
from solvers.problems.afield.reductions.base import Picks, Shop, Timetable, ToShop
from solvers.problems.afield.rows import check_count, graph_in, weights_of
from solvers.problems.networks.network import Network

MOST_NODES, MOST_EDGES = 12, 24


@dataclass(frozen=True, kw_only=True)
class Clique(ToShop):
    """The jobs are the nodes, the edges, and then three layers of dummies, which leave room for k nodes in period 1."""

    TASK, QUESTION, IMAGE = "clique", "a clique of k nodes", "unit jobs, in three periods"
    network: Network
    wanted: int
    dummies: list[list[int]]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        network = graph_in((stated := experiment[cls.KEY]).get("edges", ""), MOST_NODES)
        check_count(edges := network.edge_count, 1, MOST_EDGES, "edges")
        ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
        for j in (j for j in range(edges) if {*ends[j]} in map(set, ends[:j])):
            raise InputError(f"The edge between {network.nodes_said(ends[j])} is listed twice.")
        wanted = read_whole(stated.get("size", 3), "The size of the clique", 2, nodes := network.node_count)
        if (inner := math.comb(wanted, 2)) > edges:
            raise InputError(
                f"A clique of {wanted} has {inner} edges, and the whole graph has only {edges}: the answer is no."
            )
        loads, names, dummies = (
            (wanted, inner + nodes - wanted, edges - inner),
            [*network.names, *network.edge_names],
            [],
        )
        machines = max(loads) + 1
        for letter, load in zip("XYZ", loads, strict=True):
            dummies.append(list(range(len(names), len(names) + machines - load)))
            names += [f"{letter}{i + 1}" for i in range(machines - load)]
        arcs = [(end, nodes + j) for j, pair in enumerate(ends) for end in pair]
        arcs += [*product(dummies[0], dummies[1]), *product(dummies[1], dummies[2])]
        shop = Shop(names, [1] * len(names), machines, 3, arcs=arcs)
        return cls(variables=network.names, network=network, wanted=wanted, dummies=dummies, shop=shop)

    @property
    def construction(self) -> str:
        return (
            f"Each node and each edge becomes a job of length 1, and an edge waits for its ends. "
            f"On {self.shop.machines} machines, chained layers of {listed([str(len(each)) for each in self.dummies])} "
            f"dummies leave room for just {self.wanted} nodes in period 1, and no slot to spare."
        )

    @cached_property
    def _joined(self) -> list[list[bool]]:
        return (weights_of(self.network) > 0).tolist()

    def edges_within(self, picks: Picks) -> list[int]:
        inside = self.network.mask(picks)
        return [
            j for j in range(self.network.edge_count) if inside[self.network.tails[j]] & inside[self.network.heads[j]]
        ]

    def worth_trying(self, picks: Picks) -> list[int]:
        later = [k for k in range(max(picks, default=-1) + 1, self.size) if not self.conflict((*picks, k))]
        return later[: max(0, len(later) + len(picks) + 1 - self.wanted)]

    def conflict(self, picks: Picks) -> str:
        if len(picks) > self.wanted:
            return f"period 1 has room for only {self.wanted} nodes"
        apart = [k for k in picks[:-1] if not self._joined[k][picks[-1]]]
        return (
            f"no edge joins it to {self.network.nodes_said(apart)}, so a slot of period 2 stays idle" if apart else ""
        )

    def is_whole(self, picks: Picks) -> bool:
        return len(picks) == self.wanted and not self.conflict(picks)

    def said(self, picks: Picks) -> tuple[str, str]:
        ready = (
            f"{len(self.edges_within(picks))} of the {counted(math.comb(self.wanted, 2), 'edge')} that period 2 needs"
        )
        return f"Take the node {self.variables[picks[-1]]}.", f"Its job runs in period 1, which frees {ready}."

    def certificate(self, picks: Picks) -> str:
        return f"the clique {', '.join(self.variables[k] for k in picks)}"

    def timetable(self, picks: Picks) -> Timetable:
        """The other nodes and edges are placed only once the clique is whole."""
        inner = [self.size + j for j in self.edges_within(picks[: self.wanted])]
        outer = [k for k in range(self.size, self.size + self.network.edge_count) if k not in inner]
        periods = (
            [picks, inner + self.offered(picks), outer] if self.is_whole(picks) else [picks[: self.wanted], inner, []]
        )
        table: Timetable = {}
        for period, (jobs, dummies) in enumerate(zip(periods, self.dummies, strict=True)):
            table |= {
                k: (i, period) for i, k in [*enumerate(jobs), *enumerate(dummies, self.shop.machines - len(dummies))]
            }
        return table
