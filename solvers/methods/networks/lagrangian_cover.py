"""The Lagrangian bound for covering, raised by subgradient steps.

Let each client offer a price u to every open site that covers it, in place of insisting on one. A site opens if it
makes a profit, and

    L(u) = Σᵢ uᵢ + Σⱼ min(0, cⱼ − Σᵢ aᵢⱼuᵢ)

is below the least cost. Its supergradient is 1 less the number of open sites that cover each client: a client who is
left out offers more, and one who is covered twice offers less. The step is Polyak's, aimed at the best plan's cost,
with the factor γ halved whenever the bound stops rising.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.endings import gap_ended, is_closed
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.networks.parts.sites import SiteStep, completed, price_bound
from solvers.problems.networks.covering import Covering

LEAST_FACTOR = 1e-3


def lagrangian_cover(task: Task[Covering], patience: int) -> Steps["OfferStep"]:
    problem, sites = task.problem, task.problem.sites
    u, gamma, idle = np.zeros(problem.size), 2.0, 0
    best, highest = math.inf, -math.inf
    while True:
        opened = (u @ sites.covers > sites.costs).astype(float)
        height = task.oracle.counted(price_bound, "value", "gradient")(sites, u)
        g = 1 - sites.covers @ opened
        g[((u <= 0) & (g < 0)) | ((u >= sites.penalties) & (g > 0))] = 0  # those prices are at their limits
        x = completed(sites, opened)  # a true plan, near the one that the prices suggest
        best, idle, highest = min(best, sites.value(x)), 0 if height > highest else idle + 1, max(highest, height)
        if idle == patience:
            gamma, idle = gamma / 2, 0
        t, bound = gamma * (best - height) / max(g @ g, 1), min(sites.rounded_up(highest), best)
        is_done = is_closed(task, best, bound)
        yield OfferStep(
            x=x,
            value=sites.value(x),
            bound=bound,
            proved=True,
            problem=problem,
            shown=opened,
            prices=u,
            height=height,
            slope=g,
            size=0.0 if is_done else t,
        )
        if is_done:
            return gap_ended(task, best, bound, _grounds(highest, bound, sites.unit))
        if gamma < LEAST_FACTOR or not g.any():
            message = f"The bound has stopped rising, and the minimum is {problem.voice.between(bound, best)}."
            cause = "Either a better plan was missed, or there is a duality gap, which no prices can close."
            return Ending(Status.STALLED, f"{message} {cause}", instead="branch-and-bound")
        u = np.clip(u + t * g, 0, sites.penalties)


def _grounds(highest: float, bound: float, unit: float) -> str:
    rounding = f", and every plan's cost is a multiple of {number(unit)}" * (bound - highest > 1e-6 * abs(bound))
    return f"The prices give the bound {Voice().tidy_bound(highest)}{rounding}."


@dataclass(frozen=True, kw_only=True)
class OfferStep(SiteStep):
    height: float  # L at these prices
    slope: Vector
    size: float  # of the step; 0 at the end

    def narrate(self, say: Voice) -> list[Phase]:
        ask = f"At these prices {self.said(self.shown > 0)} would make a profit, and L = {say.tidy_bound(self.height)}."
        phases = [Phase("choose", ask), Phase("repair", f"Made into a true plan, that costs {number(self.value)}.")]
        if not self.size:
            return phases
        changes = {"rise for {} left out": self.slope > 0, "fall for {} covered more than once": self.slope < 0}
        news = [words.format(counted(int(who.sum()), "client")) for words, who in changes.items() if who.any()]
        return [*phases, Phase("move", f"With t = {number(self.size, 3)}, prices {', and '.join(news) or 'stay'}.")]


LAGRANGIAN_COVER = Method(
    name="lagrangian-cover",
    title="Clients' prices",
    solve=lagrangian_cover,
    takes=Covering,
    options=(
        Number(
            "patience",
            "Halve the step after",
            "The number of steps in a row for which the bound may fail to rise.",
            5,
            above=0,
            whole=True,
        ),
    ),
    max_steps=500,
    pseudocode=(
        Line("repeat", "from the prices u = 0, repeat"),
        Line("choose", "open each site that makes a profit", 1),
        Line("repair", "complete that to a true plan", 1),
        Line("move", "u ← u + t·(1 − times covered)", 1),
        Line("stop", "until the gap closes, or t is tiny"),
    ),
    explanation=Explanation(
        idea="Each client offers a price to any site that covers it, and each site opens if that pays. A client who is "
        "left out raises its offer, and one who is covered twice lowers it. That is a subgradient step on the "
        "Lagrangian dual $L(u)$, and every $L(u)$ is a lower bound.",
        guarantee="The least cost lies between the best $L(u)$ and the best plan. The highest that $L$ can reach is "
        "the value of the linear program in which sites may be partly open.",
        failure="That value may be below the least cost, and then no prices prove a plan best. The halving of the "
        "step may also stop the bound a little short of it.",
        reference="M. Held, P. Wolfe and H. P. Crowder, Validation of subgradient optimization, Mathematical "
        "Programming 6 (1974); J. E. Beasley, A Lagrangian heuristic for set-covering problems, Naval Research "
        "Logistics 37 (1990).",
    ),
)
