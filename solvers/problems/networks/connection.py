"""Join some nodes, the terminals, as cheaply as can be: by edges of a network, or by any lines in the plane."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Mask, Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step
from solvers.common.search_tree import TreeStep
from solvers.common.wording import counted
from solvers.problems.networks.base import CutEnding, NetworkProblem, unit_costs
from solvers.problems.networks.network import Network
from solvers.problems.networks.reading import EVERY_NODE


@dataclass(frozen=True, kw_only=True)
class Connection(NetworkProblem):
    """A plan has 1 for each edge that is chosen. In a directed network it leads from the first terminal to the rest."""

    TASK = "connect"
    terminals: tuple[int, ...]
    lengths: Vector  # an edge's cost, with its fixed charge

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        return {"terminals": _terminals(network, stated), "lengths": unit_costs(network, "connect") + network.fixed}

    def cut_off(self, side: Mask) -> CutEnding:
        """`side` is all that can be reached from the first terminal, and lacks another."""
        network, lost = self.network, next(node for node in self.terminals if not side[node])
        message = (
            f"No path leads from {network.names[self.terminals[0]]} to {network.names[lost]}: the network is "
            f"disconnected, since no edge leaves {network.nodes_said(side)}. Add an edge across that cut."
        )
        return CutEnding(Status.INFEASIBLE, message, side)

    @property
    def typical_value(self) -> float:
        return float(np.median(self.lengths))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("dijkstra", "kruskal", "branch-and-cut")

    @property
    def latex(self) -> list[str]:
        joined = counted(len(self.terminals), "node")
        return self.latex_with(rf"\min \sum_e l_e x_e,\; \text{{joining {joined}}}")


@dataclass(frozen=True, kw_only=True)
class PlaneConnection(NetworkProblem):
    """Lines may meet anywhere, and edges count for nothing. A plan is the places of the n − 2 Steiner points."""

    TASK = "connect in the plane"
    PRECISION = 1e-7
    terminals: tuple[int, ...]

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        terminals = _terminals(network, stated)
        for k, node in enumerate(terminals):
            if np.isnan(network.positions[node]).any():
                raise InputError(f"In the plane each point needs a position, and {network.names[node]} has none.")
            for other in terminals[:k]:
                if (network.positions[node] == network.positions[other]).all():
                    raise InputError(f"{network.nodes_said([other, node])} are at the same place. Take one out.")
        variables = tuple(f"{axis}{k}" for k in range(1, len(terminals) - 1) for axis in "xy")
        return {"terminals": terminals, "variables": variables}

    @property
    def points(self) -> Matrix:
        return self.network.positions[list(self.terminals)]

    @property
    def typical_value(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("steiner-plane",)

    @property
    def latex(self) -> list[str]:
        return [rf"\min \sum_{{uv}} \|u - v\|,\; \text{{joining {counted(len(self.terminals), 'point')}}}"]

    def junctions_in(self, lines: Matrix) -> Matrix:
        """The ends of lines that are apart from the points, and from one another."""
        known, near = list(self.points), 1e-5 * self.typical_value
        for end in lines.reshape(-1, 2):
            if np.hypot(*(known - end).T).min() > near:
                known.append(end)
        return np.array(known)[len(self.points) :]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = super().answer(steps, ending)
        if isinstance(best := self.best_of(steps), Joined):
            is_long = np.hypot(*(best.lines[:, 0] - best.lines[:, 1]).T) > 1e-5 * self.typical_value
            answer |= {"lines": best.lines[is_long], "junctions": self.junctions_in(best.lines)}
        return answer


@dataclass(frozen=True, kw_only=True)
class Joined(TreeStep):
    lines: Matrix  # of the best network so far: two ends each


def _terminals(network: Network, stated: Mapping[str, Any]) -> tuple[int, ...]:
    names = network.names if stated["connect"] == EVERY_NODE else dict.fromkeys(stated["connect"])
    terminals = tuple(network.node(name, "connect") for name in names)
    if len(terminals) < 2:
        raise InputError(f"connect needs at least two different nodes, and has {len(terminals)}.")
    return terminals
