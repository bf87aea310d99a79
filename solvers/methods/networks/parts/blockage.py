"""Why demands cannot be routed, with a cut that is too small if there is one."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Mask, Vector
from solvers.common.records import Ending, Status
from solvers.common.wording import counted, number, numbers_apart
from solvers.methods.networks.parts.residual import cut_below
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.paths import ShortestPaths
from solvers.problems.networks.routing import Routing

MOST_TO_TRY_ALL = 14  # nodes
MOST_SEARCHED, LONGEST_SEARCH = 500, 3.0  # nodes of the search, and seconds


def blocked_alone(problem: Routing) -> CutEnding | None:
    """A demand that has no path, or too few paths for its share."""
    network, is_open = problem.network, problem.network.capacities > 0
    reached = {source: network.reached_from(source, is_open) for source in {each.source for each in problem.demands}}
    shares = np.where(is_open, problem.share, 0.0)
    for source, sink, _ in problem.demands:
        which = f"The demand from {network.names[source]} to {network.names[sink]} cannot be met"
        if not (side := reached[source])[sink]:
            cause = f"the network is disconnected, since no edge with any capacity leaves {network.nodes_said(side)}"
            return CutEnding(Status.INFEASIBLE, f"{which}: {cause}. Add an edge across that cut.", side)
        if problem.share < 1 and (cuts := cut_below(network, shares, source, sink, 1 - 1e-12)):
            cut = network.leaving(cuts[0]) & is_open
            cause = f"it must leave {network.nodes_said(cuts[0])} by {counted(cut.sum(), 'edge')}"
            advice = f"and an edge may have only {number(problem.share)} of it. Raise the share, or add an edge"
            return CutEnding(Status.INFEASIBLE, f"{which}: {cause}, {network.edges_said(cut)}, {advice}.", cuts[0])
    return None


def overloaded(problem: Routing, tolls: Vector) -> Ending:
    """`tolls` are such that the demands would pay more than the edges could collect."""
    ending = _too_small(problem, np.vstack(list(_likely_sides(problem, tolls))))
    is_settled = problem.network.node_count <= MOST_TO_TRY_ALL
    if not (ending or is_settled):
        side, is_settled = _shortest_side(problem)
        ending = _too_small(problem, side[None])
    no_cut = "no cut is too small" if is_settled else "no cut was found to be too small"
    message = (
        f"The demands cannot be met together, although {no_cut}. The tolls on {problem.network.edges_said(tolls > 0)} "
        "prove it: even on their cheapest ways the demands would pay more than those edges collect when they are "
        "full. Raise a capacity there."
    )
    return ending or Ending(Status.INFEASIBLE, message)


def _too_small(problem: Routing, sides: NDArray[np.bool_]) -> CutEnding | None:
    """The worst of these cuts, if more must cross it than it can carry."""
    network = problem.network
    sources, sinks = [each.source for each in problem.demands], [each.sink for each in problem.demands]
    needs = _crossing(sides, sources, sinks, network.directed) @ problem.amounts
    rooms = _crossing(sides, network.tails.tolist(), network.heads.tolist(), network.directed) @ _rooms(problem)
    if not len(short := np.flatnonzero(needs > rooms * (1 + 1e-12))):
        return None
    k = min(short, key=lambda k: (rooms[k] / needs[k], sides[k].sum()))
    need, room = numbers_apart(needs[k], rooms[k])
    message = (
        f"The demands cannot be met: {need} must cross the cut round {network.nodes_said(sides[k])}, but its "
        f"edges, {network.edges_said(network.leaving(sides[k]))}, can carry only {room}. Raise a capacity there."
    )
    return CutEnding(Status.INFEASIBLE, message, sides[k])


def _rooms(problem: Routing) -> Vector:
    return np.minimum(problem.network.capacities, 2 * problem.amounts.sum())


def _shortest_side(problem: Routing) -> tuple[Mask, bool]:
    """The cut that falls furthest short of the demands across it, and whether the search for it came to its end.

    It is a 0–1 program. Each node has a side s; an edge pays for z ≥ s(tail) − s(head), and a demand earns for y, which
    can be 1 only if its ends are apart. The problem is NP-hard, so HiGHS's search is limited.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    network, nodes = problem.network, sparse.identity(problem.network.node_count, format="csr")
    sources, sinks = (nodes[[each[end] for each in problem.demands]] for end in (0, 1))
    across = nodes[network.tails] - nodes[network.heads]
    z, y = sparse.identity(network.edge_count), sparse.identity(len(problem.demands))
    rows: list[tuple[list[Any], int]]  # the blocks for s, z and y, and their limit
    if network.directed:
        rows = [([across, -z, None], 0), ([-sources, None, y], 0), ([sinks, None, y], 1)]
    else:
        ends = sources + sinks
        rows = [([across, -z, None], 0), ([-across, -z, None], 0), ([-ends, None, y], 0), ([ends, None, y], 2)]
    limits = np.concatenate([np.full(blocks[0].shape[0], limit) for blocks, limit in rows])
    costs = np.concatenate([np.zeros(network.node_count), _rooms(problem), -problem.amounts]) / problem.amounts.min()
    found = milp(
        costs,
        constraints=LinearConstraint(sparse.bmat([blocks for blocks, _ in rows]), ub=limits),
        integrality=np.arange(len(costs)) < network.node_count,
        bounds=Bounds(0, 1),
        options={"node_limit": MOST_SEARCHED, "time_limit": LONGEST_SEARCH},
    )
    side = (costs if found.x is None else found.x)[: network.node_count] > 0.5
    return side if network.directed or 2 * side.sum() <= len(side) else ~side, found.status == 0


def _crossing(sides: NDArray[np.bool_], starts: list[int], ends: list[int], directed: bool) -> NDArray[np.bool_]:
    return sides[:, starts] & ~sides[:, ends] if directed else sides[:, starts] != sides[:, ends]


def _likely_sides(problem: Routing, tolls: Vector) -> Iterator[NDArray[np.bool_]]:
    """Every set, in a small network. Otherwise single nodes, and what a demand reaches for up to some toll."""
    if (count := problem.network.node_count) <= MOST_TO_TRY_ALL:
        yield np.arange(2**count)[:, None] >> np.arange(count) & 1 > 0
        return
    yield from (np.eye(count, dtype=bool), ~np.eye(count, dtype=bool))
    ends = list(dict.fromkeys(end for demand in problem.demands for end in demand[:2]))
    lengths = np.where(problem.network.capacities > 0, tolls, np.inf)
    for distances in ShortestPaths(problem.network, lengths, ends).distances:
        yield distances <= np.unique(distances)[:40, None]
