"""The proximal gradient method (ISTA): minimise s + h by x ← prox(x − t·∇s(x)).

s is smooth, and h is simple: prox(v), the minimiser of h + ‖· − v‖²/(2t), has a formula. For h = λ‖x‖₁ it moves each
entry tλ towards 0, and stops it there. Accelerated (FISTA), the step is taken from a point ahead of x.
"""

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
from solvers.numerics.split import a_split
from solvers.problems import Optimization


@with_ending("The last step's length over t")
def proximal_gradient(
    task: Task[Optimization], step: float | None, accelerate: bool, restart: bool
) -> Iterator["ProximalGradientStep"]:
    f = Composite(task)
    size, remark = StepSize(f, step), f.describe()
    x = before = f.start
    theta, beta, slope = 1.0, 0.0, math.inf
    while slope > task.tolerance:
        fx, y = f.value(x), x + beta * (x - before)
        move = size.take(y, f.gradient(y), f.prox)  # to prox(y − t·∇s(y))
        slope, turns = move.slope, restart and accelerate and bool((y - move.landing) @ (move.landing - x) > 0)
        kinks = f.kinks_at(move.landing)
        yield ProximalGradientStep(
            x=x, value=fx, move=move, momentum=beta, slope=slope, remark=remark, restarts=turns, at_kinks=kinks
        )
        before, x, remark = x, move.landing, ""
        if accelerate:
            following = (1 + math.sqrt(1 + 4 * theta**2)) / 2
            theta, beta = (1.0, 0.0) if turns else (following, (theta - 1) / following)
    yield ProximalGradientStep(x=x, value=f.value(x))


@dataclass(frozen=True, kw_only=True)
class ProximalGradientStep(GradientStep):
    def narrate(self, say: Voice) -> list[Phase]:
        if self.move is None:
            return self.asking(say)
        pulled = f"The prox pulls it to {vector(self.move.landing)}"
        if (self.move.trial == self.move.landing).all():
            pulled = "The prox leaves it there"
        elif self.at_kinks and len(self.x) == 1:
            pulled += ", exactly on the kink"
        elif self.at_kinks:
            pulled += f": {self.at_kinks} of {len(self.x)} entries {'is' if self.at_kinks == 1 else 'are'} on a kink"
        prox = Phase("prox", f"{pulled}.{self.afterthought}")
        return [*self.asking(say), *self.looking_ahead(), self.stepping(say, "s" if say.sense > 0 else "−s"), prox]


PROXIMAL_GRADIENT = Method(
    name="proximal-gradient",
    title="Proximal gradient (ISTA, FISTA)",
    solve=proximal_gradient,
    takes=Optimization,
    needs=(linear_equalities, a_split),
    options=(
        STEP,
        Flag(
            "accelerate",
            "Accelerate",
            "FISTA: step from a point ahead of x. The error falls like 1/k².",
            False,
            titles=("ISTA", "FISTA"),
        ),
        Flag(
            "restart",
            "Restart",
            "Drop the momentum when a step turns against it.",
            False,
            ("accelerate", (True,)),
            words=("", "with restarts"),
        ),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "split f = s + h; repeat"),
        Line("ask", "ask for f(x)", 1),
        Line("ahead", "y ← x (FISTA: + β·last step)", 1),
        Line("gradient", "v ← y − t·∇s(y)", 1),
        Line("prox", "x ← argmin h + ‖· − v‖²/(2t)", 1),
        Line("stop", "until ‖x − y‖/t ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Split $f$ into a smooth part $s$ and a simple part $h$ that holds the kinks. Take a gradient step on $s$ "
        "alone, and then the prox of $h$: the point that best trades a low $h$ against staying near. For "
        "$\\lambda\\|x\\|_1$ that moves each entry $t\\lambda$ towards 0 and stops it there, so zeros are exact.",
        guarantee="If $s$ is convex with curvature at most $L$, $t \\le 1/L$, and the start is a distance $R$ from a "
        "minimiser, the error after $k$ steps is at most $R^2/(2tk)$. With acceleration it is at most "
        "$2R^2/(t(k+1)^2)$. Subgradient steps promise only $1/\\sqrt{k}$.",
        failure="A step above $2/L$ diverges. It crawls if the curvatures differ greatly. A kink that couples "
        "unknowns, as in $|x - y|$, is not simple, and the method declines.",
        reference="A. Beck and M. Teboulle, A fast iterative shrinkage-thresholding algorithm for linear inverse "
        "problems, SIAM Journal on Imaging Sciences 2 (2009).",
    ),
)
