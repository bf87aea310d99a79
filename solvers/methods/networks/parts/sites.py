"""What the methods of covering share: the bound from clients' prices, and ways to complete and trim a plan."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.records import Step
from solvers.common.rounding import EPSILON
from solvers.problems.networks.covering import Covering, Sites


@dataclass(frozen=True, kw_only=True)
class SiteStep(Step):
    problem: Covering
    shown: Vector  # how far each site is open in this step's own answer, which `x` may complete
    prices: Vector | None = None  # of the clients

    def said(self, nodes: Mask) -> str:
        return self.problem.network.nodes_said(nodes) or "no site"

    def quantities(self, sense: int) -> dict[str, Any]:
        return {} if self.prices is None else {"prices": self.prices}


def price_bound(sites: Sites, prices: Vector) -> float:
    """L(u) = Σ uᵢ + Σⱼ min(0, cⱼ − Σᵢ aᵢⱼuᵢ), less its rounding. It is a lower bound if 0 ≤ u ≤ the penalties."""
    earnings = prices @ sites.covers
    rounding = (2 * len(prices) + 4) * EPSILON * (prices.sum() + earnings.sum())
    return float(prices.sum() + np.minimum(sites.costs - earnings, 0).sum() - rounding)


def ratios(sites: Sites, x: Vector, waiting: Mask) -> Vector:
    """Each site's cost for each client that it would newly cover; under a budget, for each unit of their weight."""
    gains = (waiting * sites.penalties if sites.budget < math.inf else waiting * 1.0) @ sites.covers
    is_useful = (gains > 0) & sites.affords(sites.outlays @ x + sites.outlays)
    return np.divide(sites.outlays, gains, out=np.full(len(x), math.inf), where=is_useful)


def completed(sites: Sites, x: Vector) -> Vector:
    """Greedily, and then without the sites that do not pay."""
    x = x.copy()
    while (costs := ratios(sites, x, ~sites.served(x))).min() < math.inf:
        x[costs.argmin()] = 1
    return trimmed(sites, x)


def trimmed(sites: Sites, x: Vector) -> Vector:
    """Close, dearest first, each site that costs at least the penalties of the clients whom it alone covers."""
    x, counts = x.copy(), sites.covers @ x
    for j in sorted(np.flatnonzero(x), key=lambda j: -sites.outlays[j]):
        if sites.penalties[sites.covers[:, j] & (counts == 1)].sum() <= sites.costs[j]:
            x[j], counts = 0, counts - sites.covers[:, j]
    return x
