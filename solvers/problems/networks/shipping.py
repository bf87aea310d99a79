"""Ship one good from supplies to demands at least cost. Costs may be concave, or have fixed charges."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.errors import InputError
from solvers.common.wording import number, numbers_apart
from solvers.formula.expression import operation
from solvers.problems.networks.base import NetworkProblem
from solvers.problems.networks.costs import SLIVER, Cost
from solvers.problems.networks.network import FLOW, Network
from solvers.problems.networks.paths import ShortestPaths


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

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        problem = super().build(experiment)
        return replace(problem, remarks=tuple(problem._remarks()))

    @property
    def total(self) -> float:
        return float(self.supplies[self.supplies > 0].sum())

    @cached_property
    def costs(self) -> tuple[Cost, ...]:
        """Of each edge. But for flow in circles, it carries no more than the supply behind it and the demand ahead."""
        network, supplies, reaches = self.network, self.supplies, self._reaches
        behind, ahead = np.maximum(supplies, 0) @ reaches, reaches @ np.maximum(-supplies, 0)
        useful = np.minimum(network.capacities, np.minimum(behind[network.tails], ahead[network.heads]))
        widest = np.where(np.isinf(network.capacities), self.total, network.capacities)
        costs = [self._cost(j, float(widest[j] if self.on_cycles[j] else useful[j])) for j in range(len(useful))]
        if all(cost.never_falls for cost, is_on in zip(costs, self.on_cycles, strict=True) if is_on):
            return tuple(cost.up_to(float(most)) for cost, most in zip(costs, useful, strict=True))
        return tuple(costs)

    @cached_property
    def on_cycles(self) -> Mask:
        """The edges that may lie on one."""
        network = self.network
        if network.directed:
            return self._reaches[network.heads, network.tails]
        trees = len(np.unique(self._reaches, axis=0))
        return np.full(network.edge_count, network.edge_count > network.node_count - trees)

    @cached_property
    def _reaches(self) -> Mask:
        return np.isfinite(ShortestPaths(self.network, np.ones(self.network.edge_count)).distances)

    def _cost(self, j: int, most: float) -> Cost:
        network, rebate = self.network, None
        if formula := network.formulas.get(j):
            rebate = replace(formula, expression=operation("negate", formula.expression)).bind([FLOW], self.constants)
            flows = np.linspace(0, most, 65)
            if (lost := flows[~np.isfinite(rebate.values(flows))]).size:
                raise InputError(f"The cost of {network.edge_names[j]} has no value at the flow x = {number(lost[0])}.")
        return Cost(float(network.costs[j]), float(network.fixed[j]), rebate, most, SLIVER * self.total)

    def _remarks(self) -> list[str]:
        network, remarks = self.network, []
        is_open = self.on_cycles & np.isinf(network.capacities)
        if falling := [j for j in np.flatnonzero(is_open).tolist() if not self.costs[j].never_falls]:
            remarks.append(
                f"The cost of {network.edges_said(falling)} may fall as the flow grows, so flow in circles could pay. "
                f"An edge with no capacity is held to the total supply, {number(self.total)}."
            )
        if idle := [j for j in network.formulas if self.costs[j](0.0)]:
            remarks.append(f"The cost of {network.edges_said(idle)} is paid even with no flow. A fixed charge is not.")
        if bent := [j for j in network.formulas if not all(piece.is_concave for piece in self.costs[j].pieces)]:
            remarks.append(
                f"The cost of {network.edges_said(bent)} is not proved concave, so chords are lowered until they lie "
                "below it. Bounds hold, but close slowly."
            )
        pairs = ((j, *pair) for j in network.formulas for pair in pairwise(self.costs[j].pieces))
        if gapped := sorted({j for j, left, right in pairs if left.high < right.low}):
            remarks.append(
                f"The cost of {network.edges_said(gapped)} is lower just beside a jump than at it. Flows that pass the "
                f"jump by less than {number(SLIVER * self.total, 2)} are left out."
            )
        return remarks

    def cost_of(self, flows: Vector) -> float:
        return math.fsum(cost(abs(flow)) for cost, flow in zip(self.costs, flows.tolist(), strict=True))

    @property
    def typical_value(self) -> float:
        sizes = [abs(cost(cost.most) - cost(0.0)) for cost in self.costs]
        return float(np.median([each for each in sizes if each] or [1.0]))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("branch-and-bound",)

    @property
    def latex(self) -> list[str]:
        return self.latex_with(r"\min \sum_e \varphi_e(x_e),\; \text{out} - \text{in} = \text{supply}")
