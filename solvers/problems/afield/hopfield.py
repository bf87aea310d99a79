"""Discrete problems as the energy E = −½ S·CS − I·S of a Hopfield network: the cost, plus penalties."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import cdist

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.common.wording import counted
from solvers.problems.afield.base import Typed
from solvers.problems.afield.rows import check_count, graph_in, places_in, weights_of
from solvers.problems.networks.network import Network

MOST_NODES, MOST_CITIES, MOST_SITES = 100, 13, 12


@dataclass(frozen=True, kw_only=True)
class Hopfield(Typed):
    """A step's x is the neurons' outputs S, from `OFF` to 1. C is symmetric, with 0 on its diagonal."""

    KEY, USUAL_METHOD = "hopfield", "mean-field-annealing"
    OFF: ClassVar[float] = 0.0
    MEASURE: ClassVar[str]
    connections: Matrix  # C
    biases: Vector  # I
    offset: float = 0.0  # the constant in E

    @property
    def half(self) -> float:
        return (1 - self.OFF) / 2

    @property
    def doubt(self) -> float:
        return self.half / 2

    @cached_property
    def strength(self) -> float:
        """Of the strongest connection: the scale of energies."""
        return float(abs(self.connections).max()) or 1.0

    def energy(self, outputs: Vector) -> float:
        return float(self.offset - outputs @ (self.connections @ outputs / 2 + self.biases))

    def fields(self, outputs: Vector) -> Vector:
        """CS + I, which is −∇E."""
        return self.connections @ outputs + self.biases

    def outputs(self, inputs: Vector) -> Vector:
        return 1 - self.half + self.half * np.tanh(inputs)

    def rounded(self, outputs: Vector) -> Vector:
        return np.where(outputs > 1 - self.half, 1.0, self.OFF)

    def undecided(self, outputs: Vector) -> int:
        """How many neurons are further than `doubt` from both on and off."""
        return int(np.sum(abs(outputs - self.rounded(outputs)) > self.doubt))

    def value_of(self, outputs: Vector) -> float:
        corner = self.rounded(outputs)
        return math.inf if self.undecided(outputs) or self.fault(corner) else self.cost(corner)

    def fault(self, corner: Vector) -> str:
        """The constraint that it breaks, if any."""
        raise NotImplementedError

    def cost(self, corner: Vector) -> float:
        raise NotImplementedError

    def cost_from(self, energy: float) -> float:
        """Where no constraint is broken."""
        return energy

    def plan(self, corner: Vector) -> dict[str, Any]:
        raise NotImplementedError

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if (best := self.best_of(steps)) is None or best.x.size != self.size:
            return {}
        corner = self.rounded(best.x)
        return {"x": corner, "value": best.value, "energy": self.energy(corner), **self.plan(corner)}


def _penalty(stated: Mapping[str, Any]) -> float:
    if not 0 <= (penalty := stated.get("penalty", 1.0)) <= 1000:
        raise InputError(f"The penalty must be from 0 to 1000, not {penalty:g}.")
    return penalty


@dataclass(frozen=True, kw_only=True)
class Bisection(Hopfield):
    """A neuron for each node, whose sign is the node's side."""

    TASK, OFF, MEASURE = "bisect", -1.0, "cut"
    network: Network
    alpha: float

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        network = graph_in((stated := experiment[cls.KEY]).get("edges", ""), MOST_NODES)
        alpha, count = _penalty(stated) * float(network.costs.mean()), network.node_count
        connections = weights_of(network) - alpha * (1 - np.eye(count))
        return cls(
            variables=network.names, connections=connections, biases=np.zeros(count), network=network, alpha=alpha
        )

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


