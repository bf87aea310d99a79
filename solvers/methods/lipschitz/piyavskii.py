"""Piyavskii's method: minimise f on an interval, given a limit K to its slope.

Each value gives a cone f(y) − K·|x − y| that lies below f. The upper envelope of the cones is a saw, and the next
point is the tip of its lowest tooth. That tip is a lower bound on the minimum.
"""

import sys
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from solvers.common.records import Step, Steps, Trouble
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints, unknowns_at_most
from solvers.methods.lipschitz.parts.cone_step import ConeStep
from solvers.methods.lipschitz.parts.constant_options import GROWTH, LIPSCHITZ_OPTION
from solvers.methods.lipschitz.parts.hypothesis import Point, SlopeLimit, slope_limit
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.problems import Optimization

AT_AN_END = "At this end of the box, "


class Sample(NamedTuple):
    x: float
    value: float


class Tooth(NamedTuple):
    """Where the cones of two neighbouring samples meet. The height comes first, so that teeth sort by it."""

    height: float
    x: float
    left: Sample
    right: Sample


def tooth_between(one: Sample, other: Sample, constant: float) -> Tooth:
    left, right = sorted((one, other))
    drop = constant * (right.x - left.x)
    x = (left.x + right.x) / 2 + ((left.value - right.value) / (2 * constant) if constant else 0)
    height = max((left.value + right.value - drop) / 2, left.value - drop, right.value - drop)
    rounding = 2 * sys.float_info.epsilon * (abs(left.value) + abs(right.value) + drop)
    return Tooth(height - rounding, min(max(x, left.x), right.x), left, right)  # at an end, if one cone hides the other


def piyavskii(task: Task[Optimization], lipschitz: float | str, growth: float) -> Steps[Step]:
    limit = slope_limit(task.problem, lipschitz, growth)
    return show_obstacle(task, limit) if isinstance(limit, Trouble) else saw(task, limit)


def saw(task: Task[Optimization], limit: SlopeLimit) -> Steps[ConeStep]:
    problem = task.problem
    low, high = float(problem.bounds.low[0]), float(problem.bounds.high[0])
    start = float(problem.start[0]) if problem.start_is_given else low
    teeth: list[Tooth] = []
    neighbours: list[Sample] = []
    x, place, best = low, AT_AN_END, np.inf
    while True:
        constant, point = limit.constant, np.array([x])
        expected = max((y.value - constant * abs(x - y.x) - limit.epsilon for y in neighbours), default=None)
        new = Sample(x, task.oracle.value(point))
        best = min(best, new.value)
        refuted = limit.meet(Point(point, new.value))

        if limit.constant != constant:
            teeth = sorted(tooth_between(tooth.left, tooth.right, limit.constant) for tooth in teeth)
        for neighbour in neighbours:
            heappush(teeth, tooth_between(neighbour, new, limit.constant))
        if teeth:
            lowest = heappop(teeth)
        else:  # a single cone is lowest at the far end
            lowest = Tooth(new.value - limit.constant * (high - low) * (1 + 1e-15), high, new, new)
        height = lowest.height - limit.epsilon
        bound = min(height, best) - limit.allowance

        yield ConeStep(
            x=point, value=new.value, bound=None if refuted else bound, proved=limit.proved, best=best,
            constant=limit.constant, earlier_constant=constant, epsilon=limit.epsilon, place=place, expected=expected,
            tip=None if refuted else Point(np.array([lowest.x]), height),
        )  # fmt: skip
        if refuted:
            return refuted
        if not neighbours:
            x, neighbours = high, [new]
            continue
        is_stuck = not lowest.left.x < lowest.x < lowest.right.x or best - height < limit.allowance / 100
        if best - bound <= task.tolerance or is_stuck:
            return limit.verdict(best, bound, task.tolerance)
        x, place = (start, "At the start, ") if len(neighbours) == 1 and low < start < high else (lowest.x, "")
        neighbours = [lowest.left, lowest.right]


PIYAVSKII = Method(
    name="piyavskii",
    title="Piyavskii's saw-tooth",
    solve=piyavskii,
    takes=Optimization,
    needs=(unknowns_at_most(1), a_box, no_constraints),
    options=(LIPSCHITZ_OPTION, GROWTH),
    tolerance=1e-4,  # near a smooth minimum the steps grow as 1/√tolerance
    max_steps=20_000,
    pseudocode=(
        Line("constant", "K ← a limit to the slope of f"),
        Line("repeat", "repeat, with y at each end first"),
        Line("ask", "ask for f(y); keep the best value", 1),
        Line("cone", "add the cone f(y) − K·|x − y|", 1),
        Line("tip", "y ← the envelope's lowest point", 1),
        Line("stop", "until best − envelope(y) ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If the slope of $f$ never exceeds $K$, one value $f(y)$ says something about every other point: "
        "$f(x) \\ge f(y) - K\\,|x - y|$. The cones together form a saw below $f$. The method always looks next where "
        "the saw is lowest, since only there could $f$ be much better than the best value so far.",
        guarantee="The global minimum lies between the saw's lowest point and the best value. On an interval of "
        "length $L$ the gap falls below $\\varepsilon$ within about $KL/\\varepsilon$ steps.",
        failure="With $K$ too small the cones cut into $f$ and can hide the minimum. With $K$ too large, or a flat "
        "minimum, the method crawls. A pole, a jump or a cusp has no constant at all.",
        reference="S. A. Piyavskii, An algorithm for finding the absolute extremum of a function, USSR Computational "
        "Mathematics and Mathematical Physics 12 (1972); B. O. Shubert, SIAM Journal on Numerical Analysis 9 (1972).",
    ),
)
