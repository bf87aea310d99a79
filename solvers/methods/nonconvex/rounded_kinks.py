"""Round each kink of f by a parabola of half-width t, minimise the smooth f_t, and then make t smaller."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Halt, Phase, Status, Steps, Trouble
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, a_formula
from solvers.core.options import Number
from solvers.methods.nonconvex.parts.endings import lost_in_rounding, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.rounding import RoundedFunction
from solvers.methods.nonconvex.parts.steps import DescentStep, tidy
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import Hull, least_norm
from solvers.numerics.line_search import Move, exact_search
from solvers.problems import Optimization

SHRINK = 4


@with_exact_penalty()
def rounded_kinks(task: Subproblem, width: float | None) -> Steps["RoundedStep"]:
    f, f_t = task.f, RoundedFunction(task.problem.objective)
    usual = _usual_size(task, f_t)
    x, t, last_t, gamma = f.start, width or usual / 2, task.tolerance_for("ratio") * min(1, usual / f.length), 0.0
    while True:
        fx, (smooth, gradient, hessian) = f.value(x), task.oracle.counted(f_t.expansion, "gradient", "hessian")(x, t)
        if not np.isfinite(gradient).all():
            raise Halt(Trouble(Status.UNDEFINED, f"Even rounded, f has no slope at {vector(x)}. Move the start.", x))
        hull = least_norm(gradient[None], f.normals(x))  # w is ∇f_t, less what points out of the box
        gamma, move = max(gamma or 0.1 * hull.distance, task.tolerance), None
        if hull.distance > gamma:
            d = _newton_direction(hull, hessian, max(f.length, math.dist(x, f.start)))
            along = replace(f, value=partial(_merit, task, f_t, t))
            move = exact_search(along, x, smooth, d / np.linalg.norm(d), float(np.linalg.norm(d)))
            move = move or _by_slope(task, f_t, t, x, d, hull) or exact_search(along, x, smooth, hull.descent, f.length)
        with task.oracle.uncounted():
            bent = int((f_t.on_grid(x[None], t)[1] < t).sum())
        yield RoundedStep(x=x, value=fx, hull=hull, move=move, width=t, smooth=smooth, bent=bent, rounded=f_t)

        if move:
            x = move.landing
        elif t <= last_t and hull.distance <= task.tolerance:
            return stationary(task, f"With t = {number(t, 2)}, ‖∇f_t‖ is within {number(task.tolerance, 2)}")
        elif t <= last_t and hull.distance > gamma:
            return lost_in_rounding(hull.distance)
        else:
            t, gamma = max(t / SHRINK, min(t, last_t)), gamma / SHRINK


def _newton_direction(hull: Hull, hessian: Matrix, length: float) -> Vector:
    """In the unknowns that the box does not hold. Between kinks f_t may be flat, so a little curvature is added."""
    is_free = abs(hull.nearest - hull.points[0]) <= 1e-9 * abs(hull.points[0])
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian * np.outer(is_free, is_free), posinf=0, neginf=0))
    return -axes @ (hull.nearest @ axes / (abs(curvatures) + 0.1 * hull.distance / length))


def _by_slope(task: Subproblem, f_t: RoundedFunction, t: float, x: Vector, d: Vector, hull: Hull) -> Move | None:
    """Where the gain is lost in rounding, the full step is taken if it halves the gradient."""
    value, gradient, _ = task.oracle.counted(f_t.expansion, "gradient", "hessian")(z := task.f.project(x + d), t)
    is_halved = (
        np.isfinite(gradient).all() and least_norm(gradient[None], task.f.normals(z)).distance < hull.distance / 2
    )
    is_level = value <= task.oracle.counted(f_t.value)(x, t) + 1e-14 * abs(value)
    return Move(float(np.linalg.norm(d)), z, value) if is_halved and is_level else None


def _merit(task: Subproblem, f_t: RoundedFunction, t: float, z: Vector) -> float:
    """f_t, where f has a value."""
    if task.f.value(z) == np.inf:
        return np.inf
    found = task.oracle.counted(f_t.value)(z, t)  # one point, one count
    return found if found == found else np.inf


def _usual_size(task: Subproblem, f_t: RoundedFunction) -> float:
    """Of the kinks' arguments, about the start."""
    f = task.f
    points = np.array([f.project(z) for z in Box(f.start - f.length, f.start + f.length).sample(8)])
    sizes = task.oracle.counted(f_t.on_grid, "value", points=lambda points, t: len(points))(points, 1e-300)[1]
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return float(np.median(sizes)) if sizes.size else f.length


