"""Descent by the ε-subdifferential of a convex f: the slopes of all planes under f that miss it at x by at most ε.

If that set holds 0, no point beats x by more than ε. If not, the way against its nearest point to 0 gains more than ε.
The set is not known, so it is built from within: a search that gains too little finds a slope that was missing.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Number
from solvers.methods.nonconvex.parts.endings import lost_in_rounding
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.steps import DescentStep, against, tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.methods.nonconvex.parts.tangent_search import tangent_search
from solvers.numerics.cuts import Cut
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import Move
from solvers.problems import Optimization


@with_exact_penalty()
def epsilon_subgradient(task: Subproblem, epsilon: float | None) -> Steps["EpsilonStep"]:
    f, last_epsilon = task.f, task.tolerance_for("value")
    cuts = [here := Cut(f.start, f.value(f.start), task.oracle.subgradient(f.start))]
    epsilon, length, before = epsilon or max(0.1 * math.hypot(*here.slope) * f.length, last_epsilon), f.length, math.inf
    while True:
        x, fx = here.point, here.value
        errors = np.array([fx - cut.at(x) for cut in cuts])  # by how much each plane misses f at x
        slopes, shares = known_part(np.array([cut.slope for cut in cuts]), errors, epsilon)
        hull = least_norm(slopes, f.normals(x))  # w
        is_level = hull.distance <= max(task.tolerance, 0.1 * epsilon / f.length * (epsilon > last_epsilon))
        is_stuck = hull.distance >= before
        found = [] if is_level or is_stuck else tangent_search(task, here, hull.descent, epsilon, length)
        best = min(found, key=lambda cut: cut.value, default=here)
        move = Move(math.dist(x, best.point), best.point, best.value) if fx - best.value >= 0.99 * epsilon else None
        probes = best.point[None] if found else None
        yield EpsilonStep(x=x, value=fx, hull=hull, move=move, probes=probes, epsilon=epsilon, gain=fx - best.value)

        if errors.min() < -epsilon - 1e-9 * abs(fx):
            return _not_convex(task, cuts[errors.argmin()], x)
        is_used = hull.weights @ shares > 0
        cuts = [cut for cut, used in zip(cuts, is_used, strict=True) if used or len(cuts) < 2 * len(x) + 12] + found
        if move:
            length, before = move.length, math.inf
            here = Cut(best.point, best.value, best.slope)
        elif found:
            before = hull.distance
        elif epsilon > last_epsilon:
            epsilon, before = max(epsilon / 4, last_epsilon), math.inf
        else:
            return _nearly_best(task, epsilon) if is_level else lost_in_rounding(hull.distance)
        cuts += [here] * (here not in cuts)


def known_part(slopes: Matrix, errors: Vector, epsilon: float) -> tuple[Matrix, Matrix]:
    """The corners of {Σλg: Σλ·error ≤ ε}, and the λ of each: a near plane, alone or with what fits of a far one."""
    near, far, alone = np.flatnonzero(errors <= epsilon), np.flatnonzero(errors > epsilon), np.eye(len(errors))
    i, j = (each.ravel() for each in np.meshgrid(near, far))
    share = ((epsilon - errors[i]) / (errors[j] - errors[i]))[:, None]
    shares = np.vstack([alone[near], (1 - share) * alone[i] + share * alone[j]])
    return shares @ slopes, shares


def _nearly_best(task: Subproblem, epsilon: float) -> Ending:
    finding = f"With ε = {number(epsilon, 2)}, the ε-subdifferential is within {number(task.tolerance, 2)} of 0"
    return Ending(Status.CONVERGED, f"{finding}. If f is {task.problem.voice['convex']}, no point is much better.")


def _not_convex(task: Subproblem, cut: Cut, x: Vector) -> Ending:
    say = task.problem.voice
    finding = f"The tangent from {vector(cut.point)} passes {say['above']} the graph at {vector(x)}"
    message = f"{finding}, so the problem is not {say['convex']}. Gradient sampling does not need that."
    return Ending(Status.ASSUMPTION_VIOLATED, message, instead="gradient-sampling")


@dataclass(frozen=True, kw_only=True)
class EpsilonStep(DescentStep):
    epsilon: float
    gain: float  # the most that the search found

    def report(self) -> dict[str, Any]:
        return super().report() | {"epsilon": self.epsilon}

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        known = (
            f"With ε = {number(self.epsilon, 3)}, the tangents so far give {counted(len(self.hull.points), 'slope')}"
        )
        phases = [Phase("ask", f"{self.standing(say)}. {known} in ∂_ε f."), Phase("nearest", f"{self.nearest(say)}.")]
        if self.move:
            return [*phases, self.moving(say, "A search")]
        if self.probes is None:
            return [*phases, Phase("shrink", "No way is left that is sure to gain ε, so the stage with this ε ends.")]
        search = f"A search along {against(say, 'w')} gains only {number(max(self.gain, 0), 3)}"
        return [
            *phases,
            Phase("grow", f"{search}, at {vector(tidy(self.probes[0]))}. So x stays, and the tangents there join."),
        ]


EPSILON_SUBGRADIENT = Method(
    name="epsilon-subgradient",
    title="ε-subgradient descent, for convex f",
    solve=epsilon_subgradient,
    takes=Optimization,
    options=(
        Number(
            "epsilon", "First ε", "What each step must gain. Left empty, it follows the first slope.", None, above=0
        ),
    ),
    tolerance=1e-5,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take the known part of ∂_ε f(x)", 1),
        Line("nearest", "w ← its point nearest 0", 1),
        Line("shrink", "if w ≈ 0: divide ε by 4", 1),
        Line("move", "else if −w gains ε: go there", 1),
        Line("grow", "else: keep the tangents found", 1),
        Line("stop", "until ε and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="$\\partial_\\varepsilon f(x)$ holds every $g$ with $f(z) \\ge f(x) + g \\cdot (z - x) - \\varepsilon$ "
        "for all $z$. Unlike the subdifferential it knows of kinks nearby, and changes continuously with $x$. The way "
        "against its nearest point to 0 gains more than $\\varepsilon$, so the steps cannot shrink to nothing.",
        guarantee="If $f$ is convex, each move gains about $\\varepsilon$ or more, so each $\\varepsilon$ takes "
        "finitely many. When the set holds 0, $f(x)$ is within $\\varepsilon$ of the minimum.",
        failure="It is the one method here that needs convexity, and it stops if a tangent cuts the graph. Each "
        "search costs several calls; the proximal bundle method grew out of it, and needs one.",
        reference="D. P. Bertsekas and S. K. Mitter, SIAM Journal on Control 11 (1973); the set is built from within "
        "as in C. Lemaréchal, An algorithm for minimizing convex functions, Information Processing 74 (1974).",
    ),
)
