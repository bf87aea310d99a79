"""BFGS: learn the inverse Hessian H from how the gradient changes, and aim at the bottom of the quadratic model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.methods.smooth.parts.descent import descend
from solvers.methods.smooth.parts.line_search import Wolfe, search_options
from solvers.methods.smooth.parts.points import Mask, Point, leaving
from solvers.methods.smooth.parts.steps import ASK, REPEAT, SEARCH, DescentStep, Heading, Move, Restart
from solvers.problems import Optimization


def bfgs(task: Task[Optimization], **conditions: Any) -> Steps[DescentStep]:
    inverse: Matrix | None = None  # H; none until a step has shown some curvature

    def steer(here: Point, last: Move | None) -> Heading:
        nonlocal inverse
        if last and last.failed:
            inverse = None
            return Restart(-here.g, "The last search failed, so forget H")
        if last:
            inverse = updated(inverse, last.s, here.gradient - last.origin.gradient)
        if inverse is None:
            return Heading(-here.g)

        free = restricted(inverse, here.held)
        d = -free @ here.g
        is_cut = leaving(task.problem.box, here.x, d)
        d[is_cut] = 0  # those entries led uphill, so d still leads down
        if not (np.isfinite(d).all() and here.g @ d < 0):
            inverse = None
            return Restart(-here.g, "Rounding has spoilt H")
        return ModelHeading(d, here.g, free[:2, :2].copy(), bool(is_cut.any()))

    return descend(task, Wolfe.of(**conditions), steer)


def updated(inverse: Matrix | None, s: Vector, y: Vector) -> Matrix | None:
    """The nearest H with H·y = s. It stays positive definite if s·y > 0, which a Wolfe step ensures."""
    curvature = s @ y
    if not curvature > 0:
        return inverse
    if inverse is None:  # the identity, in the units that the first step has shown (Shanno and Phua)
        inverse = curvature / math.hypot(*y) / math.hypot(*y) * np.eye(len(s))
    shear = np.eye(len(s)) - np.outer(s, y / curvature)
    return shear @ inverse @ shear.T + np.outer(s, s / curvature)


def restricted(inverse: Matrix, held: Mask) -> Matrix:
    """The inverse Hessian of the model when some unknowns may not move: a Schur complement, one at a time."""
    for i in np.flatnonzero(held):
        inverse = inverse - np.outer(inverse[i], inverse[i] / inverse[i, i])
        inverse[i, :] = inverse[:, i] = 0
    return inverse


@dataclass(frozen=True)
class ModelHeading(Heading):
    g: Vector
    corner: Matrix  # of H, in the first two unknowns: enough to draw the model's ellipse
    is_cut: bool  # by a wall, so that d is no longer −H·g

    @property
    def is_steepest(self) -> bool:
        return False

    @property
    def guess(self) -> float:
        return math.hypot(*self.d)

    def tell(self, say: Voice) -> Phase:
        aim = "Kept in the box, the step towards" if self.is_cut else "The step to"
        cosine = -float((self.g / math.hypot(*self.g)) @ (self.d / self.guess))
        angle = number(round(math.degrees(math.acos(min(cosine, 1))), 1))
        turn = f", {angle}° away from {say['−g']}" if len(self.d) > 1 else ""
        return Phase("direction", f"{aim} the updated model's {say['minimum']} is d = {vector(self.d)}{turn}.")


BFGS = Method(
    name="bfgs",
    title="BFGS",
    solve=bfgs,
    takes=Optimization,
    needs=(no_constraints,),
    options=search_options(curvature=0.9, wolfe="weak"),
    pseudocode=(
        Line("begin", "x ← the start; H ← I"),
        REPEAT,
        ASK,
        Line("direction", "fit H to the last step; d ← −H·g", 1),
        Line("restart", "if that fails: H ← I; d ← −g", 1),
        SEARCH,
    ),
    explanation=Explanation(
        idea="A step $s$ that changes the gradient by $y$ shows the curvature along $s$. BFGS keeps a quadratic model "
        "of $f$, changes its inverse Hessian $H$ as little as it can to make $Hy = s$, and aims at the model's lowest "
        "point, $x - Hg$. Soon that first trial is nearly always accepted.",
        guarantee="The Wolfe conditions make $s \\cdot y > 0$, which keeps the model a bowl. If $f$ is strongly convex "
        "with a Lipschitz Hessian, the error falls faster than any geometric sequence.",
        failure="It stores $n^2$ numbers, and it finds only a stationary point. With the weak conditions it often "
        "reaches a minimum at a kink too, but no general theorem says so, and $\\|g\\|$ need not fall there.",
        reference="C. G. Broyden, R. Fletcher, D. Goldfarb and D. F. Shanno, in four papers (1970); A. S. Lewis and "
        "M. L. Overton, Mathematical Programming 141 (2013).",
    ),
)
