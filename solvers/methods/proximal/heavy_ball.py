"""The heavy ball: x₊ = x − t·∇f(x) + β·(x − x₋). Each step repeats a share β of the last."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.endings import with_ending
from solvers.methods.proximal.parts.step_size import STEP, StepSize
from solvers.methods.proximal.parts.steps import GradientStep
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization

USUAL_MOMENTUM = 0.7


@with_ending("The length of the (projected) gradient")
def heavy_ball(task: Task[Optimization], step: float | None, momentum: float | None) -> Iterator["BallStep"]:
    f = Composite(task, splits=False)
    step, beta = _settings(f, step, momentum)
    size, x, before = StepSize(f, step, moves_there=False), f.start, f.start
    while True:
        fx, move = f.value(x), size.take(x, f.gradient(x), f.prox)
        if move.slope <= task.tolerance:
            yield BallStep(x=x, value=fx, slope=move.slope)
            return
        carried = move.trial + beta * (x - before)  # x − t·g + β·(x − x₋)
        move, slope = move._replace(landing=f.project(carried)), move.slope
        yield BallStep(x=x, value=fx, move=move, momentum=beta, slope=slope, carried=carried)
        before, x = x, move.landing


def _settings(f: Composite, step: float | None, momentum: float | None) -> tuple[float | None, float]:
    """If neither is given and f is a quadratic with curvatures from μ > 0 to L, Polyak's best pair."""
    is_free = step is None and momentum is None and not f.feasible.constraints
    if is_free and f.curvatures is not None and f.curvatures[0] > 1e-8 * f.curvatures[-1] > 0:
        low, high = math.sqrt(f.curvatures[0]), math.sqrt(f.curvatures[-1])
        return 4 / (high + low) ** 2, ((high - low) / (high + low)) ** 2
    return step, USUAL_MOMENTUM if momentum is None else momentum


@dataclass(frozen=True, kw_only=True)
class BallStep(GradientStep):
    carried: Vector | None = None  # before projection

    @property
    def was_projected(self) -> bool:
        return self.move is not None and bool((self.move.landing != self.carried).any())

    @property
    def advice(self) -> str:
        return " If the ball does not settle, shorten the step or lower the momentum." if super().advice else ""

    def narrate(self, say: Voice) -> list[Phase]:
        if self.move is None or self.carried is None:
            return self.asking(say)
        carry = f"Momentum adds {number(self.momentum, 3)} of the last step, which leads to {vector(self.carried)}"
        carry = "There is no momentum to add" if (self.carried == self.move.trial).all() else carry
        back = f" That is projected to {vector(self.move.landing)}." * self.was_projected
        return [*self.asking(say), self.stepping(say), Phase("carry", f"{carry}.{back}")]


HEAVY_BALL = Method(
    name="heavy-ball",
    title="Heavy ball",
    solve=heavy_ball,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        replace(STEP, help=f"{STEP.help} With no momentum given either, a quadratic gets Polyak's best pair."),
        Number(
            "momentum",
            "Momentum β",
            f"The share of the last step that is repeated. By default {USUAL_MOMENTUM}, or Polyak's.",
            None,
            least=0,
            below=1,
        ),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat until ‖∇f(x)‖ ≤ tolerance"),
        Line("ask", "ask for f(x)", 1),
        Line("gradient", "v ← x − t·∇f(x)", 1),
        Line("carry", "x ← v + β·last step", 1),
    ),
    explanation=Explanation(
        idea="Give the point mass. Across a narrow valley successive steps point opposite ways and cancel; along it "
        "they agree and add up.",
        guarantee="On a quadratic with curvatures from $\\mu$ to $L$, take $t = 4/(\\sqrt{L} + \\sqrt{\\mu})^2$ and "
        "$\\beta = q^2$, where $q = (\\sqrt{L} - \\sqrt{\\mu})/(\\sqrt{L} + \\sqrt{\\mu})$. The distance then shrinks "
        "like $kq^k$: the steps needed grow with $\\sqrt{L/\\mu}$, and those of gradient descent with $L/\\mu$.",
        failure="That holds for quadratics only. With the same settings it can cycle for ever on a function that is "
        "smooth and strongly convex (Lessard, Recht and Packard, 2016).",
        reference="B. T. Polyak, Some methods of speeding up the convergence of iteration methods, USSR Computational "
        "Mathematics and Mathematical Physics 4 (1964).",
    ),
)
