"""The pictures of networks. All are drawn on `graph.GraphPanel`."""

from collections.abc import Callable

from plots.networks.classics import draw_augmenting_paths, draw_dijkstra, draw_kruskal
from plots.scene import Scene
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.max_flow import MaxFlow

PICTURES: dict[type | tuple[type, str], Callable[[Scene], None]] = {
    (Connection, "dijkstra"): draw_dijkstra,
    (Connection, "kruskal"): draw_kruskal,
    (MaxFlow, "augmenting-paths"): draw_augmenting_paths,
}
