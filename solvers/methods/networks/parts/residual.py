"""A flow, and the room that it leaves on each edge in each direction."""

from collections import deque

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.problems.networks.network import Arc, Network

FULL_WITHIN = 1e-13  # of an edge's own capacity or flow


class Residual:
    def __init__(self, network: Network, capacities: Vector) -> None:
        self.network, self.flows = network, np.zeros(network.edge_count)
        self._limits = {
            1: capacities.tolist(),
            -1: [0.0] * len(capacities) if network.directed else capacities.tolist(),
        }
        self._ways: list[list[Arc]] = [[] for _ in network.names]
        for arc in (network.arcs[edge] for edge in np.flatnonzero(capacities).tolist()):
            self._ways[arc.tail].append(arc)
            self._ways[arc.head].append(arc.reversed())

    def room(self, arc: Arc) -> float:
        return self._limits[arc.sign][arc.edge] - arc.sign * float(self.flows[arc.edge])

    def send(self, path: list[Arc], amount: float) -> None:
        for arc in path:
            if self.room(arc) - amount <= FULL_WITHIN * max(amount, abs(self.flows[arc.edge])):
                self.flows[arc.edge] = (
                    arc.sign * self._limits[arc.sign][arc.edge]
                )  # rounding must leave no crumb of room
            else:
                self.flows[arc.edge] += arc.sign * amount

    def reaching(self, sink: int) -> Mask:
        """The nodes from which a path with room leads to the sink."""
        reaching, waiting = {sink}, [sink]
        while waiting:
            for arc in self._ways[waiting.pop()]:
                if arc.head not in reaching and self.room(arc.reversed()) > 0:
                    reaching.add(arc.head)
                    waiting.append(arc.head)
        return self.network.mask(reaching)

    def search(self, source: int, sink: int) -> tuple[list[Arc], Mask]:
        """A path with room, of the fewest edges, if there is one; and the nodes that the search reached."""
        via: dict[int, Arc | None] = {source: None}
        waiting = deque([source])
        while waiting and sink not in via:
            for arc in self._ways[waiting.popleft()]:
                if arc.head not in via and self.room(arc) > 0:
                    via[arc.head] = arc
                    waiting.append(arc.head)
        path = []
        while last := via.get(sink):
            path.append(last)
            sink = last.tail
        return path[::-1], self.network.mask(via)


def cut_below(network: Network, capacities: Vector, source: int, sink: int, level: float) -> tuple[Mask, Mask] | None:
    """If less than `level` can flow: the source's side of the least cuts nearest to the source and to the sink."""
    residual, total = Residual(network, capacities), 0.0
    while total < level:
        path, reached = residual.search(source, sink)
        if not path:
            return reached, ~residual.reaching(sink)
        residual.send(path, amount := min(map(residual.room, path)))
        total += amount
    return None
