"""Branch and bound on rectangles, with cones in the 1-norm at their corners.

Inside a rectangle no coordinate of x − corner changes sign, so the corner's cone f(corner) − K·‖x − corner‖₁ is a
plane. The lowest point above those planes is a small linear program, and bounds f on the rectangle.
"""

import math
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints, unknowns_at_most
from solvers.methods.lipschitz.parts.assumptions import check_lipschitz
from solvers.methods.lipschitz.parts.linear import HalfSpaces, PlaneProgram
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.options import GROWTH, LIPSCHITZ_L1_OPTION, SLACK
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.methods.lipschitz.parts.rounds import RoundStep, halves
from solvers.problems import Optimization


@with_lipschitz_constant(norm=1)
def cones_l1(task: Task[Optimization], lipschitz: LipschitzConstant) -> Steps["SplitStep"]:
    f, K, best = CornerValues(task.problem, lipschitz.epsilon), lipschitz.constant, math.inf
    rectangles: list[Rectangle] = []  # a heap
    parent, parts = None, [task.problem.bounds]
    while True:
        cut = [c for c in corners(parts[0]) if c in corners(parts[-1])]  # at first, every corner of the box
        new = [c for c in cut if c not in f]
        for c in new:
            f[c] = task.oracle.value(np.array(c))
            lipschitz.update(np.array(c), f[c])
        x = min(new or cut, key=f.__getitem__)
        best, inherited = min(best, f[x]), parent.bound if parent else -math.inf
        if lipschitz.constant > K:  # an adaptive K has grown, so every rectangle is bounded afresh
            K, inherited, parts, rectangles = lipschitz.constant, -math.inf, parts + [r.box for r in rectangles], []
        made = [f.bounded(part, K, inherited) for part in parts]  # min over the part of max of f(c) − K·‖x − c‖₁ − ε
        for rectangle in made:
            heappush(rectangles, rectangle)
        lowest = heappop(rectangles)
        lower = lowest.bound - lipschitz.rounding
        yield SplitStep(
            x=np.array(x), value=f[x], best=best, bound=lower, tip=Point(lowest.lowest_at, lowest.bound),
            points=np.reshape(new, (-1, len(x))), values=np.array([f[c] for c in new]),
            parent=parent, made=tuple(made), lowest=lowest,
        )  # fmt: skip
        if best - lower <= task.tolerance:
            return lipschitz.ending(best, lower)
        parent, parts = lowest, halves(lowest.box, int(lowest.box.widths.argmax()))


def corners(box: Box) -> list[tuple[float, ...]]:
    return list(product(*zip(box.low.tolist(), box.high.tolist(), strict=True)))


class Rectangle(NamedTuple):
    """The bound comes first, so that rectangles sort by it."""

    bound: float
    serial: int
    box: Box
    lowest_at: Vector


class CornerValues(dict[tuple[float, ...], float]):
    """f at the corners, which neighbouring rectangles share."""

    def __init__(self, problem: Optimization, epsilon: float = 0.0) -> None:
        self._epsilon = epsilon  # by which every cone is lowered
        signs = np.array(list(product((-1.0, 1.0), repeat=problem.size)))
        self._program, self._serials = PlaneProgram(signs, problem.bounds, HalfSpaces.of(problem)), count()

    def bounded(self, box: Box, K: float, at_least: float) -> Rectangle:
        """By the linear program: the least w above the planes of its corners."""
        slope, reach = max(K, 1e-200), np.maximum(box.high - box.centre, box.centre - box.low).sum() * (1 + 1e-15)
        lowest = self._program.lowest(np.array([self[c] for c in corners(box)]) - slope * reach, slope, box)
        return Rectangle(max(lowest.value - self._epsilon, at_least), next(self._serials), box, lowest.x)


@dataclass(frozen=True, kw_only=True)
class SplitStep(RoundStep, MinorantStep):
    parent: Rectangle | None  # the one that was halved
    made: tuple[Rectangle, ...]  # its halves; if K has grown, then all the others too, bounded afresh
    lowest: Rectangle

    @property
    def is_stuck(self) -> bool:
        box = self.lowest.box
        return not all(half.widths.all() for half in halves(box, int(box.widths.argmax())))

    def report(self) -> dict[str, Any]:
        return super().report() | {"lipschitz": self.constant}

    def narrate(self, say: Voice) -> list[Phase]:
        if len(self.points):
            asked = f"{counted(len(self.points), 'new corner')}: {self.outcome(say)}"
        else:
            asked = "Its new corners are known already, from its neighbours."
        phases = [Phase("ask", asked), *self.raising()]
        if self.parent:
            halved = f"Halve the rectangle about {vector(self.parent.box.centre)}"
            phases.insert(0, Phase("split", f"{halved}, whose bound was {say.bound(self.parent.bound)}."))
        if self.bound is None:
            return [*phases, Phase("bound", f"A cone of slope K = {number(self.constant)} passes {say['above']} f.")]
        bounds = " and ".join(say.bound(each.bound) for each in self.made[: 2 if self.parent else 1])
        moved = f", moved {say['below']} f by ε = {number(self.epsilon)}," * bool(self.epsilon)
        found = f"The corners' cones{moved} bound {'the halves' if self.parent else 'the box'} by {bounds}"
        return [*phases, Phase("bound", found + self.bracket(say))]


CONES_L1 = Method(
    name="cones-l1",
    title="Cones on rectangles",
    solve=cones_l1,
    takes=Optimization,
    needs=(unknowns_at_most(4), a_box, no_constraints),
    options=(LIPSCHITZ_L1_OPTION, GROWTH, SLACK),
    tolerance=0.01,
    assumption=partial(check_lipschitz, norm=1),
    max_steps=2000,
    pseudocode=(
        Line("constant", "K ← a bound on each partial derivative"),
        Line("repeat", "repeat, with the whole box first"),
        Line("split", "halve the rectangle of least bound", 1),
        Line("ask", "evaluate f at the new corners", 1),
        Line("bound", "bound each half by a linear program", 1),
        Line("stop", "until best − least bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If $K$ bounds every partial derivative, $f(x) \\ge f(c) - K\\,\\|x - c\\|_1$. Inside a rectangle with "
        "corner $c$ that cone is a plane, so the lowest point above all the corners' cones is a small linear program. "
        "Halve the rectangle whose bound is least; one whose bound is above the best value is ruled out. With a slack "
        "$\\varepsilon$ every cone is lowered by that much, and then fits under any continuous $f$.",
        guarantee="The global minimum lies between the least bound and the best value. A rectangle's bound is within "
        "$K$ times half the sum of its sides of its best corner, so the gap tends to 0, or to $\\varepsilon$.",
        failure="A rectangle has $2^n$ corners, and learns nothing from points outside it. As with all cones, a smooth "
        "minimum is slow to prove, and a $K$ that is too small can hide it.",
        reference="R. J. Vanderbei, Extension of Piyavskii's algorithm to continuous global optimization, report "
        "SOR-97-01, Princeton University (1997), section 6.",
    ),
)
