"""Branch and cut for the shortest tree that joins some nodes: a Steiner tree.

    minimise Σ lₑxₑ  subject to  Σ xₑ ≥ 1 over the edges that leave S,  for each set S that separates terminals.

There are too many sets to list, so the linear program begins with none. A greatest flow, with x for capacities, finds
one that is violated. When there is none and x is still fractional, an edge is chosen in one branch and barred in the
other.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from solvers.common.arrays import Mask, Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.search_tree import Fate, SearchTree, TreeStep
from solvers.common.wording import Voice, counted, number
from solvers.core.endings import gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.networks.parts.cut_model import CutModel, Decisions, least_whole
from solvers.problems.networks.connection import Connection

MOST_FOR_EDGES = 16  # with more, the model of edges is so weak that its tree is soon too large


def branch_and_cut(task: Task[Connection], model: str) -> Steps["Relaxed"]:
    problem, network = task.problem, task.problem.network
    if not (reached := network.reached_from(problem.terminals[0]))[list(problem.terminals)].all():
        return problem.cut_off(reached)
    program = CutModel(problem, model == "arcs" or (model == "auto" and network.edge_count > MOST_FOR_EDGES))
    solve, tree = task.oracle.counted(program.solve, "value"), SearchTree[Decisions]({})
    given = task.tolerance if task.tolerance_is_given else 0.0
    best, length = np.zeros(network.edge_count), math.inf
    node, decisions = tree.take("solve")
    while True:
        x, cuts, split, is_better = None, [], None, False
        if solution := solve(decisions):  # the linear program, with the cuts so far
            x, bound = solution[0], tree.raise_bound(node, solution[1], "solve")
            if is_better := float(problem.lengths @ (found := program.rounded(x))) < length:
                best, length = found, float(problem.lengths @ found)
                tree.found_best(node, "round")
        enough = length - problem.gap_allowed(given, length)
        if x is None:
            tree.close(node, Fate.INFEASIBLE, "prune")
        elif bound >= enough:
            tree.close(node, Fate.SOLVED if is_better else Fate.PRUNED, "prune")
        elif cuts := program.add(program.violated(x)):
            pass  # the same node is solved again
        elif (split := least_whole(x)) is None:
            tree.close(node, Fate.SOLVED, "prune")
        else:
            name = program.network.edge_names[split]
            tree.split(node, [(f"no {name}", decisions | {split: 0}), (name, decisions | {split: 1})], "branch")
        tree.prune(enough, "prune")
        yield Relaxed(
            x=best,
            value=length,
            bound=min(tree.bound, length),
            proved=True,
            nodes=tree.news(),
            program=program,
            decisions=decisions,
            shares=x,
            cuts=cuts,
            split=split,
            is_better=is_better,
        )
        if not tree.open:
            return _ending(length, tree.bound >= enough, tree, program)
        node, decisions = (tree.revisit(node, "solve"), decisions) if cuts else tree.take("solve")


def _ending(length: float, is_closed: bool, tree: SearchTree[Decisions], program: CutModel) -> Ending:
    if not is_closed:
        return gap_stuck(length - tree.bound)
    work = f"{counted(len(program.rows), 'cut')} and {counted(len(tree.nodes), 'node')} of the search"
    return Ending(Status.CONVERGED, f"The shortest tree has length {number(length, 10)}. The proof took {work}.")


@dataclass(frozen=True, kw_only=True)
class Relaxed(TreeStep):
    program: CutModel = field(repr=False)
    decisions: Decisions
    shares: Vector | None  # the solution of the linear program
    cuts: list[Mask]
    split: int | None
    is_better: bool

    @property
    def shown_cut(self) -> tuple[Mask, float] | None:
        """The smaller side of the most violated cut, and what crosses it."""
        if not self.cuts or self.shares is None:
            return None
        crossing = [float(self.shares[self.program.network.leaving(side)].sum()) for side in self.cuts]
        k = min(range(len(crossing)), key=lambda k: round(crossing[k], 6))
        return min(self.cuts[k], ~self.cuts[k], key=np.count_nonzero), crossing[k]

    def narrate(self, say: Voice) -> list[Phase]:
        network, where = self.program.network, f"Node {self.nodes[0].number}"
        if self.shares is None:
            return [Phase("solve", f"{where} bars too many edges."), Phase("prune", "No tree is left in it.")]
        cost = number(float(self.program.lengths @ self.shares), 6)
        phases = [Phase("solve", f"{where}: with the cuts so far, the cheapest shares of edges cost {cost}.")]
        if self.is_better:
            phases.append(
                Phase("round", f"Completing them gives the best tree yet, of length {say.value(self.value, 6)}.")
            )
        if shown := self.shown_cut:
            crosses = f"Only {number(shown[1], 3)} crosses" if shown[1] else "Nothing crosses"
            more = f", with {len(self.cuts) - 1} more" * (len(self.cuts) > 1)
            cut = f"the cut round {network.nodes_said(shown[0])}, which needs 1. It is added{more}."
            return [*phases, Phase("cut", f"{crosses} {cut}")]
        if self.split is not None:
            share = f"{network.edge_names[self.split]} is {number(self.shares[self.split], 3)} chosen"
            return [*phases, Phase("branch", f"Every cut holds, but {share}. One branch bars it, and one takes it.")]
        return [*phases, Phase("prune", f"Nothing here can beat {say.value(self.value, 6)}, so the node is closed.")]


BRANCH_AND_CUT = Method(
    name="branch-and-cut",
    title="Branch and cut",
    solve=branch_and_cut,
    takes=Connection,
    options=(
        Choice(
            "model",
            "Cut model",
            "With an unknown for each direction of an edge the bound is far better, and branching is rare.",
            "auto",
            choices={"auto": f"Edges, or arcs beyond {MOST_FOR_EDGES} edges", "edges": "Edges", "arcs": "Arcs"},
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("solve", "solve the linear program of the cuts so far"),
        Line("round", "complete its shares x to a tree, and keep the best", 1),
        Line("prune", "if its bound cannot beat that tree, close the node", 1),
        Line("cut", "else if less than 1 crosses some cut, add that cut", 1),
        Line("branch", "else branch on an edge with 0 < x < 1", 1),
        Line("stop", "until no node is open"),
    ),
    explanation=Explanation(
        idea="Edges join the terminals exactly when one of them crosses every cut that separates terminals. Allow "
        "fractions of edges, and add only the cuts that turn out to be violated, which a greatest flow finds. They are "
        "cutting planes, with a minimum cut for the oracle.",
        guarantee="Each linear program gives a lower bound, and branching makes the edges whole, so it ends with a "
        "shortest tree and a proof. With two terminals that is a shortest path, and with all a spanning tree.",
        failure="Half of each edge of a cycle satisfies every cut, so the model of edges can be out by nearly a factor "
        "of 2, and its search tree grows exponentially. The problem is NP-hard.",
        reference="Y. P. Aneja, Networks 10 (1980); T. Koch and A. Martin, Solving Steiner tree problems in graphs to "
        "optimality, Networks 32 (1998).",
    ),
)
