"""Sequential quadratic programming, after Han and Powell, for the least f(x) with each cᵢ(x) ≤ 0 or cᵢ(x) = 0.

The Lagrangian is L = f + λ·c. At a solution its gradient g + Aᵀλ is 0, every constraint holds, and λᵢcᵢ = 0: these are
the conditions of Karush, Kuhn and Tucker. The method is a quasi-Newton method for solving them.
"""

from collections.abc import Iterator

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.smooth.parts.constrained import ConstrainedPoint, quadratic_program
from solvers.methods.smooth.parts.merit import Merit
from solvers.methods.smooth.parts.sqp_steps import SqpStep, with_kkt_ending
from solvers.problems import Optimization


@with_kkt_ending
def sqp(task: Task[Optimization], start: Vector | None = None) -> Iterator[SqpStep]:
    here = ConstrainedPoint(task, task.problem.start if start is None else start).checked()  # f, c, g and A at x
    B, mu = (first := first_hessian(here)), np.zeros(len(here.c))
    while True:
        qp = quadratic_program(here, B)  # d minimises g·d + ½ d·Bd, subject to c + Ad ≤ 0 or = 0
        d, lam = qp.d, qp.multipliers
        mu = np.maximum(abs(lam), (mu + abs(lam)) / 2)  # Powell's weights, for which d is a direction of descent
        merit = Merit(here, qp, mu)  # f + Σ μᵢ·(the violation of constraint i)
        if merit.meets_kkt_conditions(-B @ d):  # g + Aᵀλ = −Bd
            yield SqpStep.of(merit, B)
            return
        search = merit.backtrack()  # the first t of 1, ½, ¼, … at which the merit falls enough
        yield SqpStep.of(merit, B, search, is_stuck=search.end is here and B is first)
        there = search.end  # x + t·d
        s, y = there.x - here.x, there.g - here.g + lam @ (there.A - here.A)  # y is the change in L's gradient
        if B is first and s @ y > 0:  # in the units that the first step has shown
            B = B * max(s.dot(y) / s.dot(B @ s), 0.1)
        if (Bs := B @ s) @ s > 0 and not qp.is_restoration:
            theta = 1 if s @ y >= 0.2 * s @ Bs else 0.8 * s @ Bs / (s @ Bs - s @ y)
            y = theta * y + (1 - theta) * Bs  # Powell's damping keeps B positive definite
            B = B - np.outer(Bs, Bs / (s @ Bs)) + np.outer(y, y / (s @ y))  # BFGS
        if there is here or not is_positive_definite(B):
            B, mu = (first := first_hessian(there)), 0 * mu
        here = there


def first_hessian(here: ConstrainedPoint) -> Matrix:
    """Diagonal, and such that the first step is about half as long as the problem, whatever its units."""
    scale = here.task.problem.scale
    change = max(float(abs(here.g * scale.lengths).max()), 1e-8 * min(scale.value, 1))
    return np.diag(2 * change / scale.lengths**2)


def is_positive_definite(B: Matrix) -> bool:
    """By a margin that rounding cannot undo."""
    unit = B / np.outer(np.sqrt(B.diagonal()), np.sqrt(B.diagonal()))
    return bool(np.isfinite(unit).all() and np.linalg.eigvalsh(unit)[0] > 1e-13)


SQP = Method(
    name="sqp",
    title="Sequential QP",
    solve=sqp,
    takes=Optimization,
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "x₀ ← the start; B ← a diagonal matrix"),
        Line("repeat", "repeat until the KKT conditions hold"),
        Line("ask", "linearise f and the constraints at xₖ", 1),
        Line("direction", "d, λ ← the least g·d + ½ d·Bd within them", 1),
        Line("search", "xₖ₊₁ ← xₖ + t·d, where the merit falls", 1),
        Line("update", "update B, the Lagrangian's curvature", 1),
    ),
    explanation=Explanation(
        idea="Linearise each constraint, replace $f$ by a quadratic model, and solve that quadratic program. "
        "The model's curvature $B$ is that of the Lagrangian $f + \\lambda \\cdot c$, learnt by BFGS, so it also knows "
        "how the constraints bend. The points need not be feasible: a merit function, $f$ plus a multiple of each "
        "violation, says whether a step is progress.",
        guarantee="While $B$ and the multipliers stay bounded, the steps gather only at KKT points: there the "
        "constraints hold, and $-g$ is a combination of the active ones' gradients. Near a regular minimum, full "
        "steps usually converge faster than any geometric sequence.",
        failure="A KKT point may be only a local minimum, or none. The linearised constraints can conflict though the "
        "true ones do not; a step then only lessens the violation, which is not in Powell's paper. On a curved "
        "constraint the merit can refuse good full steps: the Maratos effect. Kinks mislead it.",
        reference="S. P. Han, Journal of Optimization Theory and Applications 22 (1977); M. J. D. Powell, Lecture "
        "Notes in Mathematics 630 (1978).",
    ),
)
