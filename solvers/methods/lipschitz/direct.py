"""DIRECT, for dividing rectangles: Lipschitz optimisation with every constant at once.

A rectangle with value f at its centre and size d has the bound f − K·d. Those with the least bound for some K are the
corners of the lower right hull of the points (d, f), and each step divides them all. Lengths are shares of the box.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints
from solvers.methods.lipschitz.parts.records import Point
from solvers.methods.lipschitz.parts.rounds import PATIENCE, RoundStep, StallTest, round_of
from solvers.problems import Optimization

DEEPEST = 30  # thirds of a side: beyond that, centres can hardly be told apart


def direct(task: Task[Optimization], patience: int) -> Steps["DirectStep"]:
    box, stall = task.problem.bounds, StallTest(task, patience)
    by_size: dict[int, list[Cell]] = defaultdict(list)  # a heap for each number of cuts
    chosen: list[Cell] = []
    serials, best = count(), math.inf
    new = [Point(box.centre, task.oracle.value(box.centre))]
    made = [Cell(new[0].value, next(serials), box.centre, (0,) * task.problem.size)]
    while True:
        best = min(best, *(point.value for point in new))
        yield DirectStep(**round_of(new), best=best, chosen=tuple(chosen), made=tuple(made))
        if ending := stall.ending(best):
            return ending
        for cell in made:
            if min(cell.depths) < DEEPEST:
                heappush(by_size[sum(cell.depths)], cell)
        leaders = [by_size[cuts][0] for cuts in sorted(by_size, reverse=True) if by_size[cuts]]
        chosen = [heappop(by_size[sum(cell.depths)]) for cell in potentially_optimal(leaders, best - task.tolerance)]
        new, made = [], []
        for cell in chosen:
            pairs = {}
            for i, third in cell.longest_sides(box):
                pairs[i] = [Point(c, task.oracle.value(c)) for c in (cell.centre - third, cell.centre + third)]
                new += pairs[i]
            depths = list(cell.depths)
            for i in sorted(pairs, key=lambda i: min(point.value for point in pairs[i])):  # the best get the largest
                depths[i] += 1
                made += [Cell(value, next(serials), c, tuple(depths)) for c, value in pairs[i]]
            made.append(Cell(cell.value, next(serials), cell.centre, tuple(depths)))


class Cell(NamedTuple):
    """The value comes first, so that cells sort by it."""

    value: float
    serial: int
    centre: Vector
    depths: tuple[int, ...]  # how often each side has been cut in three

    @property
    def size(self) -> float:
        """From the centre to a corner."""
        return math.sqrt(sum(9.0**-depth for depth in self.depths)) / 2

    def box(self, whole: Box) -> Box:
        reach = whole.widths / 2 / 3.0 ** np.array(self.depths)
        return Box(self.centre - reach, self.centre + reach)

    def longest_sides(self, whole: Box) -> list[tuple[int, Vector]]:
        """Each, with a step of a third of it."""
        thirds = np.diag(whole.widths / 3.0 ** (min(self.depths) + 1))
        return [(i, thirds[i]) for i, depth in enumerate(self.depths) if depth == min(self.depths)]


def potentially_optimal(leaders: list[Cell], target: float) -> list[Cell]:
    """Of the best cell of each size, smallest first: those whose bound is least, and below the target, for some K > 0.

    They are the corners of the lower hull of the points (size, value) together with (0, target).
    """
    hull: list[tuple[float, float, Cell | None]] = [(0.0, target, None)]
    for cell in leaders:
        size = cell.size
        while len(hull) > 1:
            (left, low, _), (last_size, last_value, _) = hull[-2:]
            turn = (cell.value - low) * (last_size - left) - (last_value - low) * (size - left)
            if turn >= 0 and last_value < cell.value:
                break
            hull.pop()
        hull.append((size, cell.value, cell))
    return [cell for _, _, cell in hull if cell]


@dataclass(frozen=True, kw_only=True)
class DirectStep(RoundStep):
    chosen: tuple[Cell, ...]  # smallest first
    made: tuple[Cell, ...]

    def narrate(self, say: Voice) -> list[Phase]:
        if not self.chosen:
            return [Phase("ask", f"At the centre of the box, {self.outcome(say)}")]
        small, large = self.chosen[0], self.chosen[-1]
        choice = f"One rectangle is potentially optimal: the best of the largest, of size {number(large.size, 2)}."
        if len(self.chosen) > 1:
            choice = (
                f"{len(self.chosen)} rectangles are potentially optimal: from size {number(small.size, 2)}, best for "
                f"a small K, to size {number(large.size, 2)}, best for a large K."
            )
        return [
            Phase("hull", choice),
            Phase("ask", f"{counted(len(self.points), 'new centre')}: {self.outcome(say)}"),
            Phase("split", f"Trisecting the longest sides makes {len(self.made)} rectangles of {len(self.chosen)}."),
        ]


DIRECT = Method(
    name="direct",
    title="DIRECT",
    solve=direct,
    takes=Optimization,
    needs=(a_box, no_constraints),
    options=(PATIENCE,),
    tolerance=1e-4,
    max_steps=300,
    pseudocode=(
        Line("repeat", "repeat, from the centre of the box"),
        Line("hull", "choose the potentially optimal ones", 1),
        Line("ask", "evaluate f a third of a side away", 1),
        Line("split", "trisect their longest sides", 1),
        Line("stop", "until the best value stalls"),
    ),
    explanation=Explanation(
        idea="With a constant $K$, a rectangle of size $d$ with value $f$ at its centre has the bound $f - Kd$. Not "
        "knowing $K$, divide every rectangle that has the least bound for some $K$. These, the potentially optimal "
        "ones, form the lower hull of the points $(d, f)$. Its small end refines while its large end explores. "
        "Of equal rectangles only one is divided, and the tolerance serves as Jones's $\\varepsilon$.",
        guarantee="One of the largest rectangles is divided at every step, so the centres become dense, and for a "
        "continuous $f$ the best value tends to the global minimum. There is no bound, so no step proves anything.",
        failure="It cannot know when to stop, and a narrow well is found only when a centre falls in it. It reaches a "
        "valley quickly but gains digits slowly, the more so in many unknowns.",
        reference="D. R. Jones, C. D. Perttunen and B. E. Stuckman, Lipschitzian optimization without the Lipschitz "
        "constant, Journal of Optimization Theory and Applications 79 (1993).",
    ),
)
