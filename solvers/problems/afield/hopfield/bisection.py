"""Halving a graph, so that the edges between the halves weigh least."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.rows import graph_in, weights_of
from solvers.problems.networks.network import Network

MOST_NODES = 100


@dataclass(frozen=True, kw_only=True)
class Bisection(Hopfield):
    """A neuron for each node, whose sign is the node's side."""

    TASK, OFF, MEASURE = "bisect", -1.0, "cut"
    network: Network
    alpha: float

    @classmethod
    def with_penalty(cls, stated: Mapping[str, Any], penalty: float) -> Self:
        network = graph_in(stated.get("edges", ""), MOST_NODES)
        alpha, count = penalty * float(network.costs.mean()), network.node_count
        connections = weights_of(network) - alpha * (1 - np.eye(count))
        if "penalty" not in stated and abs(connections).max() <= 1e-9 * alpha:
            return cls.with_penalty(stated, 2 * penalty)  # a complete graph's edges cancel it, and leave E constant
        fields: dict[str, Any] = {"variables": network.names, "connections": connections, "biases": np.zeros(count)}
        return cls(**fields, stated=stated, penalty=penalty, network=network, alpha=alpha)

    def fault(self, corner: Vector) -> str:
        ups = int(np.sum(corner > 0))
        return f"the sides have {ups} and {self.size - ups} nodes" * (abs(2 * ups - self.size) > 1)

    def cost(self, corner: Vector) -> float:
        return float(self.network.costs[self.network.leaving(corner > 0)].sum())

    def cost_from(self, energy: float) -> float:
        return (energy + float(self.network.costs.sum()) + self.alpha * (self.size // 2)) / 2

    def plan(self, corner: Vector) -> dict[str, Any]:
        return {"sides": [[self.variables[i] for i in np.flatnonzero(corner == side)] for side in (1, -1)]}

    @property
    def latex(self) -> list[str]:
        return [r"E = -\tfrac12 \sum T_{ij} S_i S_j + \tfrac{\alpha}{2} \sum_{i \ne j} S_i S_j"]