@dataclass(frozen=True, kw_only=True)
class Matching(Hopfield):
    """A square of neurons, of which one in each row and each column should be on."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    places: Matrix

    @classmethod
    def penalised(cls, rows: Sequence[str], columns: Sequence[str], pairs: Matrix, own: Vector, weight: float) -> Any:
        """The fields for the cost ½ S·pairs·S + own·S. A total that is out by 1 adds `weight`. Two in a row or
        a column add a little more, so that one of them turns off. S² = S, so the diagonal moves into the biases."""
        count = len(rows)
        same, other = np.eye(count), 1 - np.eye(count)
        clashes = 1.2 * (np.kron(same, other) + np.kron(other, same)) + 2 * (1 - np.eye(count**2))
        return {
            "variables": tuple(f"{row} at {column}" for row in rows for column in columns),
            "rows": tuple(rows),
            "columns": tuple(columns),
            "connections": -pairs - weight * clashes,
            "biases": weight * (2 * count - 1) - own,
            "offset": weight * count**2,
        }

    @property
    def doubt(self) -> float:
        """When hot, the neurons of a row share its 1 evenly."""
        return 0.7 / len(self.rows)

    def square(self, outputs: Vector) -> Matrix:
        return outputs.reshape(len(self.rows), -1)

    @cached_property
    def distances(self) -> Matrix:
        return cdist(self.places, self.places)

    def fault(self, corner: Vector) -> str:
        for axis, kind, names in ((1, "row", self.rows), (0, "column", self.columns)):
            for name, count in zip(names, self.square(corner).sum(axis=axis), strict=True):
                if count != 1:
                    return f"the {kind} {name} has {counted(int(count), 'neuron')} on"
        return ""


@dataclass(frozen=True, kw_only=True)
class Tour(Matching):
    """A neuron for each city and position. The first city is held at position 1, since a tour may begin anywhere."""

    TASK, MEASURE = "tour", "length"
    cities: tuple[str, ...]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        cities, places = places_in((stated := experiment[cls.KEY]).get("cities", ""), "city")
        check_count(count := len(cities), 4, MOST_CITIES, "cities")
        distances, adjacent = cdist(places, places), np.eye(count - 1, k=1) + np.eye(count - 1, k=-1)
        pairs, own = np.kron(distances[1:, 1:], adjacent), np.kron(distances[0, 1:], 2 - adjacent.sum(axis=0))
        weight = _penalty(stated) * _detour(distances)
        shared = cls.penalised(cities[1:], [str(k + 1) for k in range(1, count)], pairs, own, weight)
        return cls(**shared, cities=cities, places=places)

    def order(self, corner: Vector) -> list[int]:
        return [0, *(1 + self.square(corner).argmax(axis=0)).tolist()]

    def cost(self, corner: Vector) -> float:
        order = self.order(corner)
        return float(self.distances[order, np.roll(order, 1)].sum())

    def plan(self, corner: Vector) -> dict[str, Any]:
        return {"tour": [self.cities[i] for i in self.order(corner)]}

    @property
    def latex(self) -> list[str]:
        return [r"E = \sum d_{XY} S_{X,i} S_{Y,i+1} + \text{penalties}"]


def _detour(distances: Matrix) -> float:
    """The most that leaving a city out could save: its two longest edges."""
    if not distances.any():
        raise InputError("They are all in one place. Give them different coordinates.")
    return float(np.sort(distances)[:, -2:].sum(axis=1).max())


@dataclass(frozen=True, kw_only=True)
class Assignment(Matching):
    """A neuron for each object and site. Spare sites are given to objects that have no flow."""

    TASK, MEASURE = "assign", "cost"
    network: Network

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        network = graph_in((stated := experiment[cls.KEY]).get("flows", ""), MOST_SITES, "flow")
        sites, places = places_in(stated.get("sites", ""), "site")
        check_count(len(sites), network.node_count, MOST_SITES, "sites, at least one for each object")
        spare, distances = len(sites) - network.node_count, cdist(places, places)
        flows = np.pad(weights_of(network), (0, spare))
        weight = _penalty(stated) * _detour(distances) / 2 * float(flows.sum(axis=1).max())
        rows = [*network.names, *(f"spare {k + 1}" for k in range(spare))]
        shared = cls.penalised(rows, sites, np.kron(flows, distances), np.zeros(len(sites) ** 2), weight)
        return cls(**shared, network=network, places=places)

    def cost(self, corner: Vector) -> float:
        sites = self.square(corner).argmax(axis=1)
        return float(self.network.costs @ self.distances[sites[self.network.tails], sites[self.network.heads]])

    def plan(self, corner: Vector) -> dict[str, Any]:
        sites = (self.columns[k] for k in self.square(corner).argmax(axis=1))
        return {"assignment": dict(zip(self.network.names, sites, strict=False))}

    @property
    def latex(self) -> list[str]:
        return [r"E = \tfrac12 \sum f_{ij} d_{kl} S_{ik} S_{jl} + \text{penalties}"]
