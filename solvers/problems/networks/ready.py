"""Networks that are ready to use, without a task. All are made up."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay


def drawn(edges: str, positions: str = "", directed: bool = False) -> dict[str, Any]:
    """From "A B 1 4, B C 2": ends, cost and capacity; and "A 0 0, B 1 0"."""
    keys = ("from", "to", "cost", "capacity")
    rows = [entry.split() for entry in edges.split(",") if entry]
    network: dict[str, Any] = {
        "edges": [dict(zip(keys, [*row[:2], *map(_number, row[2:])], strict=False)) for row in rows]
    }
    if positions:
        network["positions"] = {name: [float(x), float(y)] for name, x, y in map(str.split, positions.split(","))}
    return network | ({"directed": True} if directed else {})


def _number(text: str) -> float | str:
    return text if text.isalpha() else float(text)


DIAMOND = drawn("A B 1 4, B C 1 4, A D 2 6, D C 2 6, B D 2 3", "A 0 1, B 2 2, C 4 1, D 2 0")
TOWNS = drawn(
    "A B 4 6, A C 3 8, A D 7 5, B C 2 3, B E 5 5, C D 3 4, C F 6 4, D G 5 7, E F 2 4, E H 7 6, F G 4 3, F H 6 3, "
    "F I 4 5, G I 3 6, H J 3 8, I J 5 7, H I 2 4",
    "A 0 2, B 1.6 3.7, C 2 2, D 1.8 0.2, E 4.2 4, F 4.6 2.2, G 4.4 0, H 6.9 3.4, I 6.7 1.1, J 8.6 2.1",
)
ISLANDS = drawn(
    "A B 2 5, B C 3 5, A C 4 5, C D 2 5, A D 5 5, E F 2 5, F G 3 5, E G 2 5",
    "A 0 1, B 1 2.4, C 2.6 1.9, D 2.2 0, E 4.8 1.2, F 6.2 2.3, G 6.4 0.3",
)


def streets(across: int, up: int) -> dict[str, Any]:
    """A grid of unit edges, along which distance is that of the 1-norm."""
    names = {(i, j): f"{chr(ord('a') + i)}{j + 1}" for i in range(across) for j in range(up)}
    pairs = [(names[i, j], names.get(other)) for i, j in names for other in ((i + 1, j), (i, j + 1))]
    edges = [{"from": one, "to": other, "cost": 1.0, "capacity": 4.0} for one, other in pairs if other]
    return {"edges": edges, "positions": {name: [float(i), float(j)] for (i, j), name in names.items()}}


def scattered(nodes: int, edges: int, seed: int = 0) -> dict[str, Any]:
    """Random places, joined by a spanning tree, then by edges that cross no other, and then by the shortest."""
    random = np.random.RandomState(seed)  # its stream is frozen
    places = (random.rand(nodes, 2) * [30, 20]).round(2)
    distances = np.linalg.norm(places[:, None] - places, axis=2) + 0.1
    tree = minimum_spanning_tree(np.triu(distances, 1)).toarray() > 0
    sides = {pair for triangle in Delaunay(places).simplices for pair in combinations(sorted(triangle), 2)}
    pairs = sorted(combinations(range(nodes), 2), key=lambda pair: (not tree[pair], pair not in sides, distances[pair]))
    capacities = random.randint(15, 45, edges).tolist()
    return {
        "edges": [
            {
                "from": f"{i + 1}",
                "to": f"{j + 1}",
                "cost": float(np.ceil(distances[i, j] * 2)),
                "capacity": float(capacity),
            }
            for (i, j), capacity in zip(pairs, capacities, strict=False)
        ],
        "positions": {f"{i + 1}": place for i, place in enumerate(places.tolist())},
    }


READY: dict[str, Callable[[], dict[str, Any]]] = {
    "Four nodes": lambda: DIAMOND,
    "Ten towns": lambda: TOWNS,
    "Two islands": lambda: ISLANDS,
    "Streets, 5 by 4": lambda: streets(5, 4),
    "Scattered, 20 nodes": lambda: scattered(20, 40),
    "Scattered, 100 nodes": lambda: scattered(100, 300),
    "Empty, to draw on": lambda: {"edges": []},
}
