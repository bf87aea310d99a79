"""Open sites at least cost, so that every node is within a radius of one, along the network."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.wording import number
from solvers.problems.networks.base import NetworkProblem, unit_costs
from solvers.problems.networks.network import Network


@dataclass(frozen=True, kw_only=True)
class Covering(NetworkProblem):
    """The variables are the nodes: a plan has 1 where a site is open."""

    TASK = "cover"
    radius: float
    site_costs: Vector

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        unit_costs(network, "cover")
        if (radius := stated["cover"]) < 0:
            raise InputError(f"The radius must be 0 or more, not {number(radius)}.")
        site_costs = np.ones(network.node_count)
        for name, cost in stated.get("site_costs", {}).items():
            if cost < 0:
                raise InputError(f"The cost of a site at {name} must be 0 or more, not {number(cost)}.")
            site_costs[network.node(name, "site_costs")] = cost
        return {"radius": radius, "site_costs": site_costs, "variables": network.names}

    @property
    def typical_value(self) -> float:
        return float(np.median(self.site_costs))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("branch-and-bound",)

    @property
    def latex(self) -> list[str]:
        return self.latex_with(rf"\min \sum_j c_j x_j,\; \text{{a site within {self.radius:g} of each node}}")
