"""The method of Frank and Wolfe: head for the feasible point at which the tangent plane is lowest.

It needs no projection. A convex f lies above its tangent, so the tangent's least value is a bound.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, call, number, vector
from solvers.core.endings import gap_closed, gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.formula.convexity import prove_convex
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.vertices import Vertices, a_simple_set
from solvers.numerics.cuts import Cut
from solvers.numerics.safe_cuts import made_safe
from solvers.problems import Optimization


def frank_wolfe(task: Task[Optimization]) -> Steps["VertexStep"]:
    f, say = Composite(task, splits=False), task.problem.voice
    vertices, x, best, bound = Vertices(f), f.start, math.inf, -math.inf
    proved = vertices.is_enclosed and f.is_readable and prove_convex(task.problem.objective, vertices.hull)
    for k in itertools.count():
        fx, g = f.value(x), f.gradient(x)
        s = vertices.lowest(g)  # minimises g·s over the feasible set
        best, gap = min(best, fx), float(g @ (x - s))
        if fx - gap > bound:
            bound = max(bound, _safe_bound(task, vertices, Cut(x, fx, g)) if proved else fx - gap)
        share = 2 / (k + 2)
        known = min(bound, best) if bound > -math.inf else None
        yield VertexStep(x=x, value=fx, bound=known, proved=proved, gradient=g, vertex=s, gap=gap, share=share)
        if not proved and bound > best + task.tolerance + 1e-12 * abs(best):
            found = f"f = {say.value(best)} is {say['below']} a tangent's bound, {say.value(bound)}"
            return Ending(Status.ASSUMPTION_VIOLATED, f"{found}, so f is not {say['convex']}.")
        if best - bound <= task.tolerance:
            grounds = f"f is proved {say['convex']}." if proved else f"That rests on f being {say['convex']}."
            return gap_closed(say, best, min(bound, best), grounds)
        if gap <= 0:
            break
        x = s if k == 0 else x + share * (s - x)
    if bound == -math.inf:
        return Ending(Status.STALLED, "No vertex is lower, but rounding allows no bound here. Try another start.")
    return gap_stuck(best - bound)


def _safe_bound(task: Task[Optimization], vertices: Vertices, tangent: Cut) -> float:
    with task.oracle.uncounted():
        return vertices.least(made_safe(tangent, task.problem.objective))


@dataclass(frozen=True, kw_only=True)
class VertexStep(Step):
    gradient: Vector
    vertex: Vector
    gap: float  # by how much the tangent falls from x to the vertex
    share: float

    @property
    def landing(self) -> Vector:
        return self.x + self.share * (self.vertex - self.x)

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"g": sense * self.gradient, "vertex": self.vertex, "step_size": self.share}

    def narrate(self, say: Voice) -> list[Phase]:
        asked = f"{call('f', self.x)} = {say.value(self.value)}, and g = {say.slope(self.gradient)}."
        lowest = f"The tangent is {say['lowest']} at s = {vector(self.vertex)}, where it is"
        bound = f"{say.bound(self.value - self.gap)}: a bound{'' if self.proved else ', if f is ' + say['convex']}."
        way = "all the way" if self.share == 1 else f"{number(self.share, 3)} of the way"
        move = Phase("move", f"Going {way} there leads to {vector(self.landing)}.")
        return [Phase("ask", asked), Phase("vertex", f"{lowest} {bound}"), move]


FRANK_WOLFE = Method(
    name="frank-wolfe",
    title="Frank–Wolfe",
    solve=frank_wolfe,
    takes=Optimization,
    needs=(a_simple_set,),
    tolerance=1e-3,
    pseudocode=(
        Line("repeat", "for k = 0, 1, …"),
        Line("ask", "ask for f(x) and the gradient g", 1),
        Line("vertex", "s ← the feasible point of least g·s", 1),
        Line("move", "x ← x + 2/(k + 2)·(s − x)", 1),
        Line("stop", "until best − bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Minimise the tangent plane over the feasible set, which gives a vertex $s$, and go part of the way "
        "there. No projection is needed, and after $k$ steps $x$ is a blend of at most $k$ vertices. The tangent's "
        "value at $s$ is a lower bound.",
        guarantee="If $f$ is convex with curvature at most $L$ and the set has diameter $D$, the error after $k$ steps "
        "is at most $2C/(k+2)$, where $C \\le LD^2$. The chart takes for $C$ the most that the steps have met.",
        failure="If the minimum is on a face, no vertex lies that way, and the path zigzags between vertices. At a "
        "kink it can fail altogether.",
        reference="M. Frank and P. Wolfe, Naval Research Logistics Quarterly 3 (1956); M. Jaggi, Revisiting "
        "Frank–Wolfe, Proceedings of the 30th International Conference on Machine Learning (2013).",
    ),
)
