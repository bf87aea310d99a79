"""The fixed-point homotopy: solve F(x) = 0 by following H(x, t) = t·F(x) + (1 − t)(x − c) = 0 from the start c.

At t = 0 the start is the only root of H, so the path can never come back there, and never closes.
"""

from functools import lru_cache

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.curve import Curve
from solvers.methods.homotopy.parts.path_step import PathStep
from solvers.methods.homotopy.parts.to_root import LONGEST_STEP, PSEUDOCODE, follow_to_root
from solvers.problems import Equations


def fixed_point_homotopy(task: Task[Equations], step: float) -> Steps[PathStep]:
    oracle, c = task.oracle, task.problem.start

    @lru_cache(maxsize=1)  # H and its Jacobian both need F, at the same point
    def f(*x: float) -> Vector:
        return oracle.residual(np.array(x))

    def residual(y: Vector) -> Vector:
        x, t = y[:-1], y[-1]
        return t * f(*x) + (1 - t) * (x - c)

    def jacobian(y: Vector) -> Matrix:
        x, t = y[:-1], y[-1]
        return np.column_stack([t * oracle.jacobian(x) + (1 - t) * np.eye(len(x)), f(*x) - (x - c)])

    if not np.isfinite(f(*c)).all():
        return no_value_at(c, "F")
    units = np.append(np.full(len(c), max(1.0, abs(c).max())), 1.0)
    return (yield from follow_to_root(task, Curve(residual, jacobian, units), "forward", step))


FIXED_POINT_HOMOTOPY = Method(
    name="fixed-point-homotopy",
    title="Fixed-point homotopy",
    solve=fixed_point_homotopy,
    takes=Equations,
    options=(LONGEST_STEP,),
    max_steps=5000,
    pseudocode=PSEUDOCODE,
    explanation=Explanation(
        idea="The easiest equation of all is $x - c = 0$. The blend $H(x, t) = t\\,F(x) + (1 - t)(x - c)$ bends it "
        "into $F(x) = 0$ as $t$ goes from 0 to 1, and the method follows the root by distance along its path. As $c$ "
        "is the only root at $t = 0$, the path can never return there.",
        guarantee="If $F$ is smooth and points outwards on some sphere around $c$, so that $(x - c) \\cdot F(x) > 0$ "
        "there, then from almost every start the path stays inside the sphere and reaches a root.",
        failure="Where $F$ points inwards the path may escape to infinity, so the signs and the order of the "
        "equations matter: it solves $x - 1 = 0$, but not $1 - x = 0$.",
        reference="S.-N. Chow, J. Mallet-Paret and J. A. Yorke, Finding zeroes of maps: homotopy methods that are "
        "constructive with probability one (1978); L. T. Watson, A globally convergent algorithm for computing fixed "
        "points of C² maps (1979).",
    ),
)
