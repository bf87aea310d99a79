"""Why demands cannot be routed, with a cut that is too small if there is one."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.common.wording import counted, number, numbers_apart
from solvers.methods.networks.parts.residual import cut_below
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.paths import ShortestPaths
from solvers.problems.networks.routing import Routing

MOST_TO_TRY_ALL = 14  # nodes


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
    network, sides = problem.network, np.vstack(list(_likely_sides(problem, tolls)))
    sources, sinks = [each.source for each in problem.demands], [each.sink for each in problem.demands]
    needs = _crossing(sides, sources, sinks, network.directed) @ problem.amounts
    capacities = np.minimum(network.capacities, 2 * problem.amounts.sum())
    rooms = _crossing(sides, network.tails.tolist(), network.heads.tolist(), network.directed) @ capacities
    if len(short := np.flatnonzero(needs > rooms * (1 + 1e-12))):
        k = min(short, key=lambda k: (rooms[k] / needs[k], sides[k].sum()))
        need, room = numbers_apart(needs[k], rooms[k])
        message = (
            f"The demands cannot be met: {need} must cross the cut round {network.nodes_said(sides[k])}, but its "
            f"edges, {network.edges_said(network.leaving(sides[k]))}, can carry only {room}. Raise a capacity there."
        )
        return CutEnding(Status.INFEASIBLE, message, sides[k])
    no_cut = "no cut is too small" if network.node_count <= MOST_TO_TRY_ALL else "no cut was found to be too small"
    message = (
        f"The demands cannot be met together, although {no_cut}. The tolls on {network.edges_said(tolls > 0)} prove "
        "it: even on their cheapest ways the demands would pay more than those edges collect when they are full. "
        "Raise a capacity there."
    )
    return Ending(Status.INFEASIBLE, message)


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
