"""The alternating direction method of multipliers: minimise s(x) + h(z) subject to x = z.

Each part has its own copy of the point, and minimises for itself. The scaled multiplier u adds up their
disagreements, and pushes them together. A step's point is z, which is feasible and has h's exact zeros.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.endings import with_ending
from solvers.methods.proximal.parts.steps import TestedStep
from solvers.methods.proximal.parts.subproblem import prox_of_smooth
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.reach import size_of
from solvers.numerics.split import a_split
from solvers.problems import Optimization


@with_ending("The larger of ρ‖x − z‖ and ρ‖z − z₋‖")
def admm(task: Task[Optimization], rho: float | None) -> Iterator["AdmmStep"]:
    f = Composite(task)
    rho, remark = rho or _usual_rho(f), f.describe()
    prox_s = prox_of_smooth(f, 1 / rho)
    x, z, u, slope = f.start, f.start, np.zeros(len(f.start)), math.inf
    while slope > task.tolerance:
        fz = f.value(z)
        x = prox_s(z - u, x)  # minimises s(x) + ρ/2·‖x − z + u‖²
        z_next = f.prox(x + u, 1 / rho)  # minimises h(z) + ρ/2·‖x − z + u‖²
        turn = Round(x, z_next, math.dist(x, z_next), math.dist(z, z_next))
        slope = rho * max(turn.disagreement, turn.change)
        yield AdmmStep(x=z, value=fz, dual=u, rho=rho, turn=turn, slope=slope, remark=remark)
        z, u, remark = z_next, u + x - z_next, ""
    yield AdmmStep(x=z, value=f.value(z), dual=u, rho=rho)


def _usual_rho(f: Composite) -> float:
    """For a quadratic, the geometric mean of its extreme curvatures is best (Ghadimi and others, 2015)."""
    if f.curvatures is not None and f.curvatures[-1] > 0:
        least = f.curvatures[f.curvatures > 1e-12 * f.curvatures[-1]][0]
        return max(math.sqrt(least) * math.sqrt(f.curvatures[-1]), -3 * f.curvatures[0])
    return 2 * f.task.problem.scale.slope / size_of(f.task.problem)


class Round(NamedTuple):
    x: Vector
    z: Vector
    disagreement: float  # ‖x − z‖, the primal residual
    change: float  # of z; times ρ, the dual residual


@dataclass(frozen=True, kw_only=True)
class AdmmStep(TestedStep):
    dual: Vector  # u
    rho: float
    turn: Round | None = None

    def quantities(self, sense: int) -> dict[str, Any]:
        if self.turn is None:
            return {"u": self.dual}
        residuals = {"primal_residual": self.turn.disagreement, "dual_residual": self.rho * self.turn.change}
        return {"u": self.dual, "smooth_copy": self.turn.x, **residuals}

    def narrate(self, say: Voice) -> list[Phase]:
        if self.turn is None:
            return self.asking(say)
        x, z, apart, _ = self.turn
        state = "They agree" if apart <= 1e-14 * abs(x).max() else f"They are {number(apart, 3)} apart"
        return [
            *self.asking(say),
            Phase("smooth", f"Tied to z − u with ρ = {number(self.rho, 3)}, s chooses x = {vector(x)}."),
            Phase("prox", f"Tied to x + u, h chooses z = {vector(z)}."),
            Phase("dual", f"{state}, and u becomes {vector(self.dual + x - z)}."),
        ]


ADMM = Method(
    name="admm",
    title="ADMM",
    solve=admm,
    takes=Optimization,
    needs=(linear_equalities, a_split),
    options=(
        Number(
            "rho",
            "Penalty ρ",
            "How hard x and z are tied together. Large: they agree soon, but move slowly. Small: the reverse.",
            None,
            above=0,
        ),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "split f = s + h; u ← 0; repeat"),
        Line("ask", "ask for f(z)", 1),
        Line("smooth", "x ← argmin s + ρ/2·‖· − z + u‖²", 1),
        Line("prox", "z ← argmin h + ρ/2·‖· − x − u‖²", 1),
        Line("dual", "u ← u + x − z", 1),
        Line("stop", "until x ≈ z, and z is at rest"),
    ),
    explanation=Explanation(
        idea="The alternating direction method of multipliers gives the smooth part $s$ and the simple part $h$ a copy "
        "of the point each, $x$ and $z$. They take turns to minimise, tied by a spring. The sum $u$ of their "
        "disagreements shifts the spring until they agree; $\\rho u$ is then a subgradient of $h$, and $-\\nabla s$.",
        guarantee="If $s$ and $h$ are convex it converges for every $\\rho > 0$. The pair $(z, u)$ never moves away "
        "from its limit, and its $k$-th move is at most $D/\\sqrt{k}$, where $D$ is its distance after one step.",
        failure="The speed depends greatly on $\\rho$. Unless $s$ is a quadratic, each step holds a minimisation.",
        reference="S. Boyd, N. Parikh, E. Chu, B. Peleato and J. Eckstein, Foundations and Trends in Machine Learning "
        "3 (2011); B. He and X. Yuan, Numerische Mathematik 130 (2015).",
    ),
)
