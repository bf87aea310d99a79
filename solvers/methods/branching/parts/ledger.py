"""What the loop need not think of: the record of each node, and what rounding does to the proof."""

import math
from dataclasses import dataclass, field

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending
from solvers.common.search_tree import Fate, SearchTree
from solvers.core.method import Task
from solvers.methods.branching.parts.endings import tree_closed
from solvers.methods.branching.parts.incumbent import Incumbent, Trial
from solvers.methods.branching.parts.relaxation import Relaxed
from solvers.methods.branching.parts.splitting import Split
from solvers.methods.branching.parts.step import NodeStep
from solvers.problems import Optimization

MOST_DRAWN = 120  # steps that keep their underestimator


@dataclass
class Examined:
    """A box, with what its relaxation and its trial points showed."""

    box: Box
    relaxed: Relaxed
    bound: float
    trials: list[Trial]
    beaten: list[int] = field(default_factory=list)  # other nodes that its best point pruned

    @property
    def is_infeasible(self) -> bool:
        return self.bound == math.inf or (bool(self.trials[0].fault) and not self.box.widths.any())

    @property
    def has_new_best(self) -> bool:
        return any(trial.is_best for trial in self.trials)

    def may_beat(self, best: Incumbent) -> bool:
        is_beaten = self.bound >= best.level or best.value - self.bound <= 8 * self.relaxed.noise
        return not (self.is_infeasible or is_beaten)

    def fate_as_leaf(self, best: Incumbent, tolerance: float) -> Fate:
        own = self.trials[0]
        if self.is_infeasible:
            return Fate.INFEASIBLE
        return (
            Fate.SOLVED if not own.fault and self.relaxed.is_met_by(own.value, best.value, tolerance) else Fate.PRUNED
        )


class Ledger:
    def __init__(self, task: Task[Optimization], tree: SearchTree[Box], best: Incumbent, depth_first: bool) -> None:
        self.task, self.tree, self.best, self.depth_first = task, tree, best, depth_first
        self.count, self.waiting = 0, len(tree.open)
        self.doubtful: Vector | None = None  # where a gap was lost in rounding

    def step(self, seen: Examined, kept: Box, split: Split | None) -> NodeStep:
        task, tree, best, own = self.task, self.tree, self.best, seen.trials[0]
        is_lost = not (split or seen.is_infeasible) and seen.bound < min(best.level, best.value)
        if is_lost and seen.bound <= tree.bound:
            self.doubtful = seen.relaxed.x
        waiting, self.waiting, self.count = self.waiting, len(tree.open), self.count + 1
        lower, is_drawn = best.lower_bound(tree.bound), self.count <= MOST_DRAWN and task.problem.size <= 2
        return NodeStep(
            x=own.x if best.x is None else best.x,
            value=own.value if best.x is None else best.value,
            bound=lower if math.isfinite(lower) else None,
            proved=True,
            nodes=tree.news(),
            box=seen.box,
            kept=kept,
            waiting=waiting,
            is_newest=self.depth_first,
            relaxed=seen.relaxed if is_drawn else seen.relaxed.lightened(),
            own_bound=seen.bound,
            trials=seen.trials,
            best=best.value,
            fate=Fate.SPLIT if split else seen.fate_as_leaf(best, task.tolerance),
            split=split,
            beaten=seen.beaten,
            is_by_wholeness=best.has_whole_values and seen.bound < best.value - task.tolerance,
            is_lost_in_rounding=is_lost,
        )

    def ending(self) -> Ending:
        return tree_closed(self.best, self.best.lower_bound(self.tree.bound), self.tree.nodes, self.doubtful)
