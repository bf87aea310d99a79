"""Column generation for multicommodity flow.

There are far too many paths to list. So the master program spreads each demand over only those known so far:

    minimise Σ cost(p)·αₚ  subject to  Σ αₚ = dₖ over the paths of demand k,  Σ αₚ ≤ bⱼ over the paths through edge j.

Its multipliers are a toll λⱼ for each edge and a price πₖ for each demand. A path is worth adding if, tolls included,
it is cheaper than πₖ, and a search for the shortest path finds one if there is one. At first an edge may be overloaded
at a high toll, so that the master always has a solution.
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, listed, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.methods.networks.parts.blockage import blocked_alone
from solvers.methods.networks.parts.ledger import Ledger, plan_said, tolled
from solvers.problems.networks.routing import Routed, Routing
from solvers.problems.networks.tolls import Route, Tolls


def column_generation(task: Task[Routing], merge: bool) -> Steps["Round"]:
    if blockage := blocked_alone(task.problem):
        return blockage
    tolls = Tolls(task.problem, merge)
    ledger, shortest_paths = Ledger(task, tolls), task.oracle.counted(tolls.quote, "value", "gradient")
    ledger.master.add(ledger.enter(shortest_paths(np.zeros(len(tolls.edges)))).routes)  # with no tolls
    while True:
        blend = ledger.blend()  # the master program, with its multipliers λ and π
        λ, π = blend.prices, blend.block_prices
        quote = ledger.enter(shortest_paths(λ))  # for the lengths c + λ, with the bound Σ dₖ·distₖ(c + λ) − λ·b
        better = [route for route in quote.routes if route.cost + λ @ route.load < (1 - 1e-12) * π[route.block]]
        new = [] if ledger.is_closed(blend) else [route for route in better if ledger.master.add([route])]
        yield Round(**ledger.record(blend, quote), new=new, old_prices=[π[route.block] for route in new])
        if not new and blend.is_feasible:
            return ledger.ending(blend)
        if not new and (ending := ledger.raise_tolls(blend)):
            return ending


@dataclass(frozen=True, kw_only=True)
class Round(Routed):
    new: list[Route]
    old_prices: list[float]  # what each new route's demand was paying

    def narrate(self, say: Voice) -> list[Phase]:
        network = self.problem.network
        charged = [f"{number(self.tolls[j])} on {network.edge_names[j]}" for j in tolled(self.tolls, self.tolls.max())]
        tolls = f"Its tolls are {listed(charged)}." if charged else "It needs no toll."
        bound = f"The lower bound is {say.tidy_bound(self.bound or 0.0)}."
        return [
            Phase("master", f"The best blend of the known paths {plan_said(self, say)}"),
            Phase("tolls", tolls),
            Phase("price", f"{self._found()} {bound}"),
        ]

    def _found(self) -> str:
        if not self.new:
            stuck = "" if np.isfinite(self.value) else " The overload stays: either tolls must rise, or nothing fits."
            return f"With these tolls no new path saves anything.{stuck}"
        route, others = self.new[0], len(self.new) - 1
        amount, paid = sum(leg.amount for leg in route.legs), route.cost + self.tolls @ route.x
        new, old = Voice().values(float(paid) / amount, self.old_prices[0] / amount)
        ways = listed([self.problem.network.path_said(leg.path) for leg in route.legs])
        more = f", with {counted(others, 'more column')}" * bool(others)
        return f"With them, going by {ways} costs {new} a unit, not {old}, so that is added{more}."


COLUMN_GENERATION = Method(
    name="column-generation",
    title="Column generation",
    solve=column_generation,
    takes=Routing,
    options=(
        Flag(
            "merge",
            "Merge demands that share an end",
            "A column is then a tree of paths from one hub. The master has fewer rows, but needs more rounds.",
            False,
            words=("demands apart", "demands merged"),
        ),
    ),
    pseudocode=(
        Line("start", "begin with each demand's shortest path"),
        Line("master", "spread the demands over the known paths, at least cost", 1),
        Line("tolls", "read a toll λ for each edge, a price π for each demand", 1),
        Line("price", "add each shortest path that costs less than π, with tolls", 1),
        Line("stop", "until there is none"),
    ),
    explanation=Explanation(
        idea="Plan with a few paths. Edges that are full then earn a toll $\\lambda$, and each demand looks for its "
        "shortest path with the tolls paid. If that is new and cheaper, it joins the plan's choices. Seen from the "
        "side of the tolls this is Kelley's method: each path is a cut on the dual function.",
        guarantee="Any tolls give the bound $\\sum_k d_k \\, \\mathrm{dist}_k(c + \\lambda) - \\lambda \\cdot b$. "
        "When no path is worth adding it equals the plan's cost. There are finitely many paths, and few are needed.",
        failure="The tolls leap about, as Kelley's points do, so the bound is poor until near the end. A demand is "
        "split among paths in fractions: if it may not be, this gives only a bound.",
        reference="L. R. Ford and D. R. Fulkerson, Management Science 5 (1958); P. Chardaire and A. Lisser, "
        "Nonoriented multicommodity flow problems, Encyclopedia of Optimization (2009).",
    ),
)
