"""Examples of paths, flows, routing and trees. Each teaches one thing."""

from typing import Any

from solvers.core.method import Example
from solvers.problems.networks.ready import DIAMOND, ISLANDS, TOWNS, drawn

SHORT_CUT = drawn(
    "S A 1 3, A B 1 3, B T 1 3, A C 1 2, C D 1 2, D T 1 2, S E 1 2, E F 1 2, F B 1 2",
    "S 0 1.5, A 2 2.2, B 4 0.8, T 6 1.5, C 3.3 3, D 4.9 2.8, E 1.1 0.2, F 2.7 0",
    directed=True,
)

TRAFFIC = TOWNS | {"route": [["C", "J", 7], ["B", "G", 6], ["D", "I", 3]]}
TWO_AND_THREE = drawn(
    "P A 1 1, P B 1 1, P C 1 1, Q A 1 1, Q B 1 1, Q C 1 1", "P 0 1.5, A 2.5 3, B 2.5 1.5, C 2.5 0, Q 5 1.5"
)
HUB = drawn(
    "A B 5, B C 5, C D 6, D A 6, A E 3, B E 3, E F 3, C F 3, D F 3",
    "A 0 3, B 0 0, C 5 0, D 5 3, E 1.5 1.5, F 3.5 1.5",
)


def points(positions: str) -> dict[str, Any]:
    return {"positions": drawn("", positions)["positions"], "connect": "all", "plane": True}


ROUTES_AND_TREES = (
    Example(
        "Tolls steer the traffic",
        "Edges that are full earn a toll, which makes a detour worth trying. The bounds meet when no detour is left.",
        {"network": TRAFFIC, "method": "column-generation"},
    ),
    Example(
        "A toll is the worth of capacity",
        "Move b, the capacity of B–C. Each unit saves 2, its toll, until b is 6, when another edge is the bottleneck.",
        {
            "network": drawn("A B 1 4, B C 1 b, A D 2 6, D C 2 6, B D 2 3")
            | {"positions": DIAMOND["positions"], "route": [["A", "C", 5], ["B", "C", 2]]},
            "constants": {"b": 4},
            "method": "column-generation",
        },
    ),
    Example(
        "A subgradient step is a change of tolls",
        "Each toll moves by load less capacity. All the traffic swings between paths, yet a blend of the swings fits.",
        {
            "network": DIAMOND | {"route": [["A", "C", 5], ["B", "C", 2]]},
            "method": "subgradient",
            "options": {"step": 3},
            "tolerance": 0.01,
            "max_steps": 80,
        },
    ),
    Example(
        "A bundle steadies the tolls",
        "Column generation's tolls leap to their ceiling and back. A proximal term keeps them near the best so far.",
        {"network": TRAFFIC, "method": "proximal-bundle"},
    ),
    Example(
        "No edge may carry more than half",
        "So that one broken edge loses at most half of a demand, each is spread over paths with no edge in common.",
        {"network": TOWNS | {"route": [["A", "J", 8], ["B", "G", 4]], "share": 0.5}, "method": "column-generation"},
    ),
    Example(
        "Labels spread from the source",
        "The least label is final. Nodes are settled in the order of their distance, whichever way the target lies.",
        {"network": TOWNS | {"connect": ["A", "J"]}, "method": "dijkstra"},
    ),
    Example(
        "Trees merge",
        "Greed is right here: the shortest edge that leaves any tree belongs to a shortest spanning tree.",
        {"network": TOWNS | {"connect": "all"}, "method": "kruskal"},
    ),
    Example(
        "The greatest flow fills a cut",
        "When no path has room, the nodes that can be reached show the bottleneck, which proves the flow greatest.",
        {"network": TOWNS | {"max_flow": ["A", "J"]}, "method": "augmenting-paths"},
    ),
    Example(
        "A path that undoes flow",
        "The first path fills S→A and B→T. The second runs backwards along A→B, and sends that flow another way.",
        {"network": SHORT_CUT | {"max_flow": ["S", "T"]}, "method": "augmenting-paths"},
    ),
    Example(
        "Cuts on demand",
        "Of all the sets of nodes, only the few that the linear program's answer fails to leave become constraints.",
        {"network": HUB | {"connect": ["A", "B", "C", "D"]}, "method": "branch-and-cut"},
    ),
    Example(
        "Half of every edge",
        "Halves of a cycle's edges satisfy every cut for 1.5, but a tree costs 2. Branching closes that gap.",
        {
            "network": drawn("A B 1, B C 1, A C 1", "A 0 0, B 2 0, C 1 1.73") | {"connect": "all"},
            "method": "branch-and-cut",
        },
    ),
    Example(
        "Junctions at 120°",
        "The corners of a unit square are joined by 1 + √3, not 3. Open the editor to click more points, or drag one.",
        {"network": points("A 0 0, B 1 0, C 1 1, D 0 1"), "method": "steiner-plane"},
    ),
    Example(
        "A junction runs into a point",
        "Where two lines would meet at more than 120°, the junction settles on the point itself: a kink of the length.",
        {"network": points("A 0 0, B 1 3, C 4 2.6, D 6.5 3.6, E 7 0.4, F 3.2 -0.4"), "method": "steiner-plane"},
    ),
    Example(
        "Failure: more than a cut can carry",
        "No toll is high enough to clear the overload, and the tolls that remain mark the cut that is too small.",
        {"network": TOWNS | {"route": [["A", "J", 10], ["C", "I", 8]]}, "method": "column-generation"},
    ),
    Example(
        "Failure: no cut is too small",
        "Every cut has room for the demands that cross it. Yet four demands need two edges each, and there are six.",
        {
            "network": TWO_AND_THREE | {"route": [["A", "B", 1], ["B", "C", 1], ["A", "C", 1], ["P", "Q", 1]]},
            "method": "column-generation",
        },
    ),
    Example(
        "Failure: two islands",
        "The labels stop spreading before they reach the target. The settled nodes are a cut that no edge crosses.",
        {"network": ISLANDS | {"connect": ["A", "G"]}, "method": "dijkstra"},
    ),
)
