"""Shi and Ólafsson's nested partitions: narrow down a promising region, and back up if the rest of the box wins.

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
from solvers.methods.lipschitz.parts.hypothesis import Point
from solvers.methods.lipschitz.parts.rounds import PATIENCE, Patience, RoundStep, halves
from solvers.problems import Optimization


def nested_partitions(task: Task[Optimization], samples: int, patience: int) -> Steps["PartitionStep"]:
    box, random = task.problem.bounds, task.random
    waiting = Patience(task.problem, patience, task.tolerance)
    nest: list[Box] = [box]  # each region lies in the one before it; the last is the promising one
    best, finest = Point(box.centre, np.inf), 1e-13 * np.maximum(abs(box.low), abs(box.high))

    def draw(low: Vector, high: Vector) -> Vector:
        return low + random.random(len(low)) * (high - low)

    def draw_outside() -> Vector:
        while True:
            reach = nest[random.integers(len(nest) - 1)].widths
            if not nest[-1].holds(x := draw(box.project(best.x - reach), box.project(best.x + reach))):
                return x
            task.oracle.check_budget()

    while True:
        region, parts = nest[-1], [nest[-1]]
        for side in np.argsort(-np.round(np.log2(region.widths / box.widths)), kind="stable")[:2]:
            parts = [half for part in parts for half in halves(part, int(side))]
        inside = [draw(part.low, part.high) for part in parts * samples]
        outside = [draw_outside() for _ in inside] if len(nest) > 1 else []
        points = np.array(inside + outside)
        values = np.array([task.oracle.value(x) for x in points])
        leader = Point(points[values.argmin()], float(values.min()))
        best = leader if leader.value < best.value else best

        if not region.holds(best.x):
            while not nest[-1].holds(best.x):
                nest.pop()
            move = "up"
        elif np.ptp(values[: len(inside)]) <= task.tolerance or (region.widths < finest).any():
            move = "stay"
        else:
            nest.append(next(part for part in parts if part.holds(best.x)))
            move = "down"

        yield PartitionStep(
            x=leader.x, value=leader.value, best=best.value, points=points, values=values,
            region=region, parts=tuple(parts), outside=len(outside), move=move, chosen=nest[-1], depth=len(nest) - 1,
        )  # fmt: skip
        if ending := waiting.ending(best.value):
            return ending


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
            "up": f"The outside wins, so back up to depth {self.depth}, where the region holds the new best point.",
            "stay": f"The values inside are too close to tell the parts apart, so stay at depth {self.depth}.",
        }[self.move]
        return [
            Phase("split", f"Split the promising region, about {vector(self.region.centre)}, in {len(self.parts)}."),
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
            "The outside gets as many as all the parts together.",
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
        Line("split", "split the promising region", 1),
        Line("ask", "sample each part, and the outside", 1),
        Line("move", "enter the best part, or back up", 1),
        Line("stop", "until patience runs out"),
    ),
    explanation=Explanation(
        idea="Keep one promising region. Split it, and sample each part and also everything outside it. If the best "
        "point is in a part, that part becomes the promising region; if it is outside, back up. Effort gathers where "
        "the values are good, yet no part of the box is ever given up.",
        guarantee="Every part of the box keeps a chance of being sampled, so for a continuous $f$ the best value tends "
        "to the global minimum with probability 1. There is no bound, and another seed gives another run.",
        failure="A few samples judge a region badly. Once the method is deep in a good valley, only a lucky sample in "
        "a better one brings it back, and that is rare if the better one is narrow.",
        reference="L. Shi and S. Ólafsson, Nested partitions method for global optimization, Operations Research 48 "
        "(2000).",
    ),
)
