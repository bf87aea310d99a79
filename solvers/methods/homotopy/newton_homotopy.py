"""The Newton homotopy: solve F(x) = 0 by following H(x, t) = F(x) − (1 − t)·F(c) = 0 from the start c.

At t = 0 the start is a root of H, and at t = 1 H is F. Along the path F keeps its direction and only changes in size.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.core.options import Choice
from solvers.methods.homotopy.parts.continuation.curve import Curve
from solvers.methods.homotopy.parts.continuation.path_step import PathStep
from solvers.methods.homotopy.parts.continuation.to_root import PSEUDOCODE, STEP_OF_HOMOTOPY, PathToRoot, either_way
from solvers.methods.homotopy.parts.continuation.tracker import USUAL_TURN
from solvers.methods.homotopy.parts.linear_algebra import solve_or_none
from solvers.methods.homotopy.parts.newton.newton_step import defined_at
from solvers.methods.homotopy.parts.units import unknown_units
from solvers.problems import Equations


@either_way
def newton_homotopy(task: Task[Equations], direction: str, step: float) -> Steps[PathStep]:
    """Pseudo-arclength continuation. A point of the path is u = (x, t), v is its unit tangent, and h the step size."""
    F, F_prime, c = task.oracle.residual, task.oracle.jacobian, task.problem.start
    Fc = defined_at(c, F(c))

    def H(u: Vector) -> Vector:
        x, t = u[:-1], u[-1]
        return F(x) - (1 - t) * Fc

    def H_prime(u: Vector) -> Matrix:  # (∂H/∂x, ∂H/∂t): n rows and n + 1 columns
        return np.column_stack([F_prime(u[:-1]), Fc])

    # It starts at u = (c, 0), with H′(u)·v = 0, t rising along v (falling, if backward), and h = step/2.
    path = PathToRoot(task, Curve(H, H_prime, _units(task.problem, Fc, F_prime(c))), step, direction)
    yield path.first_step
    while path.goes_on():  # until t = 1; or the path closes, escapes, or needs too small an h
        u, v, h = path.u, path.v, path.h
        w = u + h * v  # the predictor: Euler's step along the tangent

        newton = path.corrector(w)  # the corrector: Newton's method on H(w) = 0, in the plane normal to v
        while newton.goes_on():  # until d is negligible, or is more than half of the d before
            r, J = H(w), H_prime(w)
            d = path.curve.solve(J, v, -r, 0)  # J·d = −r and v·d = 0
            w = w + d
            newton.add(w, r, J)
        if not newton.has_converged:
            path.h = h / 2
            continue

        J = H_prime(w)
        v_next = path.curve.solve(J, v, 0, 1)  # the new tangent: J·v_next = 0, and v·v_next = 1 keeps it pointing on
        if path.accepts(path.curve.point(w, J, v_next)):  # unless the turn ∠(v, v_next) is twice the usual
            yield path.last_step()  # now u = w and v = v_next/‖v_next‖; a step past t = 1 is cut short there
            path.h = min(h * np.clip(USUAL_TURN / path.turn, 0.5, 2), path.longest)  # aim at the usual turn
        else:
            path.h = h / 2
    return path.ending()


def _units(problem: Equations, residual: Vector, jacobian: Matrix) -> Vector:
    """How far (x, t) is likely to move, so that they weigh alike: for x that is Newton's step, unless it is wild."""
    units, newton_step = unknown_units(problem), solve_or_none(jacobian, residual)
    size = max(1.0, float(abs(problem.start / units).max()))
    if newton_step is None:
        return np.append(size * units, 1.0)
    length = float(abs(newton_step / units).max())
    units = units * (length if 1e-9 * size < length < size else size)
    return np.append(np.maximum(units, np.minimum(abs(newton_step), 1.0)), 1.0)


DIRECTION = Choice(
    "direction",
    "Direction",
    "The path leaves the start both ways. If one way escapes, the other may reach a root.",
    "forward",
    choices={
        "forward": "Forward: t rises at first",
        "backward": "Backward: t falls at first",
        "both": "Forward, and if that fails, backward",
    },
)
NEWTON_HOMOTOPY = Method(
    name="newton-homotopy",
    title="Newton homotopy",
    solve=newton_homotopy,
    takes=Equations,
    options=(DIRECTION, STEP_OF_HOMOTOPY),
    tolerance_on="residual",
    max_steps=2000,
    pseudocode=PSEUDOCODE,
    explanation=Explanation(
        idea="The start $c$ does not solve $F(x) = 0$, but it does solve $H(x, t) = F(x) - (1 - t)\\,F(c) = 0$ at "
        "$t = 0$. As $t$ goes to 1 that easy problem turns into the hard one, and its root traces a path. The method "
        "steps by distance along the path, not by $t$, so it can follow the path round a fold, where $t$ has to fall "
        "for a while and Newton's method would be thrown far away.",
        guarantee="If $F$ is smooth and the Jacobian of $H$ keeps its full rank, the path is a smooth curve that "
        "cannot end: it reaches a root, closes into a loop, or escapes to infinity or the edge of the domain.",
        failure="The path may close or escape though a root exists, and it finds only one root. At the edge of "
        "the domain it breaks off; at a jump of $F$ it breaks off, or steps across to another path.",
        reference="E. L. Allgower and K. Georg, Numerical Continuation Methods: An Introduction (1990); H. B. Keller, "
        "Numerical solution of bifurcation and nonlinear eigenvalue problems (1977).",
    ),
)
