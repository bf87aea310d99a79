"""The true maximum of q, found apart from any run: for the check of a verdict, and to choose a box of prices."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.problems.lagrangian.function import DualFunction
from solvers.problems.lagrangian.master import Master
from solvers.problems.lagrangian.relaxation import Plan

MOST_ROUNDS, MOST_RAISES = 300, 8
MOST_WORK = 2_000_000  # see `Relaxation.work`


class Summit(NamedTuple):
    prices: Vector
    height: float  # q there
    is_endless: bool  # q has passed the cost of every plan, so no plan keeps the limits


def summit_of(q: DualFunction, known: Iterable[Plan] = ()) -> Summit | None:
    """By column generation, with no ceiling on the prices. If its rounds run out, it is the best that it has seen."""
    relaxation, best, raises = q.relaxation, None, 0
    master = Master(relaxation)
    master.add(column for plan in known for column in plan.columns)
    prices = blend.prices if master.columns and (blend := master.solve()) else np.zeros(len(relaxation.limits))
    for _ in range(int(np.clip(MOST_WORK // relaxation.work, 10, MOST_ROUNDS))):
        if (plan := q.plan_at(prices)) is None:
            break
        height, noise = plan.priced(prices), 100 * relaxation.rounding(plan, prices)
        if best is None or height > best.height + noise:
            best = Summit(prices, height, height - noise > relaxation.dearest + 1e-9 * abs(relaxation.dearest))
        is_new = master.add(plan.columns)
        if best.is_endless or (blend := master.solve()) is None:
            break
        if not is_new or blend.height - best.height <= noise:
            if blend.is_feasible or raises == MOST_RAISES:
                break
            raises += 1
            master.raise_ceilings(10)
            if (blend := master.solve()) is None:
                break
        prices = blend.prices
    return best
