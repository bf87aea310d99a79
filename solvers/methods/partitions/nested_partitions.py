"""Shi and Ólafsson's nested partitions, where a region is the set of plans that begin with the same decisions.

Two choices that the method leaves open are made so. The best plan so far counts as a sample of the part that holds it.
And a backtrack goes to the smallest region that also holds the winning sample.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.search_tree import SearchTree, TreeStep
from solvers.common.wording import Voice, counted, listed, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Flag, Number
from solvers.problems.afield.decisions import Decisions, Region
from solvers.problems.afield.tasks import SEARCHES


class Sample(NamedTuple):
    plan: Region
    x: Vector
    value: float


def nested_partitions(
    task: Task[Decisions], samples: int, sampling: str, polish: bool, patience: int
) -> Steps["Round"]:
    problem, sampler = task.problem, Sampler(task, samples, sampling == "informed", polish)
    region: Region = ()
    tree, numbers = SearchTree(region), {region: 0}
    best, waited = None, 0
    while True:
        parts = [(*region, choice) for choice in problem.choices(region)]
        tree.revisit(numbers[region], "split")
        if parts and parts[0] not in numbers:
            children = tree.split(numbers[region], [(problem.label(part), part) for part in parts], "split")
            numbers.update(zip(parts, children, strict=True))
        leaders = {part: sampler.inside(part) for part in parts or [region]}
        outsider = sampler.outside(region)
        fresh = min([*leaders.values(), *filter(None, [outsider])], key=lambda sample: sample.value)
        is_best = best is None or fresh.value < best.value
        best = fresh if best is None or is_best else best
        nest = [*leaders, *(region[:depth] for depth in range(len(region))[::-1])]
        after = next(each for each in nest if holds(each, best.plan))
        waited = 0 if is_best else waited + (after == region)
        tree.found_best(numbers[after], "move")
        yield Round(
            x=fresh.x, value=fresh.value, plan=fresh.plan, nodes=tree.news(), problem=problem, region=region,
            after=after, numbers=(numbers[region], numbers[after]), best=best, is_best=is_best,
            inside=min(leader.value for leader in leaders.values()), outside=outsider.value if outsider else None,
        )  # fmt: skip
        if waited >= patience:
            found = f"The best {problem.MEASURE} found is {number(best.value, 7)}, and the search has stopped gaining."
            return Ending(Status.CONVERGED, f"{found} The method has no bound, so there may be better.")
        region = after


def holds(region: Region, plan: Region) -> bool:
    return plan[: len(region)] == region


class Sampler:
    """Gives the best of a few random plans. No plan is evaluated twice."""

    def __init__(self, task: Task[Decisions], count: int, is_informed: bool, polishes: bool) -> None:
        self.problem, self.count, self.is_informed, self.polishes = task.problem, count, is_informed, polishes
        self.random = random.Random(int(task.random.integers(2**53)))  # much quicker for one small draw
        evaluate = task.oracle.counted(task.problem.evaluate, "value")
        self.judged = cache(lambda plan: Sample(plan, *evaluate(plan)))

    def inside(self, region: Region) -> Sample:
        return self._best([region] * self.count, lambda plan: holds(region, plan))

    def outside(self, region: Region) -> Sample | None:
        """Each parts from the region at a depth that is drawn evenly, and a single plan's neighbours are added."""
        others = ([each for each in self.problem.choices(region[:k]) if each != made] for k, made in enumerate(region))
        if not (forks := [[(*region[:k], each) for each in choices] for k, choices in enumerate(others) if choices]):
            return None
        starts = [self.random.choice(self.random.choice(forks)) for _ in range(self.count)]
        starts += [] if self.problem.choices(region) else self.problem.neighbours(region)
        return self._best(starts, lambda plan: not holds(region, plan))

    def _completed(self, region: Region) -> Region:
        while choices := self.problem.choices(region):
            odds = self.problem.leanings(region, choices) if self.is_informed else None
            region = (*region, *self.random.choices(choices, odds))
        return region

    def _best(self, starts: list[Region], is_allowed: Callable[[Region], bool]) -> Sample:
        best = min((self.judged(self._completed(start)) for start in starts), key=lambda sample: sample.value)
        while self.polishes:
            near = map(self.judged, filter(is_allowed, self.problem.neighbours(best.plan)))
            if (better := next((each for each in near if each.value < best.value), None)) is None:
                break
            best = better
        return best


@dataclass(frozen=True, kw_only=True)
class Round(TreeStep):
    """Its x and its value are those of the round's best sample."""

    problem: Decisions
    region: Region
    after: Region
    numbers: tuple[int, int]  # of those two, in the tree
    plan: Region
    is_best: bool
    best: Sample
    inside: float
    outside: float | None

    def narrate(self, say: Voice) -> list[Phase]:
        depth, problem = len(self.region), self.problem
        parts = [problem.branch((*self.region, choice)) for choice in problem.choices(self.region)]
        split = f"Split it by {problem.SPLIT}: {listed(parts)}." if parts else "That is a single plan."
        fixed = f"fixes {counted(depth, 'decision')}" if depth else "holds every plan"
        inside = f"The best {problem.MEASURE} sampled inside is {number(self.inside)}"
        best = f"The {'new best plan' if self.is_best else 'best plan so far'}, with {number(self.best.value)},"
        if len(self.after) > depth:
            move = f"lies in the part “{problem.branch(self.after)}”, so go down."
        else:
            move = (
                "is this one, so stay."
                if self.after == self.region
                else f"lies outside, so back up to depth {len(self.after)}."
            )
        return [
            Phase("split", f"The region {fixed}. {split}"),
            Phase("ask", inside + ("." if self.outside is None else f", and outside {number(self.outside)}.")),
            Phase("move", f"{best} {move}"),
        ]


NESTED_PARTITIONS = Method(
    name="nested-partitions",
    title="Nested partitions",
    solve=nested_partitions,
    takes=SEARCHES,
    options=(
        Number("samples", "Samples in each part", "The outside gets as many.", 4, least=1, below=1001, whole=True),
        Choice(
            "sampling",
            "Sampling",
            "Informed samples favour tasks with a long chain after them, and columns with a high information gain.",
            "informed",
            choices={"informed": "Informed", "uniform": "Each choice alike"},
        ),
        Flag(
            "polish",
            "Polish the samples",
            "Improve the best of each part by a local search within it.",
            False,
            words=("", "polished"),
        ),
        Number(
            "patience", "Patience", "Stop after so many rounds at a single plan with no gain.", 15, least=1, whole=True
        ),
    ),
    max_steps=2000,
    is_random=True,
    has_tolerance=False,
    pseudocode=(
        Line("repeat", "repeat, with all plans first"),
        Line("split", "split the region by its next decision", 1),
        Line("ask", "sample each part, and the outside", 1),
        Line("move", "enter the best part, or back up", 1),
        Line("stop", "until the best value stalls"),
    ),
    explanation=Explanation(
        idea="Branch as branch and bound does, but judge each branch by a few random plans, and not by a bound. All "
        "that lies outside the present region is sampled too, and if it wins, the search backs up. A schedule branches "
        "on which task is placed next, and a selection on the columns, in order of information gain.",
        guarantee="Every plan keeps a chance of being sampled, so an endless run would find the best. A run that "
        "stops proves nothing: there is no bound, and another seed gives another run.",
        failure="A region with one excellent plan among many poor ones looks poor. And the least of many estimated "
        "errors is too hopeful: judge the chosen columns on fresh rows.",
        reference="L. Shi and S. Ólafsson, Nested partitions optimization, in Encyclopedia of Optimization, second "
        "edition, Springer (2009).",
    ),
)