def _plain_kinks(problem: Optimization) -> str | None:
    functions = [problem.objective, *(each.function for each in problem.constraints)]
    has_interval = any(step.kind == "max_over" for each in functions for step in each.tape.steps)
    return "cannot round the kinks of max_over, which has no list of pieces" if has_interval else None


@dataclass(frozen=True, kw_only=True)
class RoundedStep(DescentStep):
    width: float  # t
    smooth: float  # f_t(x)
    bent: int  # how many parabolas x lies on
    rounded: RoundedFunction

    def report(self) -> dict[str, Any]:
        return super().report() | {"width": self.width}

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None
        where = f"x is on {counted(self.bent, 'parabola')}" if self.bent else "x is on no parabola"
        box = ", less what points out of the box," * self.hull.uses_normals
        w = f"{say.slope(tidy(self.hull.nearest))}; ‖w‖ = {number(self.hull.distance, 3)}"
        phases = [
            Phase(
                "ask",
                f"{self.standing(say)}. With t = {number(self.width, 3)}, {where}, and f_t = {say.value(self.smooth)}.",
            ),
            Phase("nearest", f"The gradient of f_t{box} is w = {w}."),
        ]
        if self.move is None:
            return [*phases, Phase("shrink", "Little more can be gained on this f_t, so its stage ends.")]
        before, after = say.values(self.smooth, self.move.value)
        way = f"A search along Newton's direction leads to {vector(tidy(self.move.landing))}"
        return [*phases, Phase("move", f"{way}: f_t {say['falls']} from {before} to {after}.")]


ROUNDED_KINKS = Method(
    name="rounded-kinks",
    title="Kinks rounded by parabolas",
    solve=rounded_kinks,
    takes=Optimization,
    needs=(a_formula, _plain_kinks),
    options=(
        Number(
            "width",
            "First half-width t",
            "|u| is rounded where it is below t. Left empty, it follows the size of the kinks' arguments.",
            None,
            above=0,
        ),
    ),
    tolerance=1e-5,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "f_t: |u| ← u²/2t + t/2 if |u| < t", 1),
        Line("nearest", "w ← ∇f_t", 1),
        Line("shrink", "if ‖w‖ ≤ γ: divide t and γ by 4", 1),
        Line("move", "else: Newton step on f_t", 1),
        Line("stop", "until t and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="If the formula shows where the kinks are, each can be rounded off: where $|u| < t$, put the parabola "
        "$u^2/2t + t/2$ in place of $|u|$. A maximum is rounded through $\\max(a, b) = (a + b + |a - b|)/2$. The "
        "result $f_t$ has a continuous gradient, so a method for smooth functions applies.",
        guarantee="Each parabola is at most $t/2$ above its kink, and $f_t = f$ away from the kinks. So minimisers of "
        "$f_t$ have values that tend to the minimum of $f$ as $t$ tends to 0.",
        failure="The curvature $1/t$ grows without limit, so only a method of second order keeps its pace. One $t$ "
        "serves all kinks, whatever their units. The switch of an `if` is not rounded.",
        reference="S. Elhedhli, J.-L. Goffin and J.-P. Vial, Nondifferentiable optimization, in the Encyclopedia of "
        "Optimization. Its parabola u²/t would leave two kinks, so the one that touches |u| is used.",
    ),
)
