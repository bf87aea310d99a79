"""Branch and bound on rectangles, with cones in the 1-norm at their corners.

Inside a rectangle no coordinate of x − corner changes sign, so the corner's cone f(corner) − K·‖x − corner‖₁ is a
plane. The lowest point above those planes is a small linear program, and bounds f on the rectangle.
"""

from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Step, Steps, Trouble
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints, unknowns_at_most
from solvers.methods.lipschitz.parts.cone_step import bracket, raising
from solvers.methods.lipschitz.parts.constant_options import GROWTH, LIPSCHITZ_L1_OPTION
from solvers.methods.lipschitz.parts.hypothesis import Point, slope_limit
from solvers.methods.lipschitz.parts.linear import HalfSpaces, PlaneProgram
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.methods.lipschitz.parts.rounds import RoundStep, halves
from solvers.problems import Optimization


class Rectangle(NamedTuple):
    """The bound comes first, so that rectangles sort by it."""

    bound: float
    serial: int
    box: Box
    lowest_at: Vector


def cones_l1(task: Task[Optimization], lipschitz: float | str, growth: float) -> Steps[Step]:
    problem = task.problem
    limit = slope_limit(problem, lipschitz, growth, norm=1)
    if isinstance(limit, Trouble):
        return (yield from show_obstacle(task, limit))
    sides = np.array(list(product((-1.0, 1.0), repeat=problem.size)))
    program, serials = PlaneProgram(sides, problem.bounds, HalfSpaces.of(problem)), count()
    known: dict[tuple[float, ...], float] = {}  # neighbours share corners

    def corners(box: Box) -> list[tuple[float, ...]]:
        return list(map(tuple, np.where(sides > 0, box.high, box.low).tolist()))

    def bounded(box: Box, at_least: float = -np.inf) -> Rectangle:
        slope = max(limit.constant, 1e-200)
        reach = np.maximum(box.high - box.centre, box.centre - box.low).sum() * (1 + 1e-15)
        lowest = program.lowest(np.array([known[corner] for corner in corners(box)]) - slope * reach, slope, box)
        return Rectangle(max(lowest.value, at_least), next(serials), box, lowest.x)

    waiting: list[Rectangle] = []
    parent, parts, best = None, [problem.bounds], np.inf
    while True:
        constant, refuted = limit.constant, None
        shared = [corner for corner in corners(parts[0]) if corner in corners(parts[-1])]
        fresh = [corner for corner in shared if corner not in known]
        for corner in fresh:
            known[corner] = task.oracle.value(np.array(corner))
            refuted = refuted or limit.meet(Point(np.array(corner), known[corner]))
        leader = min(fresh or shared, key=known.__getitem__)
        best = min(best, known[leader])

        if limit.constant != constant:
            made, waiting = [bounded(box) for box in [*parts, *(each.box for each in waiting)]], []
        else:
            made = [bounded(box, parent.bound if parent else -np.inf) for box in parts]
        for rectangle in made:
            heappush(waiting, rectangle)
        lowest = heappop(waiting)
        bound = min(lowest.bound, best) - limit.allowance

        yield SplitStep(
            x=np.array(leader), value=known[leader], bound=None if refuted else bound, proved=limit.proved, best=best,
            points=np.array(fresh).reshape(-1, problem.size), values=np.array([known[corner] for corner in fresh]),
            constant=limit.constant, earlier_constant=constant, parent=parent, made=tuple(made), lowest=lowest,
        )  # fmt: skip
        if refuted:
            return refuted
        parent, parts = lowest, halves(lowest.box, int(lowest.box.widths.argmax()))
        is_stuck = not all(part.widths.all() for part in parts) or best - lowest.bound < limit.allowance / 100
        if best - bound <= task.tolerance or is_stuck:
            return limit.verdict(best, bound, task.tolerance)


@dataclass(frozen=True, kw_only=True)
class SplitStep(RoundStep):
    constant: float
    earlier_constant: float
    parent: Rectangle | None  # the one that was halved
    made: tuple[Rectangle, ...]  # its halves; if K has grown, then all the others too, bounded afresh
    lowest: Rectangle

    def report(self) -> dict[str, Any]:
        return super().report() | {"lipschitz": self.constant}

    def narrate(self, say: Voice) -> list[Phase]:
        if len(self.points):
            asked = f"{counted(len(self.points), 'new corner')}: {self.outcome(say)}"
        else:
            asked = "Its new corners are known already, from its neighbours."
        phases = [Phase("ask", asked), *raising(self.earlier_constant, self.constant)]
        if self.parent:
            halved = f"Halve the rectangle about {vector(self.parent.box.centre)}"
            phases.insert(0, Phase("split", f"{halved}, whose bound was {say.bound(self.parent.bound)}."))
        if self.bound is None:
            return [*phases, Phase("bound", f"A cone of slope K = {number(self.constant)} passes {say['above']} f.")]
        bounds = " and ".join(say.bound(each.bound) for each in self.made[: 2 if self.parent else 1])
        found = f"The corners' cones bound {'the halves' if self.parent else 'the box'} by {bounds}"
        return [*phases, Phase("bound", found + bracket(say, self.best, self.bound))]


CONES_L1 = Method(
    name="cones-l1",
    title="Cones on rectangles",
    solve=cones_l1,
    takes=Optimization,
    needs=(unknowns_at_most(4), a_box, no_constraints),
    options=(LIPSCHITZ_L1_OPTION, GROWTH),
    tolerance=0.01,
    max_steps=2000,
    pseudocode=(
        Line("constant", "K ← a limit to each partial slope"),
        Line("repeat", "repeat, with the whole box first"),
        Line("split", "halve the rectangle of least bound", 1),
        Line("ask", "ask for f at the new corners", 1),
        Line("bound", "bound each half by a linear program", 1),
        Line("stop", "until best − least bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If $K$ bounds every partial derivative, $f(x) \\ge f(c) - K\\,\\|x - c\\|_1$. Inside a rectangle with "
        "corner $c$ that cone is a plane, so the lowest point above all the corners' cones is a small linear program. "
        "Halve the rectangle whose bound is least; one whose bound is above the best value is ruled out.",
        guarantee="The global minimum lies between the least bound and the best value. A rectangle's bound is within "
        "$K$ times half the sum of its sides of its best corner, so the gap tends to 0.",
        failure="A rectangle has $2^n$ corners, and learns nothing from points outside it. As with all cones, a smooth "
        "minimum is slow to prove, and a $K$ that is too small can hide it.",
        reference="R. J. Vanderbei, Extension of Piyavskii's algorithm to continuous global optimization, report "
        "SOR-97-01, Princeton University (1997), section 6.",
    ),
)
