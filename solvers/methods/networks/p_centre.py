"""The p-centre problem: open p sites so that the furthest client is as near as can be.

The least radius is one of the distances between nodes. Whether p sites can cover within a given radius is a covering
problem, and the answer can only turn from no to yes as the radius grows. So bisect on the sorted distances.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.certificates import rounding_of
from solvers.methods.networks.parts.sites import SiteStep
from solvers.methods.networks.site_branching import search
from solvers.problems.networks.covering import Centres, Sites


def p_centre(task: Task[Centres]) -> Steps["RadiusStep"]:
    problem, p, ones = task.problem, task.problem.count, np.ones(task.problem.size)
    radii = np.unique(problem.distances[np.isfinite(problem.distances)])
    low, high = 0, len(radii)  # the least radius is in radii[low : high + 1]
    k = int(np.searchsorted(radii, problem.radius * (1 + 1e-12), side="right")) - 1
    while low < high:
        sites, x = Sites(problem.within(radii[k]), ones, ones * math.inf, ones), ones
        for node in search(task, sites):  # only until it is known whether p sites are enough
            x, needed = node.x if node.value < x.sum() else x, node.bound or 0.0
            if x.sum() <= p or needed > p:
                break
        if (reached := problem.value_of(x)) < math.inf:
            high = min(k, int(np.searchsorted(radii, reached)))
        else:
            low = k + 1
        bound = float(radii[low] - rounding_of(problem.network.costs, radii[low])) if low < len(radii) else None
        yield RadiusStep(
            x=x,
            value=reached,
            bound=bound,
            proved=True,
            problem=problem,
            shown=x,
            radius=float(radii[k]),
            needed=int(needed),
            left=min(high + 1, len(radii)) - low,
        )
        k = (low + high) // 2
    if high == len(radii):
        message = f"No radius will do: the network is not joined up, and needs at least {counted(int(needed), 'site')}."
        return Ending(Status.INFEASIBLE, message)
    proof = f" Within {number(radii[high - 1])}, the next distance below, they cannot." if high else ""
    return Ending(
        Status.CONVERGED, f"With {counted(p, 'site')}, all can be covered within {number(radii[high])}.{proof}"
    )


@dataclass(frozen=True, kw_only=True)
class RadiusStep(SiteStep):
    radius: float
    needed: int  # sites, at the least
    left: int  # distances that could still be the answer

    def narrate(self, say: Voice) -> list[Phase]:
        within = f"Within {number(self.radius)}"
        if self.value < math.inf:
            found = f"{within}, sites at {self.said(self.x > 0)} cover all. The furthest is {number(self.value)} away."
        else:
            found = f"{within}, it takes at least {counted(self.needed, 'site')} to cover all, which is too many."
        return [Phase("choose", found), Phase("halve", f"That leaves {counted(self.left, 'distance')} for the answer.")]

    def report(self) -> dict[str, float]:
        return {"radius": self.radius}


P_CENTRE = Method(
    name="p-centre",
    title="The p-centre",
    solve=p_centre,
    takes=Centres,
    pseudocode=(
        Line("repeat", "while several distances are left"),
        Line("choose", "can p sites cover within the middle?", 1),
        Line("halve", "keep the lower half if so, else upper", 1),
    ),
    explanation=Explanation(
        idea="To make the worst distance least, ask instead how many sites a given radius needs. If $p$ are enough, "
        "try a smaller radius, and if not, a larger one. The first radius tried is that of the problem.",
        guarantee="The least radius is a distance between two nodes, so about $2 \\log_2 n$ covering problems settle "
        "it. Each is decided by branch and bound, with a proof.",
        failure="Each of those problems is NP-hard. Only the furthest client counts, so the rest may be served far "
        "worse than they need be.",
        reference="E. Minieka, The m-center problem, SIAM Review 12 (1970); S. L. Hakimi, Operations Research 13 "
        "(1965).",
    ),
)
