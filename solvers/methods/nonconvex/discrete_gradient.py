"""Bagirov's discrete gradient method. It asks for values only.

A probe that fails to lead downhill yields a discrete gradient Γ that explains the failure, and so turns the next probe
elsewhere. Either a probe succeeds, or the discrete gradients come to surround 0.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Ending, Phase, Steps
from solvers.common.rounding import EPSILON
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.core.oracle import no_value_at
from solvers.methods.nonconvex.parts.declarations import first_radius
from solvers.methods.nonconvex.parts.endings import lost_in_rounding, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.steps import DescentStep
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.differences import successive_differences
from solvers.numerics.discrete_gradients import Bundle, C
from solvers.numerics.line_search import doubled, ray
from solvers.problems import Optimization


@with_exact_penalty()
def discrete_gradient(task: Subproblem, radius: float | None) -> Steps["ProbeStep"]:
    f = task.f
    bundle = Bundle(f, task.tolerance, radius, task.last_radius)  # it holds λ, δ and the Γ so far
    x, fx, d = f.start, f.value(f.start), np.ones(task.problem.size) / math.sqrt(task.problem.size)
    while True:
        radius, hull = bundle.radius, bundle.hull
        d = hull.descent if hull else bundle.first_direction(x, d)  # −w/‖w‖
        probe = ray(f, x, d)(radius)  # x + λd
        offset, change = probe.landing - x, probe.value - fx
        needed = C * radius * hull.distance if hull else None  # cλ‖w‖
        step = ProbeStep(x=x, value=fx, hull=hull, radius=radius, change=change, needed=needed)
        if needed and probe.value < fx - needed:
            move = doubled(ray(f, x, d), probe)
            yield replace(step, probes=probe.landing[None], move=move)
            x, fx = move.landing, move.value
            bundle.moved()
            continue

        increments, i = bundle.increments(x, fx, probe.landing)  # zαʲeⱼ, and the largest coordinate of d
        gamma, points = successive_differences(f.value, probe.landing, probe.value, increments)  # Γⱼ for j ≠ i
        gamma[i] = (change - gamma @ offset) / offset[i]  # so that f(x + λd) − f(x) = λΓ·d
        hull = bundle.add(gamma, x)  # with w, its nearest point to 0
        shrinks = not hull or hull.distance <= bundle.threshold or bundle.is_stuck  # ‖w‖ ≤ δ
        yield replace(step, hull=hull, probes=points, threshold=bundle.threshold, shrinks=shrinks)
        if shrinks and bundle.is_last_stage:
            return _ending(task, bundle, fx, points)
        if shrinks:
            bundle.shrink()


DISCRETE_GRADIENT = Method(
    name="discrete-gradient",
    title="Discrete gradient method",
    solve=discrete_gradient,
    takes=Optimization,
    options=(first_radius("distance λ", "How far from x the probes are."),),
    tolerance=1e-4,
    max_steps=5000,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat, with d ← −w/‖w‖"),
        Line("ask", "probe f at x + λd", 1),
        Line("move", "if f falls enough: search along d", 1),
        Line("gather", "else: add Γ, made from values", 1),
        Line("nearest", "w ← the hull's point nearest 0", 2),
        Line("shrink", "if ‖w‖ ≤ δ: shrink λ and δ", 2),
        Line("stop", "until λ and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="It asks for values only. Short moves beside a probe $x + \\lambda d$ give all but one entry of a "
        "discrete gradient $\\Gamma$, and the last is set so that $f(x + \\lambda d) - f(x) = \\lambda\\, \\Gamma "
        "\\cdot d$. So a probe that fails yields a $\\Gamma$ that explains why, and the next probe points elsewhere.",
        guarantee="After finitely many probes, one leads downhill or the hull comes within $\\delta$ of 0. If $f$ is "
        "semismooth and its quasidifferentials are polytopes, limit points are Clarke stationary for a small "
        "enough $\\alpha$.",
        failure="Each probe costs $n$ values, and a curved kink takes many short steps. Differences drown in rounding "
        "when $f$ is large beside its changes.",
        reference="A. M. Bagirov, Approximate methods in nonsmooth optimization (2008). Unlike the slides: α is not "
        "made small, but fixed by αⁿ = ½. The short moves skip the coordinate whose entry comes from the equation. "
        "Beyond 2n + 10 discrete gradients, only those that make up w are kept. λ and δ double after 8 moves in a row.",
    ),
)


def _ending(task: Subproblem, bundle: Bundle, value: float, points: Matrix) -> Ending:
    if bundle.hull is None:
        with task.oracle.uncounted():
            missing = [point for point in points if not math.isfinite(task.oracle.trial_value(point))]
        return no_value_at(missing[0]) if missing else lost_in_rounding(math.inf)
    if not bundle.is_stationary:
        return lost_in_rounding(max(bundle.hull.distance, EPSILON * abs(value) / bundle.radius))
    gathered = f"Discrete gradients within λ = {number(bundle.radius, 2)}"
    return stationary(task, f"{gathered} have a hull within {number(task.tolerance, 2)} of 0")


@dataclass(frozen=True, kw_only=True)
class ProbeStep(DescentStep):
    change: float  # f at the probe, less f(x)
    needed: float | None = None  # the fall that was asked of the probe; None for the first probe at a point
    threshold: float = math.nan  # δ
    shrinks: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.probes is not None and self.radius is not None
        if self.move:
            return [Phase("ask", self._probing(say, "enough")), self.moving(say, "A line search")]
        if self.hull is None:
            missing = f"a probe λ = {number(self.radius, 3)} away has no value"
            return [Phase("shrink", f"{self.standing(say)}, but {missing}, so λ shrinks.")]
        gamma, more = say.slope(self.hull.points[-1]), counted(len(self.probes) - 1, "more value")
        source = f"That change and {more} beside the probe give" if len(self.probes) > 1 else "That change gives"
        phases = [
            Phase("ask", self._probing(say, "not enough")),
            Phase("gather", f"{source} the discrete gradient Γ = {gamma}."),
        ]
        if not self.shrinks:
            return [*phases, Phase("nearest", f"{self.nearest(say)}.")]
        why = f"within δ = {number(self.threshold, 2)}" if self.hull.distance <= self.threshold else "no better"
        return [*phases, Phase("shrink", f"{self.nearest(say)}. That is {why}, so this stage ends.")]

    def _probing(self, say: Voice, verdict: str) -> str:
        assert self.probes is not None and self.radius is not None
        change = f"{self.name} {say['falls' if self.change < 0 else 'rises']} by {number(abs(self.change), 3)}"
        if self.needed is None:
            return f"{self.standing(say)}. At a first probe, λ = {number(self.radius, 3)} away, {change}."
        needed = f"{verdict}, as it must gain {number(self.needed, 3)}"
        return f"At the probe {vector(self.probes[0])}, λ = {number(self.radius, 3)} away, {change}: {needed}."
