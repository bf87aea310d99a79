"""What the editor of networks asks of a worker."""

from typing import Any

from pages.server.pool.limits import allowed
from pages.server.reading_jobs import FILE_SECONDS
from plots.networks.layout import places_of
from solvers.problems.networks.edge_list import EdgeList, read_edge_list
from solvers.problems.networks.network import Network
from solvers.problems.tables.numerals import Mark


@allowed(FILE_SECONDS)
def edge_list(content: bytes | str, decimal: Mark | None) -> EdgeList:
    return read_edge_list(content, decimal)


@allowed(FILE_SECONDS)
def positions(outline: dict[str, Any]) -> dict[str, list[float]]:
    """Of every node, as the picture has them."""
    network = Network.build(outline, {})
    return dict(zip(network.names, places_of(network).tolist(), strict=True))
