"""Multicommodity flow: route demands between pairs of nodes at least cost, within capacities that they share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.wording import counted, number
from solvers.problems.networks.base import NetworkProblem, unit_costs
from solvers.problems.networks.network import Network


class Demand(NamedTuple):
    source: int
    sink: int
    amount: float


@dataclass(frozen=True, kw_only=True)
class Routing(NetworkProblem):
    """A plan is the load of each edge: all that crosses it, either way."""

    TASK = "route"
    demands: tuple[Demand, ...]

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
        return {"demands": tuple(demands)}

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
