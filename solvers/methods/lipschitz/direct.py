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
from solvers.methods.lipschitz.parts.rounds import PATIENCE, Patience, RoundStep
from solvers.problems import Optimization

DEEPEST = 30  # thirds of a side: beyond that, centres can hardly be told apart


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


def direct(task: Task[Optimization], patience: int) -> Steps["DirectStep"]:
    box, serials = task.problem.bounds, count()
    waiting = Patience(task.problem, patience, task.tolerance)
    asked: list[tuple[float, Vector]] = []

    def ask(x: Vector) -> tuple[float, Vector]:
        asked.append((task.oracle.value(x), x))
        return asked[-1]

    def divide(cell: Cell) -> list[Cell]:
        """Cut every longest side in three: first where the values are best, so that they get the largest parts."""
        depths, least, pairs = list(cell.depths), min(cell.depths), {}
        for side in (side for side, depth in enumerate(depths) if depth == least):
            third = np.zeros(len(depths))
            third[side] = box.widths[side] / 3.0 ** (least + 1)
            pairs[side] = ask(cell.centre - third), ask(cell.centre + third)
        parts = []
        for side in sorted(pairs, key=lambda side: min(value for value, _ in pairs[side])):
            depths[side] += 1
            parts += [Cell(value, next(serials), x, tuple(depths)) for value, x in pairs[side]]
        return [*parts, Cell(cell.value, next(serials), cell.centre, tuple(depths))]

    by_cuts: dict[int, list[Cell]] = defaultdict(list)  # cells that have been cut equally often are of one size
    chosen: list[Cell] = []
    made, best = [Cell(ask(box.centre)[0], next(serials), box.centre, (0,) * len(box.low))], math.inf
    while True:
        value, x = min(asked, key=lambda each: each[0])
        best = min(best, value)
        points, values = np.array([x for _, x in asked]), np.array([value for value, _ in asked])
        yield DirectStep(
            x=x, value=value, best=best, points=points, values=values, chosen=tuple(chosen), made=tuple(made)
        )
        if ending := waiting.ending(best):
            return ending
        for cell in made:
            if min(cell.depths) < DEEPEST:
                heappush(by_cuts[sum(cell.depths)], cell)
        leaders = [by_cuts[cuts][0] for cuts in sorted(by_cuts, reverse=True) if by_cuts[cuts]]
        chosen = [heappop(by_cuts[sum(cell.depths)]) for cell in potentially_optimal(leaders, best - task.tolerance)]
        asked.clear()
        made = [part for cell in chosen for part in divide(cell)]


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
        choice = f"Only one rectangle is on the hull: the best of the largest, of size {number(large.size, 2)}."
        if len(self.chosen) > 1:
            choice = (
                f"{len(self.chosen)} rectangles are on the hull: from size {number(small.size, 2)}, best for a small "
                f"K, to size {number(large.size, 2)}, best for a large K."
            )
        return [
            Phase("hull", choice),
            Phase("ask", f"{counted(len(self.points), 'new centre')}: {self.outcome(say)}"),
            Phase(
                "split", f"Cutting the longest sides in three makes {len(self.made)} rectangles of {len(self.chosen)}."
            ),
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
        Line("hull", "choose all that are best for some K", 1),
        Line("ask", "ask for f a third of a side away", 1),
        Line("split", "cut their longest sides in three", 1),
        Line("stop", "until patience runs out"),
    ),
    explanation=Explanation(
        idea="With a constant $K$, a rectangle of size $d$ with value $f$ at its centre has the bound $f - Kd$. Not "
        "knowing $K$, divide every rectangle that has the least bound for some $K$: the lower hull of the points "
        "$(d, f)$. Its small end refines the best valley while its large end explores.",
        guarantee="One of the largest rectangles is divided at every step, so the centres become dense, and for a "
        "continuous $f$ the best value tends to the global minimum. There is no bound, so no step proves anything.",
        failure="It cannot know when to stop, and a narrow well is found only when a centre falls in it. It reaches a "
        "valley quickly but gains digits slowly, the more so in many unknowns.",
        reference="D. R. Jones, C. D. Perttunen and B. E. Stuckman, Lipschitzian optimization without the Lipschitz "
        "constant, Journal of Optimization Theory and Applications 79 (1993).",
    ),
)
