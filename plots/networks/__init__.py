"""The pictures of networks. All are drawn on `graph.GraphPanel`."""

from collections.abc import Callable

from plots.networks.classics import draw_augmenting_paths, draw_dijkstra, draw_kruskal
from plots.networks.covering import draw_covering
from plots.networks.routes import draw_routes
from plots.networks.shipping import draw_chords, draw_linearized
from plots.networks.steiner import draw_branch_and_cut, draw_plane
from plots.scene import Scene
from solvers.problems.networks.connection import Connection, PlaneConnection
from solvers.problems.networks.covering import Centres, Covering, MaxCoverage
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.routing import Routing
from solvers.problems.networks.shipping import Shipping

PICTURES: dict[type | tuple[type, str], Callable[[Scene], None]] = {
    Routing: draw_routes,
    PlaneConnection: draw_plane,
    (Connection, "branch-and-cut"): draw_branch_and_cut,
    (Connection, "dijkstra"): draw_dijkstra,
    (Connection, "kruskal"): draw_kruskal,
    (MaxFlow, "augmenting-paths"): draw_augmenting_paths,
    (Shipping, "branch-and-bound"): draw_chords,
    (Shipping, "linearized-flow"): draw_linearized,
    **dict.fromkeys((Covering, MaxCoverage, Centres), draw_covering),
}
