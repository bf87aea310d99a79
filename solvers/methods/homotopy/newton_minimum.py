"""Newton's method for an optimum: the equations are ∇f = 0, so each step goes to where f's quadratic model is level.

Undamped, it is drawn to a maximum or a saddle as much as to a minimum. Damped, it takes each curvature by its size, so
that the step leads downhill, and halves the step until f falls.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps, Trouble
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Task
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization, Problem
from solvers.problems.regression.misfit import Misfit

SHORTEST = 2.0**-40  # share of the step


class Aim(NamedTuple):
    origin: Vector
    value: float
    gradient: Vector
    hessian: Matrix
    d: Vector
    is_convex: bool  # the model
    share: float = 1.0


def newton_minimum(task: Task[Optimization], damped: bool) -> Steps["MinimumStep"]:
    problem, oracle, x = task.problem, task.oracle, task.problem.start
    hessian, fx = oracle.counted(problem.hessian, "hessian"), oracle.value(x)
    best = fx
    yield MinimumStep(x=x, value=fx)
    while not has_run_away(problem, x):
        g, H = oracle.subgradient(x), hessian(x)
        if not np.isfinite(H).all():
            return Trouble(Status.UNDEFINED, f"f has no finite curvature at {vector(x)}. Move the start.", x)
        is_free = np.ones(len(x), bool) if problem.box is None else (x != problem.box.lowest_corner(g)) | (g == 0)
        d, is_convex = _direction(g, H, is_free, damped)  # H·d = −g
        is_level = math.hypot(*g[is_free]) <= task.tolerance_for("slope")
        if is_level or (d is not None and _is_lost_in_rounding(problem, x, fx, g, d)):
            return _at_rest(problem, x, is_convex, is_best=fx <= best + 1e-9 * (abs(best) + problem.scale.value))
        if d is None:
            message = f"f has no curvature in some direction at {vector(x)}, so its model has no level point."
            return Ending(Status.STALLED, f"{message} Use a method that needs none.", instead="proximal-bundle")
        share, y = 1.0, _within(problem, x + d)
        fy = oracle.trial_value(y) if damped else oracle.value(y)
        while damped and not (math.isfinite(fy) and fy <= fx + 1e-4 * g @ (y - x) + 1e-14 * abs(fx)):
            if (share := share / 2) < SHORTEST:
                break
            fy = oracle.trial_value(y := _within(problem, x + share * d))
        if share < SHORTEST or np.array_equal(x, y):
            return Ending(Status.STALLED, "No share of Newton's step makes progress. f may have a kink here.")
        yield MinimumStep(x=y, value=fy, aim=Aim(x, fx, g, H, d, is_convex, share))
        x, fx, best = y, fy, min(best, fy)
    if fx <= best:
        return unbounded(problem, x, fx)
    return Ending(Status.DIVERGED, "Each step overshoots by more than the last. Switch on damping, or start nearer.")


def _is_lost_in_rounding(problem: Optimization, x: Vector, fx: float, g: Vector, d: Vector) -> bool:
    """A misfit has a true zero, so the gain can be set against it too."""
    if isinstance(f := problem.objective, Misfit) and abs(g @ d) <= 1e-16 * fx + 1e-26 * f.of_the_mean:
        return True
    return bool((abs(d) <= 4 * np.spacing(abs(x))).all())


def _within(problem: Optimization, x: Vector) -> Vector:
    return problem.box.project(x) if problem.box else x


def _direction(g: Vector, hessian: Matrix, is_free: NDArray[np.bool_], damped: bool) -> tuple[Vector | None, bool]:
    """In the unknowns that the box does not hold; and whether the model is convex in them."""
    block, d = hessian[np.ix_(is_free, is_free)], np.zeros(len(g))
    units = np.sqrt(np.where(block.diagonal() != 0, abs(block.diagonal()), 1))
    curvatures, axes = np.linalg.eigh(block / np.outer(units, units))
    slopes, is_flat = g[is_free] / units @ axes, abs(curvatures) <= 1e-14 * abs(curvatures).max(initial=0)
    is_convex = bool((is_flat | (curvatures > 0)).all())
    if (abs(slopes[is_flat]) > 1e-9 * abs(slopes).max(initial=0)).any() and not damped:
        return None, is_convex
    d[is_free] = -axes @ (slopes / np.where(is_flat, 1, abs(curvatures) if damped else curvatures)) / units
    return d, is_convex


def _at_rest(problem: Optimization, x: Vector, is_convex: bool, is_best: bool) -> Ending:
    say, found = problem.voice, f"The gradient is 0 at {vector(x)}, within the tolerance or rounding"
    if not is_convex:
        kind = f"a {say['maximum']} or a saddle"
        return Ending(Status.STALLED, f"{found}, but the curvature shows {kind}. Switch on damping, or move the start.")
    if not is_best:
        return Ending(Status.STALLED, f"{found}, but an earlier point was better. Switch on damping.")
    return Ending(Status.CONVERGED, f"{found}, and the curvature is that of a local {say['minimum']}, or flat.")


def only_a_box(problem: Problem) -> str | None:
    return "takes no constraints other than the box" if getattr(problem, "constraints", ()) else None


@dataclass(frozen=True, kw_only=True)
class MinimumStep(Step):
    aim: Aim | None = None  # the step that led here

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"d": self.aim.d, "step_size": self.aim.share} if self.aim else {}

    def narrate(self, say: Voice) -> list[Phase]:
        value = f"{call('f', self.x)} = {say.value(self.value)}"
        if (aim := self.aim) is None:
            return [Phase("begin", f"The equations are F = ∇f = 0. At the start, {value}.")]
        doubt = f" The model has no {say['minimum']}." * (not aim.is_convex)
        aimed = f"With ∇f = {say.slope(aim.gradient)}, the quadratic model gives d = {vector(aim.d)}.{doubt}"
        share = "the whole step" if aim.share == 1 else f"{number(aim.share)} of the step"
        return [Phase("aim", aimed), Phase("move", f"After {share}, {value}.")]
