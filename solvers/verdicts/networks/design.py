"""The checks of paths, trees and greatest flows."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from solvers.common.arrays import Mask
from solvers.common.records import Ending, Status
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.paths import ShortestPaths
from solvers.verdicts.objection import Objection, overruled

ROUNDING = 1e-9  # relative


def check_connection(result: Result, problem: Connection) -> Objection | None:
    network, terminals = problem.network, list(problem.terminals)
    if result.ending.status is Status.INFEASIBLE and network.reached_from(terminals[0])[terminals].all():
        return Objection(Ending(Status.STALLED, "The method found no way to join the nodes, but a check finds one."))
    if result.ending.status is not Status.CONVERGED:
        return None
    best = problem.best_of(result.steps)
    if best is None or not network.reached_from(terminals[0], best.x > 0.5)[terminals].all():
        return Objection(overruled("the chosen edges do not join the nodes."))
    length = float(problem.lengths[best.x > 0.5].sum())
    if abs(length - best.value) > ROUNDING * length:
        return Objection(overruled("the chosen edges come to {}, not {}.".format(*numbers_apart(length, best.value))))
    if (other := _another_length(problem, best.x > 0.5)) < (1 - ROUNDING) * length - result.tolerance:
        return Objection(overruled("the nodes can be joined for {}, not {}.".format(*numbers_apart(other, length))))
    return None


def _another_length(problem: Connection, chosen: Mask) -> float:
    """The least, for two terminals or for all. Otherwise the least with one junction more or fewer than was chosen."""
    network, terminals = problem.network, list(problem.terminals)
    distances = ShortestPaths(network, problem.lengths).distances
    if len(terminals) == 2 or network.directed:
        return float(distances[terminals[0], terminals[1:]].sum())
    degrees = np.bincount(np.append(network.tails[chosen], network.heads[chosen]), minlength=network.node_count)
    joined = {*terminals, *np.flatnonzero(degrees > 2).tolist()}
    others = [
        node for node in range(network.node_count) if node not in terminals and distances[terminals[0], node] < np.inf
    ]

    def spanning(nodes: list[int]) -> float:
        between = np.maximum(distances[np.ix_(nodes, nodes)], 1e-300)  # 0 would mean no edge
        return float(minimum_spanning_tree(csr_array(between)).sum())

    return min(spanning(sorted(nodes)) for nodes in [joined, *(joined ^ {node} for node in others)])


def check_max_flow(result: Result, problem: MaxFlow) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    network, flows, total = problem.network, result.steps[-1].x, -result.steps[-1].value
    wanted, within = np.zeros(network.node_count), ROUNDING * abs(total)
    wanted[[problem.source, problem.sink]] = total, -total
    if (abs(flows) > network.capacities + within).any() or (network.directed and (flows < -within).any()):
        return Objection(overruled("the flow on an edge is beyond its limits."))
    if (abs(network.outflows(flows) - wanted) > within).any():
        return Objection(overruled("the flow into a node is not the flow out of it."))
    side = result.ending.side if isinstance(result.ending, CutEnding) else network.mask([problem.source])
    if (
        not side[problem.source]
        or side[problem.sink]
        or network.capacities[network.leaving(side)].sum() > total + within
    ):
        return Objection(overruled("no cut shows that the flow is greatest."))
    return None
