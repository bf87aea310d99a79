"""Where the nodes are drawn: at their positions, and otherwise where NetworkX puts them."""

from functools import lru_cache

import numpy as np

from solvers.common.arrays import Mask, Matrix
from solvers.problems.networks.network import Network

MOST_FOR_STRESS = 150  # nodes; beyond that, springs are much the quicker


def places_of(network: Network) -> Matrix:
    is_placed = np.isfinite(network.positions[:, 0])
    if is_placed.all():
        return network.positions
    pairs = tuple(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    places = _laid_out(network.node_count, pairs)
    return _fitted(places, network.positions, is_placed) if is_placed.any() else places


@lru_cache(maxsize=16)
def _laid_out(count: int, pairs: tuple[tuple[int, int], ...]) -> Matrix:
    """It depends on no cost or capacity, so the picture stays still while they are changed. An edge is about 1 long."""
    import networkx  # it is slow to import

    graph = networkx.empty_graph(count)
    graph.add_edges_from(pairs)
    hops = networkx.floyd_warshall_numpy(graph)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    start = dict(enumerate(_classical_scaling(hops) + np.random.RandomState(0).normal(0, 0.03, (count, 2))))
    if count <= MOST_FOR_STRESS:
        distances = {node: dict(enumerate(row)) for node, row in enumerate(hops.tolist())}
        laid = networkx.kamada_kawai_layout(graph, distances, start)
    else:
        laid = networkx.spring_layout(graph, k=0.5, pos=start, iterations=15, seed=0)
    places = np.array([laid[node] for node in range(count)])
    places = (places - places.mean(axis=0)) @ np.linalg.svd(places - places.mean(axis=0))[2].T  # longest across
    places *= np.where(places[0] > 0, -1, 1) * [1, -1]  # the first node is at the upper left
    lengths = [np.hypot(*(places[u] - places[v])) for u, v in pairs]
    return (places / (np.median(lengths) if lengths else 1)).round(2)


def _classical_scaling(distances: Matrix) -> Matrix:
    """Points whose distances are roughly these: a start that leaves few edges crossed."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    sizes, axes = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    return axes[:, -2:] * np.sqrt(abs(sizes[-2:]))


def _fitted(places: Matrix, given: Matrix, is_placed: Mask) -> Matrix:
    """Turned, scaled and moved to agree with the nodes that have positions, which then take them exactly."""
    own, wanted = places @ [1, 1j], given[is_placed] @ [1, 1j]
    own = own - own[is_placed].mean()
    spread = np.vdot(own[is_placed], own[is_placed]).real
    factor = (np.vdot(own[is_placed], wanted - wanted.mean()) / spread if spread else 0) or 1
    moved = wanted.mean() + factor * own
    return np.where(is_placed[:, None], given, np.column_stack([moved.real, moved.imag]))
