"""What the tasks on a network share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending
from solvers.common.wording import counted, number
from solvers.problems.networks.network import Network
from solvers.problems.networks.reading import nodes_of
from solvers.problems.structured import Structured


@dataclass(frozen=True)
class CutEnding(Ending):
    """An ending that a cut bears out: the edges that leave this set of nodes."""

    side: Mask


@dataclass(frozen=True, kw_only=True)
class NetworkProblem(Structured):
    """Unless a task says otherwise, its variables are the edges."""

    TASK: ClassVar[str]  # its key
    PRECISION: ClassVar[float] = 1e-10  # relative
    network: Network

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        stated, constants = experiment["network"], dict(experiment.get("constants", {}))
        network = Network.build(stated, constants)
        if not network.edge_count and not stated.get("plane"):
            raise InputError("The network has no edge yet.")
        shared: dict[str, Any] = {"network": network, "variables": network.edge_names, "constants": constants}
        shared["formulas"] = tuple(network.formulas.values())
        return cls(**shared | cls.read_task(network, stated))

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        """The task's own fields, checked against the network."""
        raise NotImplementedError

    @classmethod
    def described(cls, stated: Mapping[str, Any]) -> str:
        return f"{cls.TASK}, {counted(len(nodes_of(stated)), 'node')}, {counted(len(stated.get('edges', ())), 'edge')}"

    def gap_allowed(self, tolerance: float, value: float) -> float:
        """Between a value and its bound. With no `tolerance` given, it follows the size of the value."""
        usual = 1e-6 * min(self.scale.shrinkage("value"), abs(value) or 1.0)
        return tolerance or max(usual, self.PRECISION * abs(value))

    def objection_to(self, method: str) -> str:
        return f"is not for the task {self.TASK} on a network"

    def latex_with(self, *lines: str) -> list[str]:
        """Names of nodes are the user's text, so they stay out of LaTeX."""
        size = f"{counted(self.network.node_count, 'node')}, {counted(self.network.edge_count, 'edge')}"
        return [*lines, rf"\text{{{size}}}"]


def unit_costs(network: Network, task: str, noun: str = "length") -> Vector:
    """For a task that rests on shortest paths."""
    for j in network.formulas:
        raise InputError(
            f"The cost of {network.edge_names[j]} is a formula. Only ship takes one; {task} needs a number."
        )
    for j in np.flatnonzero(network.costs < 0).tolist():
        raise InputError(
            f"The {noun} of {network.edge_names[j]} is negative, {number(network.costs[j])}. The methods for {task} "
            "rest on a path growing no shorter as it goes on, so it must be 0 or more."
        )
    return network.costs
