"""Augmenting paths: the greatest flow, and the least cut that proves it.

An edge has room forwards if it is not full, and backwards for undoing what it carries. Send more along a path with
room, until there is none. Then the nodes that can still be reached form a cut, every edge of which is full.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Mask
from solvers.common.records import Phase, Status, Step, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.certificates import rounding_of
from solvers.methods.networks.parts.residual import Residual
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.network import Arc, Network


def augmenting_paths(task: Task[MaxFlow]) -> Steps["Augmentation | LeastCut"]:
    network, source, sink = task.problem.network, task.problem.source, task.problem.sink
    residual, total = Residual(network, network.capacities), 0.0
    search = task.oracle.counted(residual.search, "value")
    while True:
        path, reached = search(source, sink)  # breadth first, so the path has the fewest edges
        if not path:
            break
        narrowest = min(path, key=residual.room)
        amount, undone = residual.room(narrowest), [arc.edge for arc in path if arc.sign * residual.flows[arc.edge] < 0]
        residual.send(path, amount)
        total += amount
        yield Augmentation(
            x=residual.flows.copy(),
            value=-total,
            network=network,
            path=path,
            narrowest=narrowest.edge,
            amount=amount,
            undone=undone,
        )
    capacity = math.fsum(network.capacities[network.leaving(reached)])
    bound = -(capacity + rounding_of(network.capacities, capacity))
    yield LeastCut(x=residual.flows, value=-total, bound=bound, proved=True, network=network, side=reached)
    return CutEnding(Status.CONVERGED, _proof(network, reached, total), reached)


def _proof(network: Network, side: Mask, total: float) -> str:
    if not (cut := network.leaving(side)).any():
        return f"The greatest flow is 0: the network is disconnected, since no edge leaves {network.nodes_said(side)}."
    found = f"The greatest flow is {number(total, 10)}. No more can pass, since that is the capacity of the cut"
    return f"{found} round {network.nodes_said(side)}: {network.edges_said(cut)}."


@dataclass(frozen=True, kw_only=True)
class Augmentation(Step):
    network: Network
    path: list[Arc]
    narrowest: int
    amount: float
    undone: list[int]  # the edges on which it runs against the flow

    def narrate(self, say: Voice) -> list[Phase]:
        network, amount = self.network, number(self.amount)
        room = f"room for {amount}, at its narrowest on {network.edge_names[self.narrowest]}"
        back = f" It runs against the flow on {network.edges_said(self.undone)}, and undoes it." * bool(self.undone)
        return [
            Phase("search", f"The path {network.path_said(self.path)} has {room}.{back}"),
            Phase("send", f"Sending {amount} along it brings the flow to {say.value(self.value)}."),
        ]

    def report(self) -> dict[str, object]:
        return {"path": [self.network.names[node] for node in (self.path[0].tail, *(arc.head for arc in self.path))]}


@dataclass(frozen=True, kw_only=True)
class LeastCut(Step):
    network: Network
    side: Mask

    def narrate(self, say: Voice) -> list[Phase]:
        reached = f"The search reaches only {self.network.nodes_said(self.side)}."
        return [Phase("cut", f"{reached} Every edge out of there is full, and they carry {say.value(self.value)}.")]

    def report(self) -> dict[str, object]:
        return {"cut": [self.network.names[node] for node in np.flatnonzero(self.side)]}


AUGMENTING_PATHS = Method(
    name="augmenting-paths",
    title="Augmenting paths",
    solve=augmenting_paths,
    takes=MaxFlow,
    max_steps=5000,
    pseudocode=(
        Line("search", "find a path with room, of the fewest edges"),
        Line("send", "send as much along it as it has room for", 1),
        Line("cut", "until there is none: the nodes reached are a least cut"),
    ),
    explanation=Explanation(
        idea="Push flow along any path that has room. A path may also run against flow that was sent before, which "
        "sends that flow another way, so an early mistake is never final.",
        guarantee="When no path is left, the nodes that can be reached form a cut whose edges are all full, so the "
        "flow equals its capacity, which no flow can pass. With paths of the fewest edges this takes at most $nm$ "
        "steps, for $n$ nodes and $m$ edges.",
        failure="It sends one good. Several goods that share the edges can be blocked where no cut is too small. With "
        "paths chosen carelessly, and capacities that are not whole, it need never end.",
        reference="L. R. Ford and D. R. Fulkerson, Maximal flow through a network, Canadian Journal of Mathematics 8 "
        "(1956); J. Edmonds and R. M. Karp, Journal of the ACM 19 (1972).",
    ),
)
