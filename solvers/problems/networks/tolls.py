"""Routing with tolls in place of capacities. Each demand then takes its own cheapest way, and the dual is

q(λ) = Σₖ dₖ·distₖ(c + λ) − λ·b.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.rounding import EPSILON
from solvers.problems.lagrangian.relaxation import Column, Plan, Relaxation
from solvers.problems.networks.network import Arc
from solvers.problems.networks.paths import ShortestPaths
from solvers.problems.networks.routing import Leg, Routing, loads_of
from solvers.problems.networks.spreading import Spreader


@dataclass(frozen=True, eq=False)
class Route(Column):
    """A way to carry one demand, or a group of them, in full."""

    legs: tuple[Leg, ...] = ()


class Quote(NamedTuple):
    prices: Vector
    routes: list[Route]  # the cheapest, with those tolls paid
    bound: float  # q there, rounded down


class Tolls(Relaxation):
    """With `merge`, the demands that share a hub are one block."""

    def __init__(self, problem: Routing, merge: bool = False) -> None:
        self.problem, network, total = problem, problem.network, float(problem.amounts.sum())
        can_fill = (network.capacities > 0) & (network.capacities < total)
        self.edges = np.flatnonzero(can_fill) if can_fill.any() else np.array([0])  # those with a toll
        self.limits = np.minimum(network.capacities[self.edges], 2 * total)
        self.row_names = tuple(network.edge_names[j] for j in self.edges)
        self.price_names = tuple(f"toll{j + 1}" for j in self.edges)
        self.dearest = total * float(network.costs.sum())
        self.hubs = hubs_of(problem)
        self._sources = list(dict.fromkeys(self.hubs))
        groups = [[k for k, hub in enumerate(self.hubs) if hub == source] for source in self._sources]
        self.groups = groups if merge else [[k] for k in range(len(self.hubs))]
        sources, sinks, _ = zip(*problem.demands, strict=True)
        trips = ShortestPaths(network, self.lengths(network.costs), sources).distances[range(len(sinks)), sinks]
        longest = trips[np.isfinite(trips)].max(initial=0) or min(network.costs[network.costs > 0], default=1.0)
        self.ceilings = np.full(len(self.edges), 2.0 * longest)

    def on_edges(self, prices: Vector) -> Vector:
        tolls = np.zeros(self.problem.network.edge_count)
        tolls[self.edges] = prices
        return tolls

    def lengths(self, charges: Vector) -> Vector:
        return np.where(self.problem.network.capacities > 0, charges, math.inf)

    def cheapest(self, prices: Vector) -> list[Route] | None:
        costs = self.problem.network.costs
        return self.quote(prices).routes if (costs + self.on_edges(prices) >= 0).all() else None

    def quote(self, prices: Vector, with_costs: bool = True) -> Quote:
        network = self.problem.network
        found, routes = self._ways(self.lengths(with_costs * network.costs + self.on_edges(prices))), []
        for block, group in enumerate(self.groups):
            x = loads_of(network, legs := tuple(leg for k in group for leg in found[k][0]))
            routes.append(Route(block, x, float(network.costs @ x), x[self.edges], legs=legs))
        paid, worth = math.fsum(least for _, least in found), math.fsum(prices * self.limits)
        return Quote(prices, routes, paid - worth - (network.node_count + 8) * EPSILON * (abs(paid) + abs(worth)))

    def _ways(self, lengths: Vector) -> list[tuple[list[Leg], float]]:
        """For each demand, its legs and what they cost at the least. One search from a hub serves all its demands."""
        demands = self.problem.demands
        if self.problem.share < 1:
            return [self._spreader.spread(k, lengths) for k in range(len(demands))]
        found, ways = ShortestPaths(self.problem.network, lengths, self._sources), []
        for k, ((source, sink, amount), hub) in enumerate(zip(demands, self.hubs, strict=True)):
            row, end = self._sources.index(hub), sink if hub == source else source
            path = found.path(row, end)
            path = path if hub == source else tuple(arc.reversed() for arc in path[::-1])
            ways.append(([Leg(k, path, amount)], amount * float(found.distances[row, end])))
        return ways

    @cached_property
    def _spreader(self) -> Spreader:
        return Spreader(self.problem)

    def floor(self, plan: Plan, prices: Vector) -> float:
        return self.quote(prices).bound

    def cannot_fit(self, prices: Vector) -> bool:
        """Would the demands pay more in tolls alone than all the edges can collect? Then no plan fits."""
        return self.quote(prices, with_costs=False).bound > 0


def legs_of(plan: Plan) -> tuple[Leg, ...]:
    amounts: dict[tuple[int, tuple[Arc, ...]], float] = defaultdict(float)
    for route, weight in zip(plan.columns, plan.weights.tolist(), strict=True):
        assert isinstance(route, Route)
        for demand, path, amount in route.legs:
            amounts[demand, path] += weight * amount
    return tuple(Leg(*key, amount) for key, amount in sorted(amounts.items()))


def hubs_of(problem: Routing) -> list[int]:
    """For each demand one of its ends, so that few nodes are used: a greedy vertex cover."""
    if problem.network.directed:
        return [demand.source for demand in problem.demands]
    hubs, left = dict[int, int](), dict(enumerate(problem.demands))
    while left:
        ((hub, _),) = Counter(end for demand in left.values() for end in demand[:2]).most_common(1)
        hubs |= {k: hub for k, demand in left.items() if hub in demand[:2]}
        left = {k: demand for k, demand in left.items() if k not in hubs}
    return [hubs[k] for k in range(len(hubs))]
