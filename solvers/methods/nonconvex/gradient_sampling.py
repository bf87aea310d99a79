"""Gradient sampling: gradients at random points of a small ball reveal every kink that passes through it."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Number
from solvers.methods.nonconvex.parts.declarations import first_radius
from solvers.methods.nonconvex.parts.endings import lost_in_rounding, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.steps import DescentStep
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import armijo, doubled, ray
from solvers.problems import Optimization

SHRINK = 0.25
ARMIJO = 0.1  # the fraction of the predicted fall that a step must deliver
MOST_MISSES = 8  # samples in a row that lead nowhere, before the ball shrinks


@with_exact_penalty()
def gradient_sampling(task: Subproblem, radius: float | None, samples: int | None) -> Steps["SamplingStep"]:
    f, tolerance, n = task.f, task.tolerance, task.problem.size
    x, fx, m, misses = f.start, f.value(f.start), max(samples or 2 * n + 2, n + 1), 0
    epsilon, last_epsilon, nu = radius or f.length / 4, task.last_radius, 0.0
    while True:
        points = f.project(x + epsilon * _in_unit_ball(task.random, m, n))
        gradients = [g for g in map(task.oracle.trial_gradient, (x, *points)) if np.isfinite(g).all()]
        hull = least_norm(np.array(gradients or [task.oracle.subgradient(x)]), f.normals(x, epsilon))  # w
        nu = nu or max(0.05 * float(np.linalg.norm(hull.points, axis=1).min()), tolerance)
        move = None
        if hull.distance > nu:
            along = ray(f, x, hull.descent)  # −w
            move = armijo(along, fx, ARMIJO * hull.distance, epsilon, epsilon / 64)
            move, misses = (doubled(along, move), 0) if move else (None, misses + 1)
        shrinks = hull.distance <= nu or misses == MOST_MISSES
        yield SamplingStep(x=x, value=fx, hull=hull, move=move, radius=epsilon, probes=points, nu=nu, shrinks=shrinks)

        if move:
            x, fx = move.landing, move.value
        elif epsilon <= last_epsilon and hull.distance <= tolerance:
            near = f"Gradients within {number(epsilon, 2)} of x"
            return stationary(task, f"{near} have a hull within {number(tolerance, 2)} of 0")
        elif epsilon <= last_epsilon and misses == MOST_MISSES:
            return lost_in_rounding(hull.distance)
        elif shrinks:
            epsilon, nu, misses = max(SHRINK * epsilon, min(last_epsilon, epsilon)), max(SHRINK * nu, tolerance), 0


GRADIENT_SAMPLING = Method(
    name="gradient-sampling",
    title="Gradient sampling",
    solve=gradient_sampling,
    takes=Optimization,
    options=(
        first_radius("radius ε", "The radius of the ball in which gradients are sampled."),
        Number(
            "samples",
            "Samples a step",
            "With n unknowns at least n + 1 are taken. Left empty, 2n + 2.",
            None,
            above=1,
            below=1001,
            whole=True,
        ),
    ),
    tolerance=1e-5,
    max_steps=3000,
    is_random=True,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "sample gradients within ε of x", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("shrink", "if ‖w‖ ≤ ν: shrink ε and ν", 1),
        Line("move", "else: Armijo step along −w", 1),
        Line("stop", "until ε and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="A random point is almost never on a kink, so it has a gradient. A few of them, from a ball around $x$, "
        "come from both sides of any kink in the ball. The point $w$ of their hull that is nearest to 0 makes an acute "
        "angle with them all, so $-w$ leads downhill along the kink and not into it.",
        guarantee="If $f$ is locally Lipschitz, bounded below, and continuously differentiable on an open set of full "
        "measure, then with probability 1 every limit point is Clarke stationary. That may be a saddle, or a minimum "
        "that is only local.",
        failure="Each step costs more than $n$ gradients. A sample can miss a piece that is active only in a thin "
        "wedge, and then the step is wasted.",
        reference="J. V. Burke, A. S. Lewis and M. L. Overton, SIAM Journal on Optimization 15 (2005).",
    ),
)


def _in_unit_ball(random: np.random.Generator, m: int, n: int) -> Matrix:
    directions = random.normal(size=(m, n))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True) * random.random((m, 1)) ** (1 / n)


@dataclass(frozen=True, kw_only=True)
class SamplingStep(DescentStep):
    nu: float
    shrinks: bool

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None and self.radius is not None
        gathered = f"{counted(len(self.hull.points), 'gradient')} from within ε = {number(self.radius, 3)} of x"
        phases = [
            Phase("ask", f"{self.standing(say)}. It takes {gathered}."),
            Phase("nearest", f"{self.nearest(say)}."),
        ]
        if self.move:
            return [*phases, self.moving(say, "A line search")]
        if self.hull.distance <= self.nu:
            return [*phases, Phase("shrink", f"‖w‖ is within ν = {number(self.nu, 2)}, so this stage ends.")]
        outcome = f"After {MOST_MISSES} such misses, this stage ends" if self.shrinks else "It samples again"
        missed = f"No step gains enough: the sample has missed a kink or a bend. {outcome}."
        return [*phases, Phase("shrink" if self.shrinks else "move", missed)]
