"""The numbers that stand on edges."""

from functools import lru_cache

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.wording import number


@lru_cache(maxsize=4096)
def short(value: float) -> str:
    return number(value, 3)


def loads_said(loads: Vector, capacities: Vector) -> list[str]:
    traces = 1e-9 * abs(loads).max()
    pairs = zip(np.where(abs(loads) > traces, abs(loads), 0).tolist(), capacities.tolist(), strict=True)
    return [f"{short(load)}/{short(capacity)}" for load, capacity in pairs]


def tolls_said(costs: Vector, tolls: Vector) -> list[str]:
    pairs = zip(costs.tolist(), np.where(tolls > 1e-3 * np.median(costs), tolls, 0).tolist(), strict=True)
    return [f"{short(cost)}+{short(toll)}" if toll else short(cost) for cost, toll in pairs]
