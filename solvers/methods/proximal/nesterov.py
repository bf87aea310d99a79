"""Nesterov's method: look ahead to y = x + (k − 1)/(k + 2)·(x − x₋), and take a gradient step from there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from solvers.common.records import Phase
from solvers.common.wording import Voice, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.endings import with_ending
from solvers.methods.proximal.parts.step_size import STEP, StepSize
from solvers.methods.proximal.parts.steps import GradientStep
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization


@with_ending("The length of the (projected) gradient")
def nesterov(task: Task[Optimization], step: float | None, restart: bool) -> Iterator["NesterovStep"]:
    f = Composite(task, splits=False)
    size, k, slope = StepSize(f, step), 1, math.inf
    x = before = f.start
    while slope > task.tolerance:
        fx, beta = f.value(x), (k - 1) / (k + 2)
        y = x + beta * (x - before)
        move = size.take(y, f.gradient(y), f.prox)  # to y − t·∇f(y), projected
        slope, turns = move.slope, bool(restart and (y - move.landing) @ (move.landing - x) > 0)
        yield NesterovStep(x=x, value=fx, move=move, momentum=beta, slope=slope, restarts=turns)
        before, x, k = x, move.landing, 1 if turns else k + 1
    yield NesterovStep(x=x, value=f.value(x))


@dataclass(frozen=True, kw_only=True)
class NesterovStep(GradientStep):
    def narrate(self, say: Voice) -> list[Phase]:
        if self.move is None:
            return self.asking(say)
        back = f" That is projected to {vector(self.move.landing)}." * bool(
            (self.move.trial != self.move.landing).any()
        )
        stepping = Phase("gradient", f"{self.stepping(say).sentence}{back}{self.afterthought}")
        return [*self.asking(say), *self.looking_ahead(), stepping]


NESTEROV = Method(
    name="nesterov",
    title="Nesterov's method",
    solve=nesterov,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        STEP,
        Flag(
            "restart",
            "Restart",
            "Set k back to 1 when a step turns against the momentum.",
            False,
            words=("", "with restarts"),
        ),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "for k = 1, 2, …"),
        Line("ask", "ask for f(x)", 1),
        Line("ahead", "y ← x + (k − 1)/(k + 2)·last step", 1),
        Line("gradient", "x ← y − t·∇f(y)", 1),
        Line("stop", "until ‖∇f(y)‖ ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Let momentum carry the point on first, and ask for the gradient where it arrives. So the gradient can "
        "correct an overshoot before it is made. The share of the last step that is repeated grows towards 1.",
        guarantee="If $f$ is convex with curvature at most $L$ and $t \\le 1/L$, the error after $k$ steps is at most "
        "$(2R^2/t + 3e_0)/(k+2)^2$, for a start with error $e_0$ at a distance $R$ from a minimiser. In more than "
        "$2k$ unknowns, no method that combines gradients can promise less than $3LR^2/(32(k+1)^2)$.",
        failure="The values do not fall steadily: near a minimum there is too much momentum, and they ripple. A "
        "restart cures that. At a kink it has no guarantee.",
        reference="Yu. Nesterov, Soviet Mathematics Doklady 27 (1983); B. O'Donoghue and E. Candès, Adaptive restart "
        "for accelerated gradient schemes, Foundations of Computational Mathematics 15 (2015).",
    ),
)
