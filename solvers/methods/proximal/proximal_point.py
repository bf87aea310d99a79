"""The proximal point method: x₊ minimises f + ‖· − x‖²/(2t).

So x₊ = x − t·g for a subgradient g at x₊, not at x. It is also a gradient step on Moreau's envelope, the least value
of that sum as a function of x, which is smooth and has f's minimisers.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.endings import with_ending
from solvers.methods.proximal.parts.steps import TestedStep
from solvers.methods.proximal.parts.subproblem import prox_of_whole
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.reach import size_of
from solvers.problems import Optimization


@with_ending("The last step's length over t")
def proximal_point(task: Task[Optimization], step: float | None) -> Iterator["PointStep"]:
    f, t = Composite(task), step or size_of(task.problem) / (4 * task.problem.scale.slope)
    x, slope = f.start, math.inf
    while slope > task.tolerance:
        fx, asked = f.value(x), task.oracle.calls.total()
        y = prox_of_whole(f, x, t)  # minimises f + ‖· − x‖²/(2t)
        slope, envelope = math.dist(x, y) / t, f.value(y) + math.dist(x, y) ** 2 / (2 * t)
        work = task.oracle.calls.total() - asked
        yield PointStep(x=x, value=fx, size=t, slope=slope, landing=y, envelope=envelope, work=work)
        x = y
    yield PointStep(x=x, value=f.value(x), size=t)


@dataclass(frozen=True, kw_only=True)
class PointStep(TestedStep):
    size: float
    landing: Vector | None = None
    envelope: float = math.nan  # Moreau's, at x
    work: int = 0  # values and gradients that the subproblem took

    def quantities(self, sense: int) -> dict[str, Any]:
        return (
            {} if self.landing is None else {"g": sense * (self.x - self.landing) / self.size, "step_size": self.size}
        )

    def narrate(self, say: Voice) -> list[Phase]:
        if self.landing is None:
            return self.asking(say)
        touch = (
            f"With t = {number(self.size)}, a parabola centred on x first touches f at {vector(self.landing)}, when "
            f"its tip is at {say.value(self.envelope)}. Finding that took {counted(self.work, 'question')}."
        )
        return [*self.asking(say), Phase("prox", touch)]


PROXIMAL_POINT = Method(
    name="proximal-point",
    title="Proximal point",
    solve=proximal_point,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(Number("step", "Step size t", "Any size converges. A larger one makes each step harder.", None, above=0),),
    tolerance_on="slope",
    max_steps=300,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "ask for f(x)", 1),
        Line("prox", "x ← argmin f + ‖· − x‖²/(2t)", 1),
        Line("stop", "until the step's length/t ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Go to the point that best trades a low $f$ against staying near. In the picture, a parabola centred on "
        "$x$ rises until it touches the graph. Its tip traces Moreau's envelope, a smooth function with the same "
        "minimisers, and the step is a gradient step on that.",
        guarantee="If $f$ is convex, it falls at every step for every $t$, and after $k$ steps the error is at most "
        "$R^2/(2tk)$. If $f$ has a sharp minimum, as $|x|$ has, the method lands on it exactly.",
        failure="Each step is a minimisation in itself, which may cost as much as the problem. If $f$ is not convex, "
        "the step found is only a local answer to it.",
        reference="B. Martinet, Revue française d'informatique et de recherche opérationnelle 4 (1970); R. T. "
        "Rockafellar, SIAM Journal on Control and Optimization 14 (1976).",
    ),
)
