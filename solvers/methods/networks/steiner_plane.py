"""Smith's branch and bound for the shortest network that joins points in the plane.

Such a network is a tree whose junctions, the Steiner points, each have three edges. Once it is decided which points are
neighbours, its length is convex in the junctions. Terminals are added one at a time, by a new junction on any edge.
That never shortens the tree, so a part of a tree that is already too long need not be completed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from solvers.common.arrays import Matrix
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.search_tree import Fate, SearchTree
from solvers.common.wording import Voice, counted, number
from solvers.core.endings import gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.topology import Tree, shortest_with
from solvers.problems.networks.connection import Joined, PlaneConnection

MOST_POINTS = 10


def steiner_plane(task: Task[PlaneConnection]) -> Steps["Topology"]:
    problem, frame = task.problem, Frame(task.problem)
    count, given = len(frame.names), task.tolerance if task.tolerance_is_given else 0.0
    shortest = task.oracle.counted(shortest_with, "value")
    search = SearchTree(Tree(((0, 1),), frame.points), depth_first=True)
    best, length, enough = None, math.inf, math.inf
    while search.open:
        node, start = search.take("insert")
        tree, bound = shortest(start, count, enough / frame.unit)  # slide the junctions: a convex problem
        bound = search.raise_bound(node, bound * frame.unit, "slide")
        joined = tree.terminals_joined
        if is_better := joined == count and tree.length * frame.unit < min(length, enough):
            best, length = tree, tree.length * frame.unit
            enough = length - problem.gap_allowed(given, length) / 2
            search.found_best(node, "keep")
            search.close(node, Fate.SOLVED, "keep")
            search.prune(enough, "keep")
        elif bound >= enough or joined == count:
            search.close(node, Fate.PRUNED, "prune")
        else:  # the next terminal may join any edge; the nearest is tried first
            children = sorted((tree.with_terminal(joined, edge) for edge in range(len(tree.edges))), key=_longest_first)
            search.split(node, [(f"+{frame.names[joined]}", child) for child in children], "branch")
        yield Topology(
            x=frame.junctions(best or tree),
            value=length,
            bound=min(search.bound, length),
            proved=True,
            nodes=search.news(),
            lines=frame.lines(best) if best else np.empty((0, 2, 2)),
            before=frame.placed(start),
            tree=frame.placed(tree),
            names=frame.names,
            is_better=is_better,
        )
    if (gap := length - search.bound) > problem.gap_allowed(given, length):
        return gap_stuck(gap)
    spanning = float(minimum_spanning_tree(csr_array(cdist(frame.points, frame.points))).sum()) * frame.unit
    found = f"The shortest network has length {number(length, 7)}, which is {number(length / spanning)} of the"
    return Ending(Status.CONVERGED, f"{found} {number(spanning, 7)} that it takes with no junction of its own.")


def _longest_first(tree: Tree) -> float:
    return -tree.length


class Frame:
    """The terminals in a unit square, each as far as can be from those before it, so that bounds rise early."""

    def __init__(self, problem: PlaneConnection) -> None:
        self.corner, self.unit = problem.points.min(axis=0), problem.typical_value
        points = (problem.points - self.corner) / self.unit
        distances = cdist(points, points)
        order = [int(distances.max(axis=1).argmax())]
        while len(order) < len(points):
            order.append(int(distances[order].min(axis=0).argmax()))
        self.points, self.names = points[order], [problem.network.names[problem.terminals[k]] for k in order]

    def placed(self, tree: Tree) -> Tree:
        return Tree(tree.edges, self.corner + self.unit * tree.places)

    def lines(self, tree: Tree) -> Matrix:
        return self.placed(tree).places[np.array(tree.edges)]

    def junctions(self, tree: Tree) -> Matrix:
        """That of a terminal which is not yet joined is at the terminal."""
        places, count = self.placed(tree).places, len(self.points)
        return np.vstack([places[count:], places[tree.terminals_joined : count]]).ravel()


@dataclass(frozen=True, kw_only=True)
class Topology(Joined):
    before: Tree
    tree: Tree
    names: list[str]
    is_better: bool

    def narrate(self, say: Voice) -> list[Phase]:
        joined, length = self.tree.terminals_joined, number(self.tree.length, 6)
        if joined == 2:
            phases = [Phase("insert", f"The line from {self.names[0]} to {self.names[1]} has length {length}.")]
        else:
            phases = [
                Phase("insert", f"{self.names[joined - 1]} is joined to an edge by a new junction."),
                Phase("slide", f"The junctions slide until the tree on {joined} points has length {length}."),
            ]
        if self.is_better:
            return [*phases, Phase("keep", "It joins them all, and is the best so far.")]
        if any(node.fate is Fate.SPLIT for node in self.nodes):
            ways = counted(len(self.tree.edges), "edge")
            return [*phases, Phase("branch", f"Next {self.names[joined]} has a choice of {ways} to join.")]
        return [*phases, Phase("prune", f"That cannot beat {say.value(self.value, 6)}, so it is dropped.")]


def few_points(problem: PlaneConnection) -> str | None:
    count = len(problem.terminals)
    return f"joins at most {MOST_POINTS} points, and this task has {count}" if count > MOST_POINTS else None


STEINER_PLANE = Method(
    name="steiner-plane",
    title="Steiner tree in the plane",
    solve=steiner_plane,
    takes=PlaneConnection,
    needs=(few_points,),
    max_steps=5000,
    pseudocode=(
        Line("insert", "take an open tree, which has just gained a point"),
        Line("slide", "slide its junctions until it is shortest", 1),
        Line("keep", "if it joins all the points and is the best, keep it", 1),
        Line("prune", "if it is no shorter than the best, drop it", 1),
        Line("branch", "else open a tree for each edge that the next point can join", 1),
        Line("stop", "until no tree is open"),
    ),
    explanation=Explanation(
        idea="Junctions that are free to move can shorten a network. For a given pattern of edges the length is a "
        "convex sum of norms, least where three edges meet at $120^\\circ$, or at a kink, where a junction has run "
        "into a point. The patterns are searched by adding one point at a time.",
        guarantee="Pulls of unit size along the edges that balance at each junction prove a lower bound, so the search "
        "ends with the shortest network. No set of points is known to save more than $1 - \\sqrt{3}/2$, or 13%, on its "
        "spanning tree.",
        failure="There are $1 \\cdot 3 \\cdot 5 \\cdots (2n - 5)$ patterns for $n$ points, and the bounds rule out "
        "only some of them, so it is for ten points at most.",
        reference="W. D. Smith, How to find Steiner minimal trees in Euclidean d-space, Algorithmica 7 (1992); E. N. "
        "Gilbert and H. O. Pollak, SIAM Journal on Applied Mathematics 16 (1968).",
    ),
)
