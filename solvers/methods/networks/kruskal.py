"""Kruskal's method: the shortest tree that joins all the nodes.

Edges are taken from the shortest up. One that joins two trees is the shortest across the cut round either of them,
so some shortest spanning tree has it. One that would close a cycle is the longest on that cycle, and is not needed.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Mask
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.certificates import rounding_of
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.network import Network


def kruskal(task: Task[Connection]) -> Steps["Offer"]:
    problem, network = task.problem, task.problem.network
    length_of = task.oracle.counted(problem.lengths.__getitem__, "value")
    tree_of = np.arange(network.node_count)  # at first each node is a tree of its own
    chosen, total, trees = np.zeros(network.edge_count), 0.0, network.node_count
    for edge in np.argsort(problem.lengths, kind="stable").tolist():
        length = float(length_of(edge))
        one, other = tree_of == tree_of[network.tails[edge]], tree_of == tree_of[network.heads[edge]]
        if joins := not (one & other).any():
            tree_of[other] = tree_of[network.tails[edge]]
            chosen[edge], total, trees = 1, total + length, trees - 1
        bound = total + (trees - 1) * length  # each edge still to come is at least as long as this one
        yield Offer(
            x=chosen.copy(),
            value=total if trees == 1 else math.inf,
            bound=bound - rounding_of(problem.lengths, bound),
            proved=True,
            network=network,
            edge=edge,
            length=length,
            side=min(one, other, key=np.count_nonzero) if joins else None,
            trees=trees,
        )
        if trees == 1:
            found = f"The shortest spanning tree has length {number(total, 10)}."
            return Ending(Status.CONVERGED, f"{found} Each of its edges is the shortest across some cut.")
    return problem.cut_off(tree_of == tree_of[problem.terminals[0]])


@dataclass(frozen=True, kw_only=True)
class Offer(Step):
    network: Network
    edge: int
    length: float
    side: Mask | None  # the smaller of the two trees that the edge joins, if it joins two
    trees: int

    def narrate(self, say: Voice) -> list[Phase]:
        name = self.network.edge_names[self.edge]
        take = Phase("next", f"The shortest edge not yet tried is {name}, of length {number(self.length)}.")
        if self.side is None:
            return [take, Phase("skip", "Its ends are already joined, so it would close a cycle, and is left out.")]
        cut = f"No shorter edge leaves {self.network.nodes_said(self.side)}"
        return [take, Phase("join", f"{cut}, so it is chosen. That leaves {counted(self.trees, 'tree')}.")]

    def report(self) -> dict[str, object]:
        return {"edge": self.network.edge_names[self.edge], "chosen": self.side is not None}


def every_node(problem: Connection) -> str | None:
    count, network = len(problem.terminals), problem.network
    if network.directed:
        return "needs edges that run both ways"
    return None if count == network.node_count else f"joins all {network.node_count} nodes, and this task has {count}"


KRUSKAL = Method(
    name="kruskal",
    title="Kruskal's spanning tree",
    solve=kruskal,
    takes=Connection,
    needs=(every_node,),
    max_steps=2000,
    pseudocode=(
        Line("next", "take the shortest edge not yet tried"),
        Line("join", "if it joins two trees, choose it", 1),
        Line("skip", "if it closes a cycle, leave it out", 1),
        Line("stop", "until one tree holds every node"),
    ),
    explanation=Explanation(
        idea="Be greedy: take the edges from the shortest up, and keep each one that joins two separate trees.",
        guarantee="It is exact. A chosen edge is the shortest that leaves its tree. Any spanning tree must leave that "
        "set somewhere, and is no longer for exchanging its own edge there for this one.",
        failure="It must join every node. If only some need joining, and the others may serve as junctions, greed "
        "fails: that is Steiner's problem, which is NP-hard.",
        reference="J. B. Kruskal, On the shortest spanning subtree of a graph and the traveling salesman problem, "
        "Proceedings of the American Mathematical Society 7 (1956).",
    ),
)
