"""Chen, Deng and Zhang's method: partial updates within a trust region, so that B may curve downwards."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.unary.parts.kept import ETA, MEMORY, History, KeptHessian
from solvers.methods.unary.parts.points import Point
from solvers.methods.unary.parts.steps import ASK, REPEAT, UnaryStep
from solvers.numerics.doglegs import indefinite_dogleg, single_dogleg, walk
from solvers.problems.unary import Unary


def chen_deng_zhang(task: Task[Unary], criterion: str, eta: float, memory: int, gamma: float) -> Steps[UnaryStep]:
    here = Point.at_start(task)  # x, with the gradient g and each term's curvature φᵢ
    B, history = KeptHessian(here), History(here, memory)  # B = Σ φᵢaᵢaᵢᵀ
    radius, weights = math.hypot(*here.r) or 1.0, np.square(here.A).sum(axis=1)
    while not here.is_stationary:
        s, predicted, leg = dogleg(B, here.g, radius)
        there = here.moved_by(s)
        rho = (here.f - there.f) / predicted if predicted > here.noise else float(here.is_level_with(there))
        if not (moves := rho > 1e-4 and there.is_usable) and not predicted > here.noise:
            break
        yield UnaryStep.of(here, B, _told(leg, rho, moves))
        length = math.hypot(*s * B.scale)
        radius = length / 4 if rho < 0.25 or not moves else 2 * radius if rho > 0.75 and leg else radius
        if moves:
            history.add(here := there)
        change = abs(here.phi - B.phi)
        if criterion == "history" and history.is_full:
            stale = (change >= history.largest) & (change > 0)
        else:  # a long row aᵢ counts for more in B
            stale = weights * change / (weights * change + min(gamma, here.gradient_norm)) > eta
        if stale.sum() > len(here.x) / 6:  # so many updates would cost more than a factorisation
            B.factorize(here.phi)
        else:
            B.update(here.phi, stale)
    yield UnaryStep.at(here)
    return here.ending()


def dogleg(B: KeptHessian, gradient: Vector, radius: float) -> tuple[Vector, float, int]:
    """The step, the fall that the model predicts, and the leg on which the boundary stopped it, or 0."""
    curvatures, axes = np.linalg.eigh(B.B)
    g = gradient / B.scale @ axes
    is_convex = curvatures[0] > 1e-15 * curvatures[-1] > 0
    z, leg = walk(single_dogleg(g, curvatures) if is_convex else indefinite_dogleg(g, curvatures, 2 * radius), radius)
    return axes @ z / B.scale, float(-z @ (g + curvatures * z / 2)), leg


def _told(leg: int, rho: float, moves: bool) -> str:
    step = (
        "The model's minimiser is inside the trust region",
        "Go straight downhill to the edge of the trust region",
        "Follow the dogleg to the edge of the trust region",
        "Follow B's downward curvature to the edge of the trust region",
    )[leg]
    gain = f"The gain ratio is {number(rho, 3)}" if math.isfinite(rho) else "There f has no value"
    return f"{step}. {gain}, so {'move' if moves else 'stay, and shrink the region'}."


CHEN_DENG_ZHANG = Method(
    name="chen-deng-zhang",
    title="Chen–Deng–Zhang",
    solve=chen_deng_zhang,
    takes=Unary,
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=200,
    options=(
        Choice(
            "criterion",
            "Keep a term while",
            "Δ is how far the term's kept curvature is from its true one. The first criterion weights it by ‖aᵢ‖².",
            "gradient",
            choices={"gradient": "Δ/(Δ + min(γ, ‖∇f‖)) ≤ η", "history": "Δ is within its recent changes"},
        ),
        ETA,
        MEMORY,
        Number("gamma", "Cap γ", "Far from a minimum, this stands in for ‖∇f‖.", 1.0, above=0),
    ),
    pseudocode=(
        REPEAT,
        ASK,
        Line("refresh", "update B; over n/6 stale: factorise", 1),
        Line("step", "s ← the dogleg within a trust region", 1),
    ),
    explanation=Explanation(
        idea="Keep old curvatures as Goldfarb and Wang do, but weight each change by $\\|a_i\\|^2$, its true size in "
        "the Hessian. If more than $n/6$ terms are stale, a new factorisation is cheaper than their updates. A trust "
        "region makes use of negative curvature, so $B$ need not be altered.",
        guarantee="If the level sets are bounded and $U''$ is Lipschitz, it converges from any start. Near a minimum "
        "with a positive definite Hessian the order is 2, or with the second criterion the positive root of "
        "$t^{p+1} = t^p + 1$.",
        failure="With few unknowns, $n/6$ is so small that it nearly always factorises, and is then Newton's method. "
        "A loss that is not convex has many minima, and it finds one.",
        reference="L. H. Chen, N. Y. Deng and J. Z. Zhang, Computational Optimization and Applications 10 (1998).",
    ),
)
