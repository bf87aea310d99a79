"""The fixed-point homotopy: solve F(x) = 0 by following H(x, t) = t·F(x) + (1 − t)(x − c) = 0 from the start c.

At t = 0 the start is the only root of H, so the path can never come back there, and never closes.
"""

from functools import lru_cache

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.methods.homotopy.parts.continuation.curve import Curve
from solvers.methods.homotopy.parts.continuation.path_step import PathStep
from solvers.methods.homotopy.parts.continuation.to_root import PSEUDOCODE, STEP_OF_HOMOTOPY, PathToRoot
from solvers.methods.homotopy.parts.newton.newton_step import defined_at
from solvers.methods.homotopy.parts.units import slope_units, unknown_units
from solvers.problems import Equations


def fixed_point_homotopy(task: Task[Equations], step: float) -> Steps[PathStep]:
    """Pseudo-arclength continuation. A point of the path is u = (x, t), v is its unit tangent, and h the step size."""
    F_prime, c, scale = task.oracle.jacobian, task.problem.start, slope_units(task.problem)  # usually 1
    F = lru_cache(maxsize=1)(lambda *x: task.oracle.residual(np.array(x)) / scale)  # H and H′ need it at one point
    defined_at(c, F(*c))

    def H(u: Vector) -> Vector:
        x, t = u[:-1], u[-1]
        return t * F(*x) + (1 - t) * (x - c)

    def H_prime(u: Vector) -> Matrix:
        x, t = u[:-1], u[-1]
        return np.column_stack([t * F_prime(x) / scale[:, None] + (1 - t) * np.eye(len(x)), F(*x) - (x - c)])

    path = PathToRoot(task, Curve(H, H_prime, _units(task.problem, F(*c))), step)  # u = (c, 0), and H′(u)·v = 0
    yield path.first_step
    while path.goes_on():  # until t = 1, or the path escapes
        w = path.u + path.h * path.v  # the predictor
        corrected = path.correct(w, across=path.v)  # Newton's method on H = 0, in the plane normal to v
        if path.accepts(corrected):
            yield path.last_step()
            path.adapt_step()  # longer where the path is straight, shorter where it bends
        else:
            path.h /= 2
    return path.ending()


def _units(problem: Equations, Fc: Vector) -> Vector:
    """How far (x, t) is likely to move. A large start may be only an offset, so there the first speed, F(c), tells."""
    units = unknown_units(problem)
    sizes = units * max(1.0, abs(problem.start / units).max())
    return np.append(np.where(sizes > 1e3, np.clip(abs(Fc), 1e-6 * sizes, sizes), sizes), 1.0)


FIXED_POINT_HOMOTOPY = Method(
    name="fixed-point-homotopy",
    title="Fixed-point homotopy",
    solve=fixed_point_homotopy,
    takes=Equations,
    options=(STEP_OF_HOMOTOPY,),
    tolerance_on="residual",
    max_steps=5000,
    pseudocode=PSEUDOCODE,
    explanation=Explanation(
        idea="The easiest equation of all is $x - c = 0$. The blend $H(x, t) = t\\,F(x) + (1 - t)(x - c)$ bends it "
        "into $F(x) = 0$ as $t$ goes from 0 to 1, and the method follows the root by distance along its path. As $c$ "
        "is the only root at $t = 0$, the path can never return there.",
        guarantee="If $F$ is smooth and points outwards on some sphere around $c$, so that $(x - c) \\cdot F(x) > 0$ "
        "there, then from almost every start the path stays inside the sphere and reaches a root.",
        failure="Where $F$ points inwards the path may escape to infinity, so the signs and the order of the "
        "equations matter: it solves $x - 1 = 0$, but not $1 - x = 0$. An equation whose slope is "
        "$10^6$ times too large or too small to blend with $x - c$ is first divided by a power of ten.",
        reference="S.-N. Chow, J. Mallet-Paret and J. A. Yorke, Finding zeroes of maps: homotopy methods that are "
        "constructive with probability one (1978); L. T. Watson, A globally convergent algorithm for computing fixed "
        "points of C² maps (1979).",
    ),
)
