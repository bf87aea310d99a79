"""Open sites at least cost, so that every node is within a radius of one, along the network. And two variants."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solvers.common.arrays import Mask, Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, number
from solvers.problems.networks.base import NetworkProblem, unit_costs
from solvers.problems.networks.network import Network
from solvers.problems.networks.paths import ShortestPaths


@dataclass(frozen=True)
class Sites:
    """The 0–1 program: minimise costs·x + penalties·z + offset, with Ax + z ≥ 1 and outlays·x ≤ budget."""

    covers: Mask  # A: a row for each client, and a column for each site
    costs: Vector
    penalties: Vector  # ∞ for a client that must be covered
    outlays: Vector
    budget: float = math.inf
    offset: float = 0.0

    def served(self, x: Vector) -> Mask:
        return np.array(self.covers[:, x > 0.5].any(axis=1))

    def affords(self, outlay: float | Vector) -> Any:
        return outlay <= self.budget * (1 + 1e-12)

    def value(self, x: Vector) -> float:
        total = math.fsum([*self.costs[x > 0.5], *self.penalties[~self.served(x)], self.offset])
        return total if self.affords(float(self.outlays @ x)) else math.inf

    def rounded_up(self, bound: float) -> float:
        """Every plan's value is a multiple of the costs' common unit, if they have one."""
        return math.ceil(bound / self.unit - 1e-12 * abs(bound / self.unit)) * self.unit if self.unit else bound

    @cached_property
    def unit(self) -> float:
        amounts = np.array([each for each in (*self.costs, *self.penalties, abs(self.offset)) if 0 < each < math.inf])
        if len(amounts) and (amounts == amounts[0]).all():
            return float(amounts[0])
        return float(np.gcd.reduce(amounts.astype(np.int64), initial=0)) if (amounts % 1 == 0).all() else 0.0


@dataclass(frozen=True, kw_only=True)
class Covering(NetworkProblem):
    """The variables are the nodes: a plan has 1 where a site is open."""

    TASK = "cover"
    radius: float
    radii: Vector  # of each client
    site_costs: Vector
    penalties: Vector  # for leaving each client out; ∞ if that may not be done

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        unit_costs(network, "cover")
        if (radius := stated["cover"]) < 0:
            raise InputError(f"The radius must be 0 or more, not {number(radius)}.")
        return {
            "radius": radius,
            "radii": _by_node(network, stated, "radii", "The radius of", radius),
            "site_costs": _by_node(network, stated, "site_costs", "The cost of a site at", 1.0),
            "penalties": _by_node(network, stated, "penalties", "The penalty of", math.inf),
            "variables": network.names,
        }

    @cached_property
    def distances(self) -> Matrix:
        """To each client, a row, from each site."""
        return ShortestPaths(self.network, self.network.costs).distances.T

    def within(self, radii: Vector | float) -> Mask:
        """0.1 + 0.2 is within 0.3."""
        return self.distances <= np.reshape(radii, (-1, 1)) * (1 + 1e-12)

    @cached_property
    def sites(self) -> Sites:
        return Sites(self.within(self.radii), self.site_costs, self.penalties, self.site_costs)

    def value_of(self, x: Vector) -> float:
        return self.sites.value(x)

    @property
    def measure(self) -> str:
        return "cost"

    @property
    def typical_value(self) -> float:
        return float(np.median(self.site_costs))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("branch-and-bound",)

    @property
    def latex(self) -> list[str]:
        reach = f"{self.radius:g}" if (self.radii == self.radius).all() else "its radius"
        penalties = r" + \sum_i b_i z_i" * bool(np.isfinite(self.penalties).any())
        return self.latex_with(rf"\min \sum_j c_j x_j{penalties},\; \text{{a site within {reach} of each node}}")

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = super().answer(steps, ending)
        return answer | {"sites": [self.variables[j] for j in np.flatnonzero(answer["x"])]} if "x" in answer else answer


@dataclass(frozen=True, kw_only=True)
class MaxCoverage(Covering):
    """Cover the most clients that a budget allows. A client's penalty, if it has one, is its weight."""

    budget: float

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        if stated["budget"] < 0:
            raise InputError(f"The budget must be 0 or more, not {number(stated['budget'])}.")
        return super().read_task(network, stated) | {"budget": stated["budget"], "sense": -1}

    @cached_property
    def sites(self) -> Sites:
        weights = np.where(np.isfinite(self.penalties), self.penalties, 1.0)
        return Sites(self.within(self.radii), 0 * weights, weights, self.site_costs, self.budget, -math.fsum(weights))

    @property
    def measure(self) -> str:
        return "weight covered" if np.isfinite(self.penalties).any() else "clients covered"

    @property
    def typical_value(self) -> float:
        return float(np.median(self.sites.penalties))

    def objection_to(self, method: str) -> str:
        return "is not for covering under a budget"

    @property
    def latex(self) -> list[str]:
        return self.latex_with(rf"\max \text{{ {self.measure}}},\; \sum_j c_j x_j \le {self.budget:g}")


@dataclass(frozen=True, kw_only=True)
class Centres(Covering):
    """Open at most p sites, so that the furthest client is as near as can be. The radius is only a first guess."""

    count: int

    @classmethod
    def read_task(cls, network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
        for key in (key for key in ("budget", "radii", "site_costs", "penalties") if stated.get(key, {}) != {}):
            raise InputError(f"centres counts sites, and treats all clients alike, so it does not go with {key}.")
        if stated["centres"] < 1 or stated["centres"] % 1:
            raise InputError(f"The number of centres must be whole and at least 1, not {number(stated['centres'])}.")
        return super().read_task(network, stated) | {"count": int(stated["centres"])}

    def value_of(self, x: Vector) -> float:
        is_allowed = 0 < (x > 0.5).sum() <= self.count
        return float(self.distances[:, x > 0.5].min(axis=1).max()) if is_allowed else math.inf

    @property
    def measure(self) -> str:
        return "radius"

    @property
    def typical_value(self) -> float:
        return float(np.median(self.network.costs))

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("p-centre",)

    def objection_to(self, method: str) -> str:
        return "does not seek the least radius for a number of centres"

    @property
    def latex(self) -> list[str]:
        return self.latex_with(rf"\min \max_i d(i, X),\; \text{{{counted(self.count, 'site')} in }} X")


def covering_class(stated: Mapping[str, Any]) -> type[Covering]:
    return Centres if stated.get("centres") is not None else Covering if stated.get("budget") is None else MaxCoverage


def _by_node(network: Network, stated: Mapping[str, Any], key: str, what: str, usual: float) -> Vector:
    amounts = np.full(network.node_count, float(usual))
    for name, amount in stated.get(key, {}).items():
        if amount < 0:
            raise InputError(f"{what} {name} must be 0 or more, not {number(amount)}.")
        amounts[network.node(name, key)] = amount
    return amounts
