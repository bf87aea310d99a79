"""Tours and assignments, whose solutions are permutation matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import cdist

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.wording import counted
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.rows import check_count, graph_in, places_in, weights_of
from solvers.problems.networks.network import Network

MOST_CITIES, MOST_SITES = 13, 12


@dataclass(frozen=True, kw_only=True)
class Matching(Hopfield):
    """A square of neurons, of which one in each row and each column should be on."""

    KINDS: ClassVar[tuple[str, str]]  # what a row and a column stand for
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
        for axis, kind, names in zip((1, 0), self.KINDS, (self.rows, self.columns), strict=True):
            for name, count in zip(names, self.square(corner).sum(axis=axis), strict=True):
                if count != 1:
                    return f"{kind} {name} has {counted(int(count), 'neuron') if count else 'no neuron'} on"
        return ""


@dataclass(frozen=True, kw_only=True)
class Tour(Matching):
    """A neuron for each city and position. The first city is held at position 1, since a tour may begin anywhere."""

    TASK, MEASURE, KINDS = "tour", "length", ("city", "position")
    cities: tuple[str, ...]

    @classmethod
    def with_penalty(cls, stated: Mapping[str, Any], penalty: float) -> Self:
        cities, places = places_in(stated.get("cities", ""), "city")
        check_count(count := len(cities), 4, MOST_CITIES, "cities")
        distances, adjacent = cdist(places, places), np.eye(count - 1, k=1) + np.eye(count - 1, k=-1)
        pairs, own = np.kron(distances[1:, 1:], adjacent), np.kron(distances[0, 1:], 2 - adjacent.sum(axis=0))
        weight = penalty * _detour(distances)
        shared = cls.penalised(cities[1:], [str(k + 1) for k in range(1, count)], pairs, own, weight)
        return cls(**shared, stated=stated, penalty=penalty, cities=cities, places=places)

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

    TASK, MEASURE, KINDS = "assign", "cost", ("object", "site")
    network: Network

    @classmethod
    def with_penalty(cls, stated: Mapping[str, Any], penalty: float) -> Self:
        network = graph_in(stated.get("flows", ""), MOST_SITES, "flow")
        sites, places = places_in(stated.get("sites", ""), "site")
        check_count(len(sites), network.node_count, MOST_SITES, "sites, at least one for each object")
        spare, distances = len(sites) - network.node_count, cdist(places, places)
        flows = np.pad(weights_of(network), (0, spare))
        weight = penalty * _detour(distances) / 2 * float(flows.sum(axis=1).max())
        rows = [*network.names, *(f"spare {k + 1}" for k in range(spare))]
        shared = cls.penalised(rows, sites, np.kron(flows, distances), np.zeros(len(sites) ** 2), weight)
        return cls(**shared, stated=stated, penalty=penalty, network=network, places=places)

    def cost(self, corner: Vector) -> float:
        sites = self.square(corner).argmax(axis=1)
        return float(self.network.costs @ self.distances[sites[self.network.tails], sites[self.network.heads]])

    def plan(self, corner: Vector) -> dict[str, Any]:
        sites = (self.columns[k] for k in self.square(corner).argmax(axis=1))
        return {"assignment": dict(zip(self.network.names, sites, strict=False))}

    @property
    def latex(self) -> list[str]:
        return [r"E = \tfrac12 \sum f_{ij} d_{kl} S_{ik} S_{jl} + \text{penalties}"]
