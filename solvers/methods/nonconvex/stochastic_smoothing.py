"""Stochastic smoothing: one random point a face gives a gradient of f_ε that is right on average.

The step sizes λ ∝ k^−¾ have Σλ = ∞ and Σλ² < ∞. The cube shrinks as k^−½, more slowly than they do.
At a point that is not feasible, the step is for ψ = max cⱼ in place of f.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Number
from solvers.core.oracle import no_value_at
from solvers.methods.nonconvex.parts.declarations import MAYNE_POLAK, first_radius, inequalities_only
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.steps import DescentStep, against
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import Hull
from solvers.numerics.line_search import Move
from solvers.problems import Optimization

MOST_SAMPLES = 200


@with_exact_penalty(keeps_inequalities=True)
def stochastic_smoothing(
    task: Subproblem, radius: float | None, step: float | None, samples: int, growth: float
) -> Steps["NoisyStep"]:
    f, n, axes = task.f, task.problem.size, np.eye(task.problem.size)
    psi = task.oracle.counted(task.problem.violation, "value")  # the largest constraint
    x, fx, squares = f.start, f.value(f.start), {False: [0.0, 0], True: [0.0, 0]}
    for k in count(1):
        epsilon, N = (radius or f.length / 4) / math.sqrt(k), min(math.ceil(samples * k**growth), MOST_SAMPLES)
        is_outside = bool(task.problem.constraints) and task.oracle.counted(task.problem.violation)(x) > 0
        across = task.random.uniform(-1, 1, (N, n, n)) * (1 - axes)  # row i: where the i-th faces are met
        points = f.project(x + epsilon * np.hstack([across + axes, across - axes]).reshape(-1, n))
        values = np.reshape([(psi if is_outside else task.oracle.value)(point) for point in points], (N, 2, n))
        estimates = (values[:, 0] - values[:, 1]) / (2 * epsilon)  # of ∇f_ε; outside, of ∇ψ_ε
        if not np.isfinite(w := estimates.mean(axis=0)).all():
            return no_value_at(points[np.argmax(values)], "A constraint")
        # λ is divided by the typical ‖w‖, so that the scales of f and of ψ do not matter.
        total, seen = squares[is_outside] = [squares[is_outside][0] + float(w @ w), squares[is_outside][1] + 1]
        size = (step or f.length / 3) / k**0.75 / (math.sqrt(total / seen) or 1)  # λ
        move = Move(size, z := f.project(x - size * w), task.oracle.value(z))
        hull = Hull(estimates, np.full(N, 1 / N), w)
        yield NoisyStep(x=x, value=fx, hull=hull, move=move, radius=epsilon, probes=points, is_outside=is_outside)
        x, fx = move.landing, move.value
    raise AssertionError("only the budget ends it")


STOCHASTIC_SMOOTHING = Method(
    name="stochastic-smoothing",
    title="Stochastic smoothing",
    solve=stochastic_smoothing,
    takes=Optimization,
    needs=(inequalities_only,),
    options=(
        first_radius("half-width ε", "Half the side of the cube over which f is averaged."),
        Number("step", "First step", "Its length. Left empty, it follows the box or the start.", None, above=0),
        Number("samples", "Estimates N", "w is the mean of so many.", 1, least=1, below=MOST_SAMPLES + 1, whole=True),
        Number(
            "growth",
            "Growth p",
            f"Step k takes N·kᵖ estimates, up to {MOST_SAMPLES}, so that the noise in w dies away.",
            0,
            least=0,
            below=3,
        ),
    ),
    max_steps=500,
    is_random=True,
    has_test=False,
    pseudocode=(
        Line("repeat", "for k = 1, 2, …, with ε ∝ 1/√k"),
        Line("ask", "ask f at a random point a face", 1),
        Line("nearest", "wᵢ ← mean (upper − lower)/2ε", 1),
        Line("move", "x ← x − λw, with λ ∝ 1/k^¾", 1),
        Line("stop", "until the budget is spent"),
    ),
    explanation=Explanation(
        idea="One random point on a face of the cube, and the point opposite, give a poor estimate of a slope of "
        "$f_\\varepsilon$, but one that is right on average. Steps that shrink slowly average the noise away, at a "
        "cost of $2n$ values each. The mean of $N$ such estimates has $1/\\sqrt{N}$ of the noise. Outside the "
        "constraints, the step lowers the largest of them instead.",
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
    is_outside: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None and self.move is not None and self.radius is not None
        cube = f"the cube of half-width ε = {number(self.radius, 3)}"
        step = f"The step {against(say, 'λw')}, with λ = {number(self.move.length, 3)},"
        worse = f", which is {say['uphill']}" if self.move.value > self.merit and not self.is_outside else ""
        N, name = len(self.hull.points), "ψ" if self.is_outside else "f"
        outside = ", but x is not feasible, so the largest constraint ψ stands in for f" * self.is_outside
        asked = f"It asks for {name} at {'one random point' if N == 1 else f'{N} random points'} on each face of {cube}"
        w, sign = say.slope(self.hull.nearest), "−" * (self.is_outside and say.sense < 0)
        source = "Opposite faces give" if N == 1 else f"Opposite faces give {N} estimates, whose mean is"
        return [
            Phase("ask", f"{self.standing(say)}{outside}. {asked}."),
            Phase("nearest", f"{source} w = {w}, which is {sign}∇{name}_ε on average."),
            Phase("move", f"{step} leads to {vector(self.move.landing)}{worse}."),
        ]
