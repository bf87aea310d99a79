"""Networks that are ready to use, without a task. All are made up."""

from typing import Any


def drawn(edges: str, positions: str = "", directed: bool = False) -> dict[str, Any]:
    """From "A B 1 4, B C 2": ends, cost and capacity; and "A 0 0, B 1 0"."""
    keys = ("from", "to", "cost", "capacity")
    rows = [entry.split() for entry in edges.split(",") if entry]
    network: dict[str, Any] = {
        "edges": [dict(zip(keys, [*row[:2], *map(float, row[2:])], strict=False)) for row in rows]
    }
    if positions:
        network["positions"] = {name: [float(x), float(y)] for name, x, y in map(str.split, positions.split(","))}
    return network | ({"directed": True} if directed else {})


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
