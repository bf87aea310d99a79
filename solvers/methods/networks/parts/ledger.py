"""The two sides of a routing run: the best blend of the routes found, and the best bound that tolls have given."""

import math
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status
from solvers.common.wording import Voice, listed, number
from solvers.core.endings import gap_stuck
from solvers.core.method import Task
from solvers.methods.networks.parts.blockage import overloaded
from solvers.problems.lagrangian.master import Blend, Master
from solvers.problems.networks.routing import Routed, Routing
from solvers.problems.networks.tolls import Quote, Tolls, legs_of

RAISE = 8.0  # the factor by which the highest toll grows, when it is too low
MOST_RAISES = 14


class Ledger:
    def __init__(self, task: Task[Routing], tolls: Tolls) -> None:
        self.task, self.tolls, self.master = task, tolls, Master(tolls)
        self.bound, self.best_prices = -math.inf, np.zeros(len(tolls.edges))
        self._raises = 0
        self._plan: tuple[Blend | None, dict[str, Any]] = None, {}

    def blend(self) -> Blend:
        """The cheapest blend of the routes so far. An overload is allowed, at the highest toll."""
        if (blend := self.master.solve()) is None:
            message = "Rounding defeated the master program. Give the costs, and the amounts, more like sizes."
            raise Halt(Ending(Status.STALLED, message))
        return blend

    def enter(self, quote: Quote) -> Quote:
        if quote.bound >= self.bound:
            self.bound, self.best_prices = quote.bound, quote.prices
        return quote

    def record(self, blend: Blend, quote: Quote) -> dict[str, Any]:
        """The fields of a `Routed` step."""
        if self._plan[0] is not blend:
            cost = blend.plan.cost
            plan = {"x": blend.plan.x, "legs": legs_of(blend.plan), "cost": cost}
            self._plan = blend, plan | {"value": cost if blend.is_feasible else math.inf}
        return self._plan[1] | {
            "problem": self.task.problem,
            "bound": self.bound,
            "proved": True,
            "tolls": self.tolls.on_edges(quote.prices),
            "best_tolls": self.tolls.on_edges(self.best_prices),
            "wanted": sum(route.x for route in quote.routes),
        }

    def is_closed(self, blend: Blend) -> bool:
        given = self.task.tolerance if self.task.tolerance_is_given else 0.0
        return blend.is_feasible and blend.plan.cost - self.bound <= self.task.problem.gap_allowed(given, self.bound)

    def ending(self, blend: Blend) -> Ending:
        if not self.is_closed(blend):
            return gap_stuck(blend.plan.cost - self.bound)
        network, tolls = self.task.problem.network, self.tolls.on_edges(self.best_prices)
        charged = [f"{number(tolls[j])} on {network.edge_names[j]}" for j in tolled(tolls, self.tolls.ceilings[0])]
        proof = f"These tolls prove it: {listed(charged)}." if charged else "No toll is needed to prove it."
        least = number(blend.plan.cost, 9)
        return Ending(Status.CONVERGED, f"The plan fits, and its cost, {least}, meets the lower bound. {proof}")

    def refutation(self, blend: Blend) -> Ending | None:
        """If the blend's tolls prove that nothing fits."""
        is_proved = not blend.is_feasible and self.tolls.cannot_fit(blend.prices)
        return overloaded(self.task.problem, self.tolls.on_edges(blend.prices)) if is_proved else None

    def raise_tolls(self, blend: Blend) -> Ending | None:
        """For a blend that stays overloaded at the highest toll: either nothing fits, or that toll is too low."""
        if ending := self.refutation(blend):
            return ending
        if (raises := self._raises + 1) > MOST_RAISES:
            return Ending(Status.STALLED, "The demands so nearly fit that rounding hides whether they do.")
        self._raises, self.tolls.ceilings = raises, self.tolls.ceilings * RAISE
        self.master.raise_ceilings(RAISE)
        return None


def tolled(tolls: Vector, size: float) -> list[int]:
    """The edges whose tolls are more than a trace, dearest first."""
    return [j for j in np.argsort(-tolls, kind="stable").tolist() if tolls[j] > 1e-6 * size]


def plan_said(step: Routed, say: Voice) -> str:
    """To follow "The best blend of the paths"."""
    if math.isfinite(step.value):
        return f"fits, and costs {say.value(step.value, 6)}."
    network = step.problem.network
    return f"costs {number(step.cost, 6)}, but overloads {network.edges_said(step.overloads > 0)}."
