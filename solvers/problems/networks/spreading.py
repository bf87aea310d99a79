"""The cheapest way to carry a demand when no edge may have more than a share of it: a small flow problem."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status
from solvers.common.region import Region, Solver
from solvers.problems.networks.paths import ShortestPaths
from solvers.problems.networks.routing import Leg, Routing

CRUMB = 1e-10  # of a demand


class Spreader:
    def __init__(self, problem: Routing) -> None:
        self.problem, network = problem, problem.network
        self._edges, tails, heads, self._signs = np.array(network.arcs).T
        self._arcs = network.as_arcs()
        nodes = np.arange(network.node_count)[:, None]
        balance = (nodes == tails).astype(float) - (nodes == heads)
        high = np.where(network.capacities[self._edges] > 0, problem.share, 0.0)
        self._solver = Solver(
            Region(balance, np.zeros(len(nodes)), np.ones(len(nodes), bool), 0 * high, high, high < 0)
        )

    def spread(self, demand: int, lengths: Vector) -> tuple[list[Leg], float]:
        """The legs, and a proved bound on their cost."""
        network, (source, sink, amount) = self.problem.network, self.problem.demands[demand]
        costs = np.nan_to_num(lengths, posinf=0)[self._edges]
        self._solver.set_limits(network.mask([source]).astype(float) - network.mask([sink]))
        status, x, multipliers = self._solver.minimise(costs)
        if status != "optimal":
            raise Halt(Ending(Status.STALLED, "Rounding defeated the program that spreads a demand over its paths."))
        flows, legs = np.bincount(self._edges, self._signs * x, network.edge_count).astype(float), []
        while True:  # take the flow apart into paths
            lengths = np.where(self._signs * flows[self._edges] > CRUMB, 1, np.inf)
            if not (found := ShortestPaths(self._arcs, lengths, [source]).path(0, sink)):
                break
            path = tuple(network.arcs[arc.edge] for arc in found)
            edges = [arc.edge for arc in path]
            part = float(abs(flows[edges]).min())
            flows[edges] -= np.sign(flows[edges]) * part
            legs.append(Leg(demand, path, part * amount))
        return legs, amount * self._solver.region.proved_bound(costs, multipliers)
