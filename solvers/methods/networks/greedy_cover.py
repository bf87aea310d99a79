"""The greedy heuristic for covering: open the site that costs least for each client that it newly covers.

Charge that cost to those clients, as their prices u. The prices then sum to the plan's cost, and no site's clients pay
more than H(d) = 1 + ½ + … + 1/d times its cost, where d is the most clients of any site. So u/H(d) is a solution of
the dual program, and the plan costs at most H(d) times the least.

Under a budget, no plan can add more than the budget would buy at the best rate that is left. That is the bound there.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.records import Ending, MaybeNotBest, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.endings import is_closed
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.sites import SiteStep, price_bound, ratios, trimmed
from solvers.problems.networks.covering import Covering, MaxCoverage, Sites


def greedy_cover(task: Task[Covering]) -> Steps["GreedyStep"]:
    problem, sites = task.problem, task.problem.sites
    has_budget, x, prices = sites.budget < math.inf, np.zeros(problem.size), np.zeros(problem.size)
    waiting, bound = np.ones(problem.size, dtype=bool), _bound(sites, x, prices)

    def record(**news: Any) -> GreedyStep:
        value, charged = task.oracle.counted(sites.value, "value")(x), None if has_budget else prices
        return GreedyStep(x=x, value=value, bound=bound, proved=True, problem=problem, shown=x, prices=charged, **news)

    while (costs := ratios(sites, x, waiting)).min() < math.inf:
        site, x, prices = int(costs.argmin()), x.copy(), prices.copy()
        client = int(np.where(waiting, sites.penalties, math.inf).argmin())
        is_left_out = not has_budget and waiting[client] and sites.penalties[client] < costs[site]
        new = problem.network.mask([client]) if is_left_out else waiting & sites.covers[:, site]
        x[site] += not is_left_out
        prices[new], waiting = sites.penalties[client] if is_left_out else costs[site], waiting & ~new
        bound = max(bound, _bound(sites, x, prices))
        yield record(site=None if is_left_out else site, new=new, rate=float(prices[new][0]))
    if (spare := x > trimmed(sites, x)).any() or waiting.all():
        x = x - spare
        yield record(new=spare, is_trimming=True)
    return _ending(task, sites.value(x), bound)


def _bound(sites: Sites, x: Vector, prices: Vector) -> float:
    if sites.budget < math.inf:
        gains = (~sites.served(x) * sites.penalties) @ sites.covers
        useful = (gains > 0) & sites.affords(sites.outlays)
        with np.errstate(all="ignore"):
            most = np.nan_to_num(sites.budget / sites.outlays[useful], nan=math.inf, posinf=math.inf) * gains[useful]
        return sites.rounded_up(max(sites.value(x) - (1 + 1e-9) * most.max(initial=0), sites.offset))
    paid = prices @ sites.covers
    excess = np.divide(paid, sites.costs, out=np.ones(len(x)), where=sites.costs > 0).max(initial=1)  # at most H(d)
    return max(0.0, sites.rounded_up(price_bound(sites, prices / excess)))


def _ending(task: Task[Covering], value: float, bound: float) -> Ending:
    problem, say = task.problem, task.problem.voice
    found = f"The plan is complete: {problem.measure} {say.value(value)}."
    if is_closed(task, value, bound):
        return Ending(Status.CONVERGED, f"{found} The bound shows that no plan is better.")
    most = int(problem.sites.covers.sum(axis=0).max())
    factor = number(sum(1 / k for k in range(1, most + 1)), 3)
    promise = f" Greed is never worse than the best by more than the factor H({most}) = {factor}."
    where = f"It may not be the best, which is {say.between(bound, value)}."
    return MaybeNotBest(Status.CONVERGED, f"{found} {where}{promise * (problem.sense > 0)}", instead="branch-and-bound")


@dataclass(frozen=True, kw_only=True)
class GreedyStep(SiteStep):
    new: Mask  # the clients that this step deals with, or the sites that it closes
    site: int | None = None
    rate: float = 0.0
    is_trimming: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        problem = self.problem
        if self.is_trimming:
            news = (
                f"Closing {self.said(self.new)} loses nothing" if self.new.any() else "No useful site can be afforded"
            )
            return [Phase("trim", f"{news}: {problem.measure} {say.value(self.value)}.")]
        bound = f"The {say['lower']} bound is {say.tidy_bound(self.bound or 0.0)}."
        if self.site is None:
            return [
                Phase("choose", f"It is cheapest to leave {self.said(self.new)} out, for {number(self.rate)}."),
                Phase("charge", bound),
            ]
        clients, cost = counted(int(self.new.sum()), "new client"), number(problem.site_costs[self.site])
        name = problem.variables[self.site]
        choice = f"A site at {name} costs {cost}, and covers {clients}: the best rate, {number(self.rate)}."
        charge = f"That is the price of {self.said(self.new)}. " * (self.prices is not None)
        return [Phase("choose", choice), Phase("charge", charge + bound)]


GREEDY_COVER = Method(
    name="greedy-cover",
    title="Greedy covering",
    solve=greedy_cover,
    takes=(Covering, MaxCoverage),
    pseudocode=(
        Line("repeat", "while a client is waiting"),
        Line("choose", "open the least cost per new client", 1),
        Line("charge", "charge that to its new clients", 1),
        Line("trim", "close any site that is not needed"),
    ),
    explanation=Explanation(
        idea="Open the site that costs least for each client that it newly covers, and let those clients share its "
        "cost. Their prices, scaled down until no site would make a profit, add up to a lower bound.",
        guarantee="The cost is at most $H(d) = 1 + 1/2 + \\dots + 1/d$ times the least, where $d$ is the most clients "
        "of any site. Under a budget, with sites of equal cost, it covers at least $1 - 1/e$ of the most.",
        failure="A run of small bargains can hide one site that would do for all, and the factor $H(d)$ is then nearly "
        "reached. Under a budget, with unequal costs, a cheap site can crowd out a far better one.",
        reference="V. Chvátal, A greedy heuristic for the set-covering problem, Mathematics of Operations Research 4 "
        "(1979); G. L. Nemhauser, L. A. Wolsey and M. L. Fisher, Mathematical Programming 14 (1978).",
    ),
)
