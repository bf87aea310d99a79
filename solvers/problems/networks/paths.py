"""Shortest paths as a tool, from SciPy. The method `dijkstra` shows how they are found."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solvers.common.arrays import Matrix, Places, Vector
from solvers.problems.networks.network import Arc, Network


class ShortestPaths:
    """From each of the `sources`, or from every node. An edge of infinite length is closed."""

    def __init__(self, network: Network, lengths: Vector, sources: Sequence[int] | Places | None = None) -> None:
        count, repeats = network.node_count, 1 if network.directed else 2
        tails = np.concatenate([network.tails, network.heads][:repeats])
        heads = np.concatenate([network.heads, network.tails][:repeats])
        lengths = np.tile(lengths, repeats)
        order = np.argsort(lengths, kind="stable")
        pairs, first = np.unique((tails * count + heads)[order], return_index=True)
        shortest = order[first]  # of the arcs between each pair of nodes
        starts = np.searchsorted(tails[shortest], np.arange(count + 1)).astype(np.int32)
        graph = csr_array((lengths[shortest], heads[shortest].astype(np.int32), starts), shape=(count, count))
        self._network, self._arcs = network, dict(zip(pairs.tolist(), shortest.tolist(), strict=True))
        self.distances: Matrix  # a row for each source
        self.distances, self._before = dijkstra(graph, indices=sources, return_predecessors=True)

    def path(self, row: int, node: int) -> tuple[Arc, ...]:
        """To a node from the source of this row. It is empty if there is none."""
        path, before = [], self._before[row]
        while (last := int(before[node])) >= 0:
            path.append(self._network.arcs[self._arcs[last * self._network.node_count + node]])
            node = last
        return tuple(path[::-1])
