"""Ship one good from supplies to demands at least cost. Costs may be concave, or have fixed charges."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.wording import numbers_apart
from solvers.problems.networks.base import NetworkProblem
from solvers.problems.networks.network import Network


@dataclass(frozen=True, kw_only=True)
class Shipping(NetworkProblem):
    """A plan is the flow on each edge, negative if it runs against the edge."""

    TASK = "ship"
    supplies: Vector  # of each node; a demand is negative

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        supplies = np.zeros(network.node_count)
        for name, supply in stated["ship"].items():
            supplies[network.node(name, "ship")] = supply
        given, wanted = supplies[supplies > 0].sum(), -supplies[supplies < 0].sum()
        if not given and not wanted:
            raise InputError("There is nothing to ship yet. Give one node a supply, and another a negative one.")
        if abs(given - wanted) > 1e-12 * max(given, wanted):
            totals = "The supplies add up to {} and the demands to {}".format(*numbers_apart(given, wanted))
            raise InputError(f"{totals}, so they do not balance. Make them equal, or add a node for the difference.")
        return {"supplies": supplies}

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("branch-and-bound",)

    @property
    def latex(self) -> list[str]:
        return self.latex_with(r"\min \sum_e \varphi_e(x_e),\; \text{out} - \text{in} = \text{supply}")
