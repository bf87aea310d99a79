"""Examples on networks, each of which teaches one thing."""

from solvers.core.method import Example
from solvers.problems.networks.ready import ISLANDS, TOWNS, drawn

SHORT_CUT = drawn(
    "S A 1 3, A B 1 3, B T 1 3, A C 1 2, C D 1 2, D T 1 2, S E 1 2, E F 1 2, F B 1 2",
    "S 0 1.5, A 2 2.2, B 4 0.8, T 6 1.5, C 3.3 3, D 4.9 2.8, E 1.1 0.2, F 2.7 0",
    directed=True,
)

EXAMPLES = (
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
        "The first path blocks both others. The second runs backwards along A→B, and sends that flow another way.",
        {"network": SHORT_CUT | {"max_flow": ["S", "T"]}, "method": "augmenting-paths"},
    ),
    Example(
        "Failure: two islands",
        "The labels stop spreading before they reach the target. The settled nodes are a cut that no edge crosses.",
        {"network": ISLANDS | {"connect": ["A", "G"]}, "method": "dijkstra"},
    ),
)
