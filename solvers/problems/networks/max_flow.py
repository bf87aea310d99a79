"""Send as much as the capacities allow from a source to a sink."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.errors import InputError
from solvers.problems.networks.base import NetworkProblem
from solvers.problems.networks.network import Network
from solvers.problems.networks.paths import ShortestPaths


@dataclass(frozen=True, kw_only=True)
class MaxFlow(NetworkProblem):
    """A plan is the flow on each edge, negative if it runs against the edge."""

    TASK = "max_flow"
    source: int
    sink: int

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        if len(ends := stated["max_flow"]) != 2 or ends[0] == ends[1]:
            raise InputError("max_flow needs two different nodes: the source, and then the sink.")
        source, sink = (network.node(name, "max_flow") for name in ends)
        unlimited = np.where(np.isinf(network.capacities), 1.0, np.inf)
        if path := ShortestPaths(network, unlimited, [source]).path(0, sink):
            way = network.path_said(path)
            raise InputError(
                f"No edge of the path {way} has a capacity, so the flow is unbounded. Give one a capacity."
            )
        return {"source": source, "sink": sink, "sense": -1}

    @property
    def typical_value(self) -> float:
        capacities = self.network.capacities
        return float(capacities[np.isfinite(capacities)].max(initial=0))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("augmenting-paths",)

    @property
    def latex(self) -> list[str]:
        return self.latex_with(r"\max \text{flow from source to sink},\; |x_e| \le b_e")
