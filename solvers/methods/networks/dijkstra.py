"""Dijkstra's method: the shortest path between two nodes.

Each node has a label, the length of the shortest way to it found so far. The least label that is not yet settled
cannot be bettered, since any other way would pass a node with a larger label, and no edge is negative.
"""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, listed, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.certificates import rounding_of
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.network import Arc, Network


def dijkstra(task: Task[Connection]) -> Steps["Settling"]:
    problem, network = task.problem, task.problem.network
    source, target = problem.terminals
    arcs_from = task.oracle.counted(network.arcs_from.__getitem__, "value")
    label, via, settled = {source: 0.0}, dict[int, Arc](), set()
    waiting = [(0.0, source)]
    while waiting:
        distance, u = heapq.heappop(waiting)  # the least label
        if u in settled:
            continue
        settled.add(u)
        lowered = {}
        for arc in arcs_from(u) if u != target else ():
            if (through_u := distance + problem.lengths[arc.edge]) < label.get(arc.head, math.inf):
                label[arc.head], via[arc.head] = through_u, arc
                lowered[arc.head] = arc, through_u
                heapq.heappush(waiting, (through_u, arc.head))
        path = _path_to(target, via)
        yield Settling(
            x=np.isin(np.arange(network.edge_count), [arc.edge for arc in path]).astype(float),
            value=label.get(target, math.inf),
            bound=distance - rounding_of(problem.lengths, distance),
            proved=True,
            network=network,
            node=u,
            distance=distance,
            lowered=lowered,
            is_target=u == target,
        )
        if u == target:
            found = f"The shortest path is {network.path_said(path)}, of length {number(distance, 10)}."
            return Ending(Status.CONVERGED, f"{found} Every node that is not settled is at least as far.")
    return problem.cut_off(network.mask(settled))


def _path_to(node: int, via: dict[int, Arc]) -> list[Arc]:
    path = []
    while node in via:
        path.append(via[node])
        node = via[node].tail
    return path[::-1]


@dataclass(frozen=True, kw_only=True)
class Settling(Step):
    network: Network
    node: int
    distance: float
    lowered: dict[int, tuple[Arc, float]]  # by node: the arc that it is now reached by, and its label
    is_target: bool

    def narrate(self, say: Voice) -> list[Phase]:
        names = self.network.names
        name = names[self.node]
        settle = Phase("settle", f"{name} has the least label, {number(self.distance)}, so that is its distance.")
        if self.is_target:
            return [settle, Phase("stop", f"{name} is the target.")]
        news = listed([f"{names[node]} to {number(label)}" for node, (_, label) in self.lowered.items()])
        lowers = f"lowers {counted(len(self.lowered), 'label')}: {news}" if news else "lowers no label"
        return [settle, Phase("relax", f"Going through {name} {lowers}.")]

    def report(self) -> dict[str, object]:
        return {"settled": self.network.names[self.node]}


def two_terminals(problem: Connection) -> str | None:
    return None if (count := len(problem.terminals)) == 2 else f"joins two nodes, and this task has {count}"


DIJKSTRA = Method(
    name="dijkstra",
    title="Dijkstra's shortest path",
    solve=dijkstra,
    takes=Connection,
    needs=(two_terminals,),
    pseudocode=(
        Line("start", "L(source) ← 0, and every other label ← ∞"),
        Line("settle", "settle the node u of least label L(u)"),
        Line("relax", "for each edge uv: L(v) ← min(L(v), L(u) + length)", 1),
        Line("stop", "until the target is settled"),
    ),
    explanation=Explanation(
        idea="Distances spread from the source like a wave. The nearest node that is not yet settled cannot be reached "
        "more cheaply by way of one that is farther, so its label is final, and it may lower its neighbours' labels.",
        guarantee="It is exact after at most one step for each node. The labels are prices that prove it: along no "
        "edge do they rise by more than its length, so no path is shorter than $L(\\mathrm{target})$.",
        failure="It does not know where the target lies, so it settles every node that is nearer, in all directions. "
        "A negative length would undo its reasoning, and is refused.",
        reference="E. W. Dijkstra, A note on two problems in connexion with graphs, Numerische Mathematik 1 (1959).",
    ),
)
