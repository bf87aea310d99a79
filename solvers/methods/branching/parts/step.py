"""The record of one node, and its captions."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.common.box import Box
from solvers.common.records import Phase
from solvers.common.search_tree import Fate, TreeStep
from solvers.common.wording import Voice, call, counted, numbers_apart, vector
from solvers.methods.branching.parts.incumbent import Trial
from solvers.methods.branching.parts.relaxation import Relaxed
from solvers.methods.branching.parts.splitting import Split

NAMES = {"program": "Its linear program", "mccormick": "McCormick's relaxation", "alpha-bb": "The αBB relaxation"}
SOURCES = {
    "rounding": "Rounding it gives",
    "search": "A local search from there reaches",
    "start": "The start leads to",
}


@dataclass(frozen=True, kw_only=True)
class NodeStep(TreeStep):
    """Its `x` is the best point so far; before there is one, the relaxation's."""

    box: Box
    kept: Box  # the part of it that is split
    waiting: int  # open nodes, when this one was taken
    is_newest: bool  # was it taken for being the newest?
    relaxed: Relaxed
    own_bound: float  # the relaxation's, or its parent's if that is better
    trials: list[Trial]
    best: float
    fate: Fate
    split: Split | None
    beaten: list[int]  # other nodes that a new best point pruned
    is_by_wholeness: bool  # pruned only because f takes whole values
    is_lost_in_rounding: bool

    def report(self) -> dict[str, Any]:
        box = [[low, high] for low, high in zip(self.box.low, self.box.high, strict=True)]
        return {"node": self.nodes[0].number, "fate": self.fate.value, "box": box, "relaxed_x": self.relaxed.x}

    def narrate(self, say: Voice) -> list[Phase]:
        phases = [Phase("take", self._taken(say)), Phase("bound", self._bounded(say))]
        if self.fate is not Fate.INFEASIBLE:
            phases.append(Phase("ask", self._tried(say)))
        line = "split" if self.split else "prune"
        return [*phases, Phase(line, f"{self._trimmed()}{self._settled(say)}{self._standing(say)}")]

    def _trimmed(self) -> str:
        count = int((self.kept.widths < self.box.widths).sum())
        return f"Linear programs trim {counted(count, 'side')} of the box. " * bool(count)

    def _taken(self, say: Voice) -> str:
        node = self.nodes[0]
        if node.parent is None:
            return "Node 0 is the whole box."
        why = "is the newest" if self.is_newest else f"has the {say['lowest']} bound"
        place = "is the only open node" if self.waiting == 1 else f"{why} of {self.waiting:,} open nodes"
        return f"Node {node.number}, with {node.branch}, {place}."

    def _bounded(self, say: Voice) -> str:
        by, bound = self.relaxed.by, self.relaxed.bound
        if by == "domain":
            return "Nowhere in it do all the formulas have values."
        if bound == math.inf:
            proof = (
                f"{NAMES[by]} has no feasible point" if by in NAMES else "Interval arithmetic rules out a constraint"
            )
            return f"{proof}, so the box has none." if by in NAMES else f"{proof} all over it."
        if self.own_bound == -math.inf:
            return "No finite bound on f can be proved in it."
        claim = f"f {'≥' if say.sense > 0 else '≤'} {say.tidy_bound(self.own_bound)} here"
        if self.own_bound - bound > 1e-9 * abs(self.own_bound):
            return f"It keeps its parent's bound, which is better than its own: {claim}."
        if by in NAMES:
            return f"{NAMES[by]} is {say['lowest']} at {vector(self.relaxed.x)}, and proves {claim}."
        return f"Interval arithmetic proves {claim}."

    def _tried(self, say: Voice) -> str:
        first = self.trials[0]
        if first.fault:
            sentence = f"The point {vector(first.x)} {first.fault}."
        else:
            sentence = f"{call('f', first.x)} = {say.value(first.value)}"
            sentence += ", the best so far." if first.is_best and first.value == self.best else "."
        if last := next((each for each in self.trials[:0:-1] if each.is_best), None):
            sentence += f" {SOURCES[last.origin]} {call('f', last.x)} = {say.value(last.value)}, the best so far."
        return sentence + f" That prunes {counted(len(self.beaten), 'other node')}." * bool(self.beaten)

    def _settled(self, say: Voice) -> str:
        if split := self.split:
            reason = (
                "The box may still hold a better point" if self.best < math.inf else "The box may hold a feasible point"
            )
            if split.fraction is not None:
                value = numbers_apart(split.fraction, split.below, split.above)[0]
                return f"Split into {split.labels[0]} and {split.labels[1]}, which leaves out {split.name} = {value}."
            return f"{reason}: split it into {split.labels[0]} and {split.labels[1]}."
        if self.fate is Fate.INFEASIBLE:
            return "It is infeasible, and is discarded."
        if self.is_lost_in_rounding:
            return "Rounding hides what a split would gain, so the node is closed with the bound that it has."
        if self.fate is Fate.SOLVED:
            return "The relaxation's point is feasible and meets the bound, so the node is solved."
        why = "f takes whole values, so it" if self.is_by_wholeness else "It"
        slack = " by more than the tolerance" * (self.own_bound < self.best and not self.is_by_wholeness)
        return f"{why} cannot beat {say.value(self.best)}{slack}: it is pruned."

    def _standing(self, say: Voice) -> str:
        if self.bound is None or self.best == math.inf:
            return ""
        return f" The {say['minimum']} is {say.between(as_said(self.bound, self.best), self.best)}."


def as_said(bound: float, best: float) -> float:
    """Without the allowance for rounding, which is far beyond the digits that are shown."""
    return best if best - bound <= 1e-10 * abs(best) else min(float(f"{bound:.12g}"), best)
