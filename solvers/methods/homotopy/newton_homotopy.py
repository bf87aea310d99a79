"""The Newton homotopy: solve F(x) = 0 by following H(x, t) = F(x) − (1 − t)·F(c) = 0 from the start c.

At t = 0 the start is a root of H, and at t = 1 H is F. Along the path F keeps its direction and only changes in size.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.core.options import Choice
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.curve import Curve, solve_or_none
from solvers.methods.homotopy.parts.path_step import PathStep
from solvers.methods.homotopy.parts.to_root import LONGEST_STEP, PSEUDOCODE, follow_to_root
from solvers.problems import Equations


def newton_homotopy(task: Task[Equations], direction: str, step: float) -> Steps[PathStep]:
    oracle, c = task.oracle, task.problem.start
    at_start = oracle.residual(c)
    if not np.isfinite(at_start).all():
        return no_value_at(c, "F")

    def residual(y: Vector) -> Vector:
        return oracle.residual(y[:-1]) - (1 - y[-1]) * at_start

    def jacobian(y: Vector) -> Matrix:
        return np.column_stack([oracle.jacobian(y[:-1]), at_start])

    units = np.append(np.full(len(c), natural_length(c, at_start, oracle.jacobian(c))), 1.0)
    return (yield from follow_to_root(task, Curve(residual, jacobian, units), direction, step))


def natural_length(c: Vector, residual: Vector, jacobian: Matrix) -> float:
    """How far x is likely to move as t goes from 0 to 1: Newton's step, unless that is wild."""
    size = max(1.0, float(abs(c).max()))
    newton_step = solve_or_none(jacobian, residual)
    length = size if newton_step is None else float(abs(newton_step).max())
    return length if 1e-9 * size < length < size else size


NEWTON_HOMOTOPY = Method(
    name="newton-homotopy",
    title="Newton homotopy",
    solve=newton_homotopy,
    takes=Equations,
    options=(
        Choice(
            "direction",
            "Direction",
            "The path leaves the start both ways. If one way escapes, the other may reach a root.",
            "forward",
            choices={
                "forward": "Forward: t rises at first",
                "backward": "Backward: t falls at first",
                "both": "Forward, and if that fails, backward",
            },
        ),
        LONGEST_STEP,
    ),
    max_steps=2000,
    pseudocode=PSEUDOCODE,
    explanation=Explanation(
        idea="The start $c$ does not solve $F(x) = 0$, but it does solve $H(x, t) = F(x) - (1 - t)\\,F(c) = 0$ at "
        "$t = 0$. As $t$ goes to 1 that easy problem turns into the hard one, and its root traces a path. The method "
        "steps by distance along the path, not by $t$, so it can follow the path round a fold, where $t$ has to fall "
        "for a while and Newton's method would be thrown far away.",
        guarantee="If $F$ is smooth and the Jacobian of $H$ keeps its full rank, the path is a smooth curve that "
        "cannot end: it reaches a root, closes into a loop, or escapes to infinity or the edge of the domain.",
        failure="The path may close or escape though a root exists, and it finds only one root. At a jump of $F$ or "
        "the edge of the domain it breaks off.",
        reference="E. L. Allgower and K. Georg, Numerical Continuation Methods: An Introduction (1990); H. B. Keller, "
        "Numerical solution of bifurcation and nonlinear eigenvalue problems (1977).",
    ),
)
