"""The methods for networks."""

from solvers.core.method import Family, Group
from solvers.methods.networks.augmenting_paths import AUGMENTING_PATHS
from solvers.methods.networks.dijkstra import DIJKSTRA
from solvers.methods.networks.examples import EXAMPLES
from solvers.methods.networks.kruskal import KRUSKAL

NETWORKS = Family(
    name="networks",
    title="Networks",
    summary="Routes, flows and trees on a graph, with the prices and the cuts that prove them best.",
    methods=(
        DIJKSTRA,
        KRUSKAL,
        AUGMENTING_PATHS,
    ),
    examples=EXAMPLES,
    group=Group.NETWORKS,
)
