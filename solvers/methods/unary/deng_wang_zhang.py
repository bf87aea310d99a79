"""Deng, Wang and Zhang's method: an old factorisation preconditions conjugate gradients on the true Newton equation."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.common.wording import counted
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.unary.parts.costs import best_cycle, conjugate_gradient_cost
from solvers.methods.unary.parts.kept import KeptHessian
from solvers.methods.unary.parts.points import Point
from solvers.methods.unary.parts.steps import ASK, REPEAT, UnaryStep, taken
from solvers.problems.unary import Unary


def deng_wang_zhang(task: Task[Unary], p: float | None, inner_steps: int | None, most_updates: int) -> Steps[UnaryStep]:
    here = Point.at_start(task)  # x, with the gradient g and each term's curvature φᵢ
    B, p = KeptHessian(here), p or best_cycle(len(here.x)).p  # B = Σ φᵢaᵢaᵢᵀ
    while not here.is_stationary:
        if B.factorized:
            s, how = -B.solve(here.g), "Solve Newton's equation"
        else:
            s, count = conjugate_gradients(here, B, inner_steps or int(p) + 1)
            how = f"Take {counted(count, 'conjugate-gradient step')} on Newton's equation, preconditioned by B"
        t, there = here.search(s) if here.g @ s < 0 else (0, here)
        if is_safeguarded := not t:
            B.factorize(here.safe_phi)
            (t, there), how = here.search(-B.solve(here.g)), "Solve Bs = −∇f"
        if not t:
            break
        yield UnaryStep.of(here, B, f"{how}, and {taken(t)}.", is_safeguarded)
        here = there
        stale = abs(here.phi - B.phi) > np.float64(here.gradient_norm) ** (1 / p)
        if stale.sum() > most_updates:
            B.factorize(here.phi)
        else:
            B.update(here.phi, stale)
    yield UnaryStep.at(here)
    return here.ending()


def conjugate_gradients(here: Point, B: KeptHessian, most: int) -> tuple[Vector, int]:
    """On ∇²f·s = −g, from s = 0; and the number of steps. It stops early where f curves down."""
    s, r = np.zeros(len(here.g)), -here.g
    d = z = B.solve(r)
    for count in range(min(most, 2 * len(s))):
        Hd = (here.phi * (here.A @ d)) @ here.A
        if not (d @ Hd > 0 and (rz := r @ z) > 0):
            return s, count
        B.cost += conjugate_gradient_cost(len(s))
        t = rz / (d @ Hd)
        s, r = s + t * d, r - t * Hd
        z = B.solve(r)
        d = z + (r @ z) / rz * d
    return s, count + 1


DENG_WANG_ZHANG = Method(
    name="deng-wang-zhang",
    title="Deng–Wang–Zhang",
    solve=deng_wang_zhang,
    takes=Unary,
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=200,
    options=(
        Number(
            "p",
            "Root p",
            "A term is stale once its curvature has changed by more than ‖∇f‖^(1/p). Left empty, it is the authors' "
            "choice for this many unknowns.",
            None,
            above=0,
            below=1000,
        ),
        Number(
            "inner_steps",
            "Conjugate gradients l",
            "With at least p of them, the correct digits still double at each step.",
            None,
            above=0,
            whole=True,
            if_empty=lambda settings: "just above p",
        ),
        Number("most_updates", "Most updates w", "With more stale terms, B is factorised.", 0, least=0, whole=True),
    ),
    pseudocode=(
        REPEAT,
        ASK,
        Line("refresh", "update B; over w stale: factorise", 1),
        Line("step", "s ← Newton's, or l conjugate gradients", 1),
    ),
    explanation=Explanation(
        idea="An old $B$ is a poor Hessian but a good preconditioner. So keep it for longer, and use it to speed up "
        "$l$ conjugate-gradient steps on the true Newton equation. Each costs about $2n^2$, against $n^3/6$ for a "
        "factorisation.",
        guarantee="If $l \\ge p$, the correct digits double at each step near a minimum with a positive definite "
        "Hessian. With the authors' $p$ and $l$, a late step costs less than Newton's on average from 31 unknowns, "
        "and 0.28 of it with 2,000: see the chart Saving.",
        failure="The theory is local, and in double precision a run ends after few cycles. The halving of steps, and "
        "the positive curvatures where $B$ gives no way down, are not in the paper.",
        reference="N. Y. Deng, Z. Z. Wang and J. Z. Zhang, as told in Numerical methods for unary optimization, "
        "Encyclopedia of Optimization (2009).",
    ),
)
