"""Shi and Ólafsson's nested partitions: narrow down a promising region, and backtrack if the rest of the box wins.

Two choices that the method leaves open are made so. The best point so far counts as a sample of the part that holds
it. And the outside is sampled about that point at every scale of the nest, or a better point just across the region's
edge would hardly ever be tried.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, vector
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints
from solvers.core.options import Number
from solvers.methods.lipschitz.parts.records import Point
from solvers.methods.lipschitz.parts.rounds import PATIENCE, RoundStep, StallTest, halves, round_of
from solvers.problems import Optimization


def nested_partitions(task: Task[Optimization], samples: int, patience: int) -> Steps["PartitionStep"]:
    box, stall = task.problem.bounds, StallTest(task, patience)
    nest: list[Box] = [box]  # each region lies in the one before it; the last is the most promising region
    best, finest = Point(box.centre, np.inf), 1e-13 * np.maximum(abs(box.low), abs(box.high))
    while True:
        region = nest[-1]
        parts = partition(region, box)
        inside = [sample(task, part) for part in parts * samples]
        outside = [sample_surroundings(task, nest, best.x) for _ in inside] if len(nest) > 1 else []
        new = [Point(x, task.oracle.value(x)) for x in inside + outside]
        best = min(best, *new, key=lambda point: point.value)
        if not region.holds(best.x):
            nest, move = [each for each in nest if each.holds(best.x)], "up"
        elif np.ptp([point.value for point in new[: len(inside)]]) <= task.tolerance or (region.widths < finest).any():
            move = "stay"
        else:
            nest, move = [*nest, next(part for part in parts if part.holds(best.x))], "down"
        yield PartitionStep(
            **round_of(new), best=best.value, region=region, parts=tuple(parts), outside=len(outside), move=move,
            chosen=nest[-1], depth=len(nest) - 1,
        )  # fmt: skip
        if ending := stall.ending(best.value):
            return ending


def partition(region: Box, box: Box) -> list[Box]:
    """Halve the two sides that are longest, as shares of the box."""
    parts = [region]
    for side in np.argsort(-np.round(np.log2(region.widths / box.widths)), kind="stable")[:2]:
        parts = [half for part in parts for half in halves(part, int(side))]
    return parts


def sample(task: Task[Optimization], region: Box) -> Vector:
    return region.low + task.random.random(task.problem.size) * region.widths


def sample_surroundings(task: Task[Optimization], nest: list[Box], best: Vector) -> Vector:
    while True:
        reach = nest[task.random.integers(len(nest) - 1)].widths
        if not nest[-1].holds(x := sample(task, Box(nest[0].project(best - reach), nest[0].project(best + reach)))):
            return x
        task.oracle.check_budget()


@dataclass(frozen=True, kw_only=True)
class PartitionStep(RoundStep):
    region: Box
    parts: tuple[Box, ...]
    outside: int  # the last so many points lie outside the region
    move: str  # "down", "up" or "stay"
    chosen: Box
    depth: int  # of the chosen region

    def narrate(self, say: Voice) -> list[Phase]:
        inside = counted(len(self.points) - self.outside, "random point")
        move = {
            "down": f"The best point lies in one of the parts, so move into it, to depth {self.depth}.",
            "up": f"The surrounding region wins, so backtrack to depth {self.depth}, which holds the new best point.",
            "stay": f"The values inside are too close to tell the parts apart, so stay at depth {self.depth}.",
        }[self.move]
        return [
            Phase(
                "split",
                f"Partition the region about {vector(self.region.centre)} in {len(self.parts)}.",
            ),
            Phase("ask", f"{inside} inside and {self.outside} outside: {self.outcome(say)}"),
            Phase("move", move),
        ]


NESTED_PARTITIONS = Method(
    name="nested-partitions",
    title="Nested partitions",
    solve=nested_partitions,
    takes=Optimization,
    needs=(a_box, no_constraints),
    options=(
        Number(
            "samples",
            "Samples in each part",
            "The surrounding region gets as many as all the parts together.",
            4,
            above=0,
            below=1001,
            whole=True,
        ),
        replace(PATIENCE, default=50),
    ),
    tolerance=1e-4,
    max_steps=500,
    is_random=True,
    pseudocode=(
        Line("repeat", "repeat, with the whole box first"),
        Line("split", "partition the most promising region", 1),
        Line("ask", "sample each part, and the surroundings", 1),
        Line("move", "enter the best part, or backtrack", 1),
        Line("stop", "until the best value stalls"),
    ),
    explanation=Explanation(
        idea="Keep one promising region. Split it, and sample each part and also everything outside it. If the best "
        "point is in a part, that part becomes the promising region; if it is outside, backtrack. Effort gathers where "
        "the values are good, yet no part of the box is ever given up. Beyond the paper, the best point so far "
        "counts as a sample, and the surroundings are sampled about it at every scale.",
        guarantee="Every part of the box keeps a chance of being sampled, so for a continuous $f$ the best value tends "
        "to the global minimum with probability 1. There is no bound, and another seed gives another run.",
        failure="A few samples judge a region badly. Once the method is deep in a good valley, only a lucky sample in "
        "a better one brings it back, and that is rare if the better one is narrow.",
        reference="L. Shi and S. Ólafsson, Nested partitions method for global optimization, Operations Research 48 "
        "(2000).",
    ),
)
