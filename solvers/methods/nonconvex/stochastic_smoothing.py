"""Stochastic smoothing: one random point a face gives a gradient of f_ε that is right on average.

The step sizes λ ∝ k^−¾ have Σλ = ∞ and Σλ² < ∞. The cube shrinks as k^−½, more slowly than they do.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, no_constraints
from solvers.core.options import Number
from solvers.methods.nonconvex.parts.declarations import MAYNE_POLAK, first_radius
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.steps import DescentStep, against
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import Hull
from solvers.numerics.line_search import Move
from solvers.problems import Optimization


@with_exact_penalty()
def stochastic_smoothing(task: Subproblem, radius: float | None, step: float | None) -> Steps["NoisyStep"]:
    f, n, axes = task.f, task.problem.size, np.eye(task.problem.size)
    x, fx, squares = f.start, f.value(f.start), 0.0
    for k in count(1):
        epsilon = (radius or f.length / 4) / math.sqrt(k)
        across = task.random.uniform(-1, 1, (n, n)) * (1 - axes)  # row i: where the i-th faces are met
        points = f.project(x + epsilon * np.vstack([across + axes, across - axes]))
        upper, lower = np.reshape([task.oracle.value(point) for point in points], (2, n))
        w = (upper - lower) / (2 * epsilon)
        squares += float(w @ w)  # λ is divided by the typical ‖w‖, so that the scale of f does not matter
        size = (step or f.length / 3) / k**0.75 / (math.sqrt(squares / k) or 1)  # λ
        move = Move(size, z := f.project(x - size * w), task.oracle.value(z))
        yield NoisyStep(x=x, value=fx, hull=Hull(w[None], np.ones(1), w), move=move, radius=epsilon, probes=points)
        x, fx = move.landing, move.value
    raise AssertionError("only the budget ends it")


STOCHASTIC_SMOOTHING = Method(
    name="stochastic-smoothing",
    title="Stochastic smoothing",
    solve=stochastic_smoothing,
    takes=Optimization,
    needs=(no_constraints,),
    options=(
        first_radius("half-width ε", "Half the side of the cube over which f is averaged."),
        Number("step", "First step", "Its length. Left empty, it follows the box or the start.", None, above=0),
    ),
    max_steps=500,
    is_random=True,
    pseudocode=(
        Line("repeat", "for k = 1, 2, …, with ε ∝ 1/√k"),
        Line("ask", "ask f at a random point a face", 1),
        Line("nearest", "wᵢ ← (upper − lower)/2ε", 1),
        Line("move", "x ← x − λw, with λ ∝ 1/k^¾", 1),
        Line("stop", "until the budget is spent"),
    ),
    explanation=Explanation(
        idea="One random point on a face of the cube, and the point opposite, give a poor estimate of a slope of "
        "$f_\\varepsilon$, but one that is right on average. Steps that shrink slowly average the noise away, at a "
        "cost of $2n$ values each.",
        guarantee="With $\\sum \\lambda = \\infty$ and $\\sum \\lambda^2 < \\infty$, bounded iterates approach "
        "stationary points of $f_\\varepsilon$ with probability 1 when $\\varepsilon$ is fixed. Here the cube shrinks "
        "too, more slowly than the steps.",
        failure="It has no test of convergence, so it always ends with its budget. Steps may go uphill, and each "
        "further digit costs many times the steps of the last.",
        reference=f"{MAYNE_POLAK} Unlike the paper, the cube shrinks, and λ is divided by the typical slope so far.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class NoisyStep(DescentStep):
    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None and self.move is not None and self.radius is not None
        cube = f"the cube of half-width ε = {number(self.radius, 3)}"
        step = f"The step {against(say, 'λw')}, with λ = {number(self.move.length, 3)},"
        worse = f", which is {say['uphill']}" if self.move.value > self.merit else ""
        return [
            Phase("ask", f"{self.standing(say)}. It asks for f at one random point on each face of {cube}."),
            Phase("nearest", f"Opposite faces give w = {say.slope(self.hull.nearest)}, which is ∇f_ε on average."),
            Phase("move", f"{step} leads to {vector(self.move.landing)}{worse}."),
        ]
