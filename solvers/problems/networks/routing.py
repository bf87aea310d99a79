"""Multicommodity flow: route demands between pairs of nodes at least cost, within capacities that they share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, number
from solvers.problems.networks.base import NetworkProblem, unit_costs
from solvers.problems.networks.network import Arc, Network


class Demand(NamedTuple):
    source: int
    sink: int
    amount: float


class Leg(NamedTuple):
    """The part of a demand that takes one path."""

    demand: int
    path: tuple[Arc, ...]
    amount: float


def loads_of(network: Network, legs: Iterable[Leg]) -> Vector:
    loads = np.zeros(network.edge_count)
    for _, path, amount in legs:
        loads[[arc.edge for arc in path]] += amount
    return loads


@dataclass(frozen=True, kw_only=True)
class Routing(NetworkProblem):
    """A plan is the load of each edge: all that crosses it, either way."""

    TASK = "route"
    demands: tuple[Demand, ...]
    share: float  # the most of any one demand that an edge may carry

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        unit_costs(network, "route", "cost")
        for j in np.flatnonzero(network.fixed):
            raise InputError(f"{network.edge_names[j]} has a fixed charge. route takes only a cost for each unit.")
        demands = []
        for place, (source, sink, amount) in enumerate(stated["route"], start=1):
            what = f"Demand {place}"
            if source == sink:
                raise InputError(f"{what} goes from {source} to itself. Take it out.")
            if amount <= 0:
                raise InputError(f"{what}, from {source} to {sink}, must be above 0, not {number(amount)}.")
            demands.append(Demand(network.node(source, what), network.node(sink, what), amount))
        if not demands:
            raise InputError("There is no demand to route yet. Give one: from where, to where, and how much.")
        if not 0 < (share := stated.get("share", 1.0)) <= 1:
            raise InputError(f"The share of a demand on one edge must be above 0 and at most 1, not {number(share)}.")
        return {"demands": tuple(demands), "share": share}

    @cached_property
    def amounts(self) -> Vector:
        return np.array([demand.amount for demand in self.demands])

    @property
    def typical_value(self) -> float:
        return float(self.amounts.sum() * np.median(self.network.costs))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("column-generation",)

    @property
    def latex(self) -> list[str]:
        demands = counted(len(self.demands), "demand")
        return self.latex_with(rf"\min \sum_e c_e x_e,\; x_e \le b_e,\; \text{{{demands}}}")

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer, best, names = super().answer(steps, ending), self.best_of(steps), self.network.names
        if steps and isinstance(last := steps[-1], Routed) and ending.claims_stand:
            answer["tolls"] = last.best_tolls
        if isinstance(best, Routed):
            answer["paths"] = [
                {"demand": demand, "nodes": [names[path[0].tail], *(names[arc.head] for arc in path)], "amount": amount}
                for demand, path, amount in best.legs
            ]
        return answer


@dataclass(frozen=True, kw_only=True)
class Routed(Step):
    """A step of any method for routing. `x` is the loads of its plan, which may not yet fit."""

    problem: Routing
    legs: tuple[Leg, ...]
    cost: float
    tolls: Vector
    wanted: Vector  # the loads if each demand took its cheapest way at those tolls
    best_tolls: Vector  # those that give the bound

    @property
    def overloads(self) -> Vector:
        capacities = self.problem.network.capacities
        return np.where(self.x > (1 + 1e-8) * capacities, self.x - capacities, 0.0)

    def report(self) -> dict[str, Any]:
        return {"tolls": self.tolls}
