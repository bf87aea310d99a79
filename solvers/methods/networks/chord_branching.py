"""Branch and bound on chords: the flow of least cost, where costs are concave or have jumps.

Over an interval of flows, the chord of a concave cost lies below it. The cheapest flow along the chords is a linear
program. It gives a lower bound, and as it is a true flow, an upper one too. Where chord and cost differ most at that
flow, the interval is split: at a jump if it has one, and otherwise at the flow. Both new chords are higher.

It is Piyavskii's scheme, with chords in place of cones.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.search_tree import Fate, SearchTree, TreeStep
from solvers.common.wording import Voice, number
from solvers.core.endings import gap_ended, is_closed
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.linear_flow import Flow, LinearFlow
from solvers.problems.networks import costs
from solvers.problems.networks.costs import Piece, Span
from solvers.problems.networks.shipping import Shipping

Changes = dict[int, Span]  # by arc: the spans that a node has narrowed


def branch_on_chords(task: Task[Shipping]) -> Steps["ChordStep"]:
    linear, tree, best = LinearFlow(task), SearchTree[Changes]({}), math.inf
    while tree.open:
        node, changes = tree.take("take")
        spans = [changes.get(arc, span) for arc, span in enumerate(linear.spans)]
        chords, split = linear.chords(spans), None
        if (flow := linear.cheapest(chords, spans)) is None:
            tree.close(node, Fate.INFEASIBLE, "bound")
        else:
            bound = tree.raise_bound(node, flow.bound, "bound")
            if flow.cost < best:
                best = flow.cost
                tree.found_best(node, "bound")
            if not is_closed(task, best, bound) and (split := _worst(linear, flow, chords, spans)):
                tree.split(node, [(label, changes | change) for label, change in split.children], "split")
            else:
                tree.close(node, Fate.SOLVED if is_closed(task, flow.cost, bound) else Fate.PRUNED, "split")
            if flow.cost == best:
                tree.prune(best - task.tolerance, "split")
        yield ChordStep(
            x=flow.x if flow else np.zeros(task.problem.size),
            value=flow.cost if flow else math.inf,
            bound=min(tree.bound, best) if best < math.inf else None,
            proved=True,
            nodes=tree.news(),
            linear=linear,
            changes=changes,
            flow=flow,
            split=split,
            best=best,
            waiting=len(tree.open),
        )
    if best == math.inf:
        return linear.blocked()
    return gap_ended(task, best, min(tree.bound, best), "Every chord is proved to lie below its cost.")


class Split(NamedTuple):
    arc: int
    error: float  # of its chord, at its flow
    children: list[tuple[str, Changes]]


def _worst(linear: LinearFlow, flow: Flow, chords: list[costs.Line], spans: list[Span]) -> Split | None:
    flows, count = flow.on_arcs.tolist(), linear.problem.size
    with linear.task.oracle.uncounted():  # the flow's true cost has asked for these already
        errors = np.array([cost(x) - chord.at(x) for cost, x, chord in zip(linear.costs, flows, chords, strict=True)])
        errors[[span[-1].high - span[0].low <= 1e-12 * linear.problem.total and not span[1:] for span in spans]] = 0
        for edge in (j for j in range(len(flows) - count) if flows[j] and flows[j + count]):  # it is used both ways
            cost, idle = linear.costs[edge], (Piece(0.0, 0.0, 0.0, 0.0, True),)
            error = cost(abs(flow.x[edge])) + cost(0.0) - cost(flows[edge]) - cost(flows[edge + count])
            ways: list[tuple[str, Changes]] = [
                (f"{linear.names[arc]} = 0", {arc: idle}) for arc in (edge, edge + count) if not spans[arc][0].first
            ]
            if error > errors.max():
                return Split(edge, error, ways)
        if errors[arc := int(errors.argmax())] <= 0:
            return None
        left, right = linear.costs[arc].split(spans[arc], flows[arc])
    name, end, start = linear.names[arc], left[-1], right[0]
    at_most = "=" if end.high == left[0].low else "≤" if end.last == end.high else "<"
    labels = (
        f"{name} {at_most} {number(end.high)}",
        f"{name} {'≥' if start.first == start.low else '>'} {number(start.low)}",
    )
    return Split(arc, float(errors[arc]), [(labels[0], {arc: left}), (labels[1], {arc: right})])


@dataclass(frozen=True, kw_only=True)
class ChordStep(TreeStep):
    linear: LinearFlow
    changes: Changes
    flow: Flow | None
    split: Split | None
    best: float
    waiting: int

    def narrate(self, say: Voice) -> list[Phase]:
        node = self.nodes[0]
        phases = [Phase("take", f"Node {node.number} has {node.branch or 'every flow that its edges allow'}.")]
        if self.flow is None:
            phases.append(Phase("bound", "No flow keeps to its intervals."))
        else:
            found = f"Along the chords the cheapest flow costs {say.tidy_bound(self.flow.bound)}"
            news = f"truly, {number(self.value)}{', the best so far' * (self.value <= self.best)}"
            phases += [Phase("bound", f"{found}; {news}."), Phase("split", self._fate())]
        is_last = not self.waiting and self.best < math.inf
        return phases + [Phase("stop", f"No node is open, so the best flow stands, at {number(self.best)}.")] * is_last

    def _fate(self) -> str:
        if self.split is None:
            return f"Nothing in it can beat {number(self.best)}."
        name, ways = self.linear.names[self.split.arc], " or ".join(label for label, _ in self.split.children)
        return f"The chord of {name} is furthest below its cost, by {number(self.split.error, 3)}. So either {ways}."


CHORD_BRANCHING = Method(
    name="branch-and-bound",
    title="Branch and bound",
    solve=branch_on_chords,
    takes=Shipping,
    max_steps=2000,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("take", "take the open node of least bound", 1),
        Line("bound", "cheapest flow on chords: bound, cost", 1),
        Line("split", "prune it, or split the worst chord", 1),
        Line("stop", "until no node is open"),
    ),
    explanation=Explanation(
        idea="A concave cost lies above its chord, so the cheapest flow along the chords is a lower bound. It is also "
        "a true flow, whose true cost is an upper bound. Split the edge whose chord is furthest off, at its jump or at "
        "its flow, and both new chords rise.",
        guarantee="The least cost lies between the least bound of an open node and the best flow. With fixed charges "
        "or discounts alone the tree is finite. A cost that is not proved concave has its chords lowered by interval "
        "arithmetic, so the bound still holds.",
        failure="The problem is NP-hard, and the tree can double with each edge. Chords are poor where an edge could "
        "carry far more than it does, and a convex cost needs a great many of them.",
        reference="J. E. Falk and R. M. Soland, An algorithm for separable nonconvex programming problems, Management "
        "Science 15 (1969); G. M. Guisewite and P. M. Pardalos, Annals of Operations Research 25 (1990).",
    ),
)
