"""BFGS: learn the inverse Hessian H from how the gradient changes, and aim at the quadratic model's minimiser."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Mask, Matrix, Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.methods.smooth.parts.endings import with_ending
from solvers.methods.smooth.parts.line_search import WolfeSearch, search_options
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import ASK, REPEAT, SEARCH, DescentStep, Direction, Restart
from solvers.methods.smooth.parts.updates import UPDATE_OPTIONS, broyden_update
from solvers.problems import Optimization


@with_ending
def bfgs(
    task: Task[Optimization], update: str = "bfgs", theta: float = 0.0, **conditions: Any
) -> Iterator[DescentStep]:
    line_search, identity = WolfeSearch(task, **conditions), np.eye(task.problem.size)
    here, H, search = Point.at_start(task), identity, None  # x, with f(x) and the gradient g
    while here.gradient_norm > task.tolerance:
        direction = Direction(-here.g) if H is identity else quasi_newton_direction(H, here)  # d = −Hg
        if (search and search.failed) or not here.descends_along(direction.d):
            direction, H = Restart(-here.g, "H has led to no better point, so forget it"), identity
        search = line_search(here, direction.d, try_whole=H is not identity)  # t meets Wolfe's conditions
        yield DescentStep.of(here, direction, search)
        s, y = search.end.x - here.x, search.end.gradient - here.gradient
        if s @ y > 0:  # as Wolfe's conditions ensure; then H stays positive definite
            if H is identity:  # in the units that the first step has shown (Shanno and Phua)
                H = s @ y / math.hypot(*y) / math.hypot(*y) * identity
            H = broyden_update(H, s, y, update, theta)  # now Hy = s
        here = search.end  # x + t·d
    yield DescentStep.of(here)


def quasi_newton_direction(H: Matrix, here: Point) -> Direction:
    H = restricted(H, here.active)
    d = -H @ here.g
    blocked = here.blocked(d)  # those entries lead uphill, so d still leads down without them
    return QuasiNewtonDirection(np.where(blocked, 0, d), here.g, H[:2, :2].copy(), bool(blocked.any()))


def restricted(H: Matrix, active: Mask) -> Matrix:
    """The inverse Hessian of the model when some unknowns may not move: a Schur complement, one at a time."""
    for i in np.flatnonzero(active):
        H = H - np.outer(H[i], H[i] / H[i, i])
        H[i, :] = H[:, i] = 0
    return H


@dataclass(frozen=True)
class QuasiNewtonDirection(Direction):
    g: Vector
    corner: Matrix  # of H, in the first two unknowns: enough to draw the model's ellipse
    is_cut: bool  # by the box, so that d is no longer −Hg

    @property
    def is_steepest(self) -> bool:
        return False

    def tell(self, say: Voice) -> Phase:
        aim = "Kept in the box, the step towards" if self.is_cut else "The step to"
        cosine = -float((self.g / math.hypot(*self.g)) @ (self.d / math.hypot(*self.d)))
        angle = number(round(math.degrees(math.acos(min(cosine, 1))), 1))
        turn = f", {angle}° away from {say['−g']}" if len(self.d) > 1 else ""
        return Phase("direction", f"{aim} the quadratic model's {say['minimum']} is d = {vector(self.d)}{turn}.")


BFGS = Method(
    name="bfgs",
    title="BFGS",
    solve=bfgs,
    takes=Optimization,
    needs=(no_constraints,),
    options=(*search_options(curvature=0.9, wolfe="weak"), *UPDATE_OPTIONS),
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "x₀ ← the start; H ← I"),
        REPEAT,
        ASK,
        Line("direction", "d ← −H·g", 1),
        Line("restart", "if that fails: H ← I; d ← −g", 1),
        SEARCH,
        Line("update", "update H, so that H·(change in g) = step", 1),
    ),
    explanation=Explanation(
        idea="A step $s$ that changes the gradient by $y$ shows the curvature along $s$. BFGS keeps a quadratic model "
        "of $f$, changes its inverse Hessian $H$ as little as it can to make $Hy = s$, and aims at the model's lowest "
        "point, $x - Hg$. Soon that first trial is nearly always accepted. "
        "It is one of Broyden's family of updates, which with exact searches all take the same path (Dixon, 1972).",
        guarantee="The Wolfe conditions make $s \\cdot y > 0$, which keeps $H$ positive definite. If $f$ is "
        "strongly convex with a Lipschitz Hessian, the error falls faster than any geometric sequence.",
        failure="It stores $n^2$ numbers, and it finds only a stationary point. With the weak conditions it often "
        "reaches a minimum at a kink too, but no general theorem says so, and $\\|g\\|$ need not fall there.",
        reference="C. G. Broyden, R. Fletcher, D. Goldfarb and D. F. Shanno, in four papers (1970); A. S. Lewis and "
        "M. L. Overton, Mathematical Programming 141 (2013).",
    ),
)
