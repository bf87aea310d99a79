"""Branch and bound for covering: let sites be partly open, and then decide the most doubtful one both ways.

With 0 ≤ x ≤ 1 the problem is a linear program. Its multipliers are the clients' prices, and prove its bound.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Phase, Status, Steps
from solvers.common.region import Region, Solver
from solvers.common.search_tree import Fate, SearchTree, TreeStep
from solvers.common.wording import Voice, number
from solvers.core.endings import gap_ended, is_closed
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.sites import SiteStep, completed
from solvers.problems.networks.covering import Covering, MaxCoverage, Sites


def branch_on_sites(task: Task[Covering]) -> Steps["SiteNode"]:
    for step in search(task, task.problem.sites):
        yield step
    return gap_ended(task, step.best, step.bound or 0.0, "The clients' prices prove the bound of every node.")


def search(task: Task[Covering], sites: Sites) -> Iterator["SiteNode"]:
    problem, program, best = task.problem, _Relaxed(sites), math.inf
    tree = SearchTree[dict[int, int]]({})
    while tree.open:
        node, decided = tree.take("take")
        x, value, site, own = np.zeros(problem.size), math.inf, None, math.inf
        if (found := task.oracle.counted(program.solve, "value")(decided)) is None:
            tree.close(node, Fate.INFEASIBLE, "choose")
        else:
            shares, _, own = found
            bound = tree.raise_bound(node, sites.rounded_up(own), "choose")
            x = completed(sites, (shares > 1 - 1e-6).astype(float))
            if (value := sites.value(x)) < best:
                best = value
                tree.found_best(node, "choose")
            doubts = np.minimum(shares, 1 - shares)
            if is_closed(task, best, bound) or doubts.max() <= 0:
                tree.close(node, Fate.SOLVED if is_closed(task, value, bound) else Fate.PRUNED, "split")
            else:
                site = int((doubts * (1 + sites.covers.sum(axis=0))).argmax())
                ways = [
                    (f"{problem.variables[site]} {word}", decided | {site: k})
                    for k, word in enumerate(("shut", "open"))
                ]
                tree.split(node, ways, "split")
            if value == best:
                tree.prune(best - task.tolerance, "split")
        yield SiteNode(
            x=x,
            value=value,
            bound=min(tree.bound, best),
            proved=True,
            nodes=tree.news(),
            problem=problem,
            shown=found[0] if found else x,
            prices=found[1] if found else None,
            own=own,
            site=site,
            best=best,
            waiting=len(tree.open),
        )


class _Relaxed:
    """The unknowns are x, then z: how far each client is left out."""

    def __init__(self, sites: Sites) -> None:
        self.sites, count = sites, len(sites.costs)
        may_miss = np.isfinite(sites.penalties)
        self._costs, self._high = (
            np.append(sites.costs, np.where(may_miss, sites.penalties, 0)),
            np.append(np.ones(count), may_miss),
        )
        rows, nowhere = -np.hstack([sites.covers, np.eye(count)]), np.zeros(2 * count, dtype=bool)
        region = Region(rows, -np.ones(count), nowhere[:count], 0 * self._high, self._high, nowhere)
        if sites.budget < math.inf:
            region = region.with_row(np.append(sites.outlays, np.zeros(count)), sites.budget * (1 + 1e-12))
        self._solver = Solver(region)

    def solve(self, decided: dict[int, int]) -> tuple[Vector, Vector, float] | None:
        """How far each site is open, the clients' prices and the bound. None if these decisions allow no plan."""
        sites, count, low, high = self.sites, len(self.sites.costs), 0 * self._high, self._high.copy()
        low[list(decided)] = high[list(decided)] = list(decided.values())
        if (
            not sites.affords(sites.outlays @ low[:count])
            or np.isinf(sites.penalties[~sites.served(high[:count])]).any()
        ):
            return None
        self._solver.set_ends(low, high)
        if (found := self._solver.minimise(self._costs)).status != "optimal":
            raise Halt(Ending(Status.STALLED, "Rounding defeats the linear program. Give the costs like sizes."))
        bound = self._solver.region.proved_bound(self._costs, found.multipliers) + sites.offset
        return found.x[:count], np.maximum(found.multipliers[:count], 0), bound - 2.0**-50 * abs(sites.offset)


@dataclass(frozen=True, kw_only=True)
class SiteNode(SiteStep, TreeStep):
    own: float  # the bound of its linear program
    site: int | None  # that it is split on
    best: float
    waiting: int

    def narrate(self, say: Voice) -> list[Phase]:
        node = self.nodes[0]
        phases = [Phase("take", f"Node {node.number} has {node.branch or 'no site decided'}.")]
        if self.prices is None:
            phases.append(Phase("choose", "Its decisions leave no plan."))
        else:
            phases += [Phase("choose", self._bound(say)), Phase("split", self._fate(say))]
        last = Phase("stop", f"No node is open, so the best plan stands, at {say.value(self.best)}.")
        return phases + [last] * (not self.waiting)

    def _bound(self, say: Voice) -> str:
        partly = (self.shown > 1e-6) & (self.shown < 1 - 1e-6)
        bound, rounded = say.tidy_bound(self.own), say.tidy_bound(self.problem.sites.rounded_up(self.own))
        means = f", which means {rounded}" * (rounded != bound)
        news = f"With {self.said(partly)} partly open, the bound is {bound}{means}."
        return (
            f"{news} A plan near that scores {say.value(self.value)}{', the best so far' * (self.value <= self.best)}."
        )

    def _fate(self, say: Voice) -> str:
        if self.site is None:
            return f"Nothing in it can beat {say.value(self.best)}."
        return (
            f"{self.problem.variables[self.site]} is {number(self.shown[self.site], 2)} open, so try it shut and open."
        )


SITE_BRANCHING = Method(
    name="branch-and-bound",
    title="Branch and bound",
    solve=branch_on_sites,
    takes=(Covering, MaxCoverage),
    max_steps=2000,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("take", "take the open node of best bound", 1),
        Line("choose", "let sites be partly open: a bound", 1),
        Line("split", "prune it, or decide one site", 1),
        Line("stop", "until no node is open"),
    ),
    explanation=Explanation(
        idea="If sites may be partly open, covering is a linear program, whose multipliers are the best prices for the "
        "clients. Its value is a bound, and a plan near its solution is often best. If a gap is left, a partly open "
        "site is shut in one branch, and opened in the other.",
        guarantee="The optimum lies between the best plan and the bound of the open nodes. Each branch decides one "
        "more site, so the tree is finite.",
        failure="Covering is NP-hard. On a regular network, such as a grid, many sites are equally doubtful, and the "
        "tree grows fast.",
        reference="C. Toregas, R. Swain, C. ReVelle and L. Bergman, The location of emergency service facilities, "
        "Operations Research 19 (1971); R. Church and C. ReVelle, The maximal covering location problem, Papers of the "
        "Regional Science Association 32 (1974).",
    ),
)
