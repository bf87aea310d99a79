"""Covering a tree with the fewest sites, by strings.

Hang the tree from a root. Tie to each client a string as long as its radius, and pull it towards the root: it reaches
some last node. Take the waiting client whose last node is lowest, and open that node. No site that covers this client
covers more of those who wait. No site covers two of the clients that were taken, so no plan has fewer sites.
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Mask
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.sites import SiteStep
from solvers.problems.networks.covering import Covering
from solvers.problems.networks.network import Arc, Network


def tree_cover(task: Task[Covering]) -> Steps["StringStep"]:
    problem, sites = task.problem, task.problem.sites
    ways_up = _ways_up(problem.network)
    strings = [tuple(arc for arc in way if sites.covers[client, arc.head]) for client, way in enumerate(ways_up)]
    depths = np.subtract([*map(len, ways_up)], [*map(len, strings)])  # of the last nodes
    x, taken = np.zeros(problem.size), np.zeros(problem.size)
    while (waiting := ~sites.served(x)).any():
        client = int(np.where(waiting, depths, -1).argmax())
        site = strings[client][-1].head if strings[client] else client
        x, taken = x + problem.network.mask([site]), taken + problem.network.mask([client])
        yield StringStep(
            x=x,
            value=task.oracle.counted(sites.value, "value")(x),
            bound=float(np.sum(x) * sites.costs[0]),
            proved=True,
            problem=problem,
            shown=x,
            prices=taken * sites.costs[0],
            client=client,
            site=site,
            string=strings[client],
            new=waiting & sites.covers[:, site],
        )
    count = int(x.sum())
    proof = f"No site covers two of {problem.network.nodes_said(taken > 0)}, so no plan has fewer." * (count > 1)
    return Ending(Status.CONVERGED, f"Every client is covered, by {counted(count, 'site')}. {proof}".strip())


def _ways_up(network: Network) -> list[tuple[Arc, ...]]:
    """From each node to the root of its tree, which is the first of its nodes."""
    ways: dict[int, tuple[Arc, ...]] = {}
    for root in (node for node in range(network.node_count) if node not in ways):
        ways[root], waiting = (), [root]
        while waiting:
            for edge, tail, head, sign in network.arcs_from[waiting.pop()]:
                if head not in ways:
                    ways[head] = (Arc(edge, head, tail, -sign), *ways[tail])
                    waiting.append(head)
    return [ways[node] for node in range(network.node_count)]


def a_tree_with_equal_costs(problem: Covering) -> str | None:
    network = problem.network
    if network.directed:
        return "needs edges that run both ways"
    used = {way[0].edge for way in _ways_up(network) if way}
    for edge in (j for j in range(network.edge_count) if j not in used):
        return f"needs a tree, but {network.edge_names[edge]} closes a cycle"
    if np.ptp(problem.site_costs) or np.isfinite(problem.penalties).any():
        return "needs sites of equal cost, and no penalties"
    return None


@dataclass(frozen=True, kw_only=True)
class StringStep(SiteStep):
    client: int
    site: int
    string: tuple[Arc, ...]
    new: Mask

    def narrate(self, say: Voice) -> list[Phase]:
        problem, names = self.problem, self.problem.variables
        length, radius = number(problem.distances[self.client, self.site]), number(problem.radii[self.client])
        reach = f"reaches {names[self.site]}, {length} away, and no further" if self.string else "reaches no other node"
        pull = f"Pulled towards the root, the string of {names[self.client]}, {radius} long, {reach}."
        opened = f"Site {int(self.x.sum())} opens at {names[self.site]}, and newly covers {self.said(self.new)}."
        return [Phase("choose", pull), Phase("charge", opened)]


TREE_COVER = Method(
    name="tree-cover",
    title="Covering a tree",
    solve=tree_cover,
    takes=Covering,
    needs=(a_tree_with_equal_costs,),
    pseudocode=(
        Line("repeat", "while a client is waiting"),
        Line("choose", "pull the lowest string to the root", 1),
        Line("charge", "open the last node that it reaches", 1),
    ),
    explanation=Explanation(
        idea="Work inwards from the leaves. A client far out must be covered from somewhere, and the best place is as "
        "far in as its radius allows, because from there the site reaches the most of the rest.",
        guarantee="On a tree, with sites of equal cost, the plan is the least. The proof comes with it: as many "
        "clients as sites, of which no site can cover two.",
        failure="A cycle leaves no one way inwards, and with unequal costs the furthest node may be too dear. The "
        "method refuses both.",
        reference="B. C. Tansel, R. L. Francis, T. J. Lowe and M. L. Chen, Duality and distance constraints for the "
        "nonlinear p-center problem and covering problem on a tree network, Operations Research 30 (1982).",
    ),
)
