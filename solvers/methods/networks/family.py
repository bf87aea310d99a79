"""The methods for networks."""

from solvers.core.method import Family, Group
from solvers.methods.networks.augmenting_paths import AUGMENTING_PATHS
from solvers.methods.networks.branch_and_cut import BRANCH_AND_CUT
from solvers.methods.networks.chord_branching import CHORD_BRANCHING
from solvers.methods.networks.column_generation import COLUMN_GENERATION
from solvers.methods.networks.dijkstra import DIJKSTRA
from solvers.methods.networks.examples import EXAMPLES
from solvers.methods.networks.greedy_cover import GREEDY_COVER
from solvers.methods.networks.kruskal import KRUSKAL
from solvers.methods.networks.lagrangian_cover import LAGRANGIAN_COVER
from solvers.methods.networks.linearized_flow import LINEARIZED_FLOW
from solvers.methods.networks.on_the_dual import CLIMBERS, on_the_dual
from solvers.methods.networks.p_centre import P_CENTRE
from solvers.methods.networks.site_branching import SITE_BRANCHING
from solvers.methods.networks.steiner_plane import STEINER_PLANE
from solvers.methods.networks.tree_cover import TREE_COVER

NETWORKS = Family(
    name="networks",
    title="Networks",
    summary="Routes, flows and trees on a graph, with the prices and the cuts that prove them best.",
    methods=(
        COLUMN_GENERATION,
        DIJKSTRA,
        KRUSKAL,
        AUGMENTING_PATHS,
        BRANCH_AND_CUT,
        STEINER_PLANE,
        LINEARIZED_FLOW,
        CHORD_BRANCHING,
        SITE_BRANCHING,
        GREEDY_COVER,
        TREE_COVER,
        LAGRANGIAN_COVER,
        P_CENTRE,
    ),
    examples=EXAMPLES,
    guests=CLIMBERS,
    adapt=on_the_dual,
    group=Group.NETWORKS,
)
