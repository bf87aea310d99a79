"""The prox of a function that has no formula for it. Every question that this asks is counted."""

import math
from collections.abc import Callable

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.proximal.parts.composite import Composite
from solvers.methods.proximal.parts.step_size import StepSize
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.lasso import lasso_minimiser
from solvers.numerics.nearest import nearest_point, with_sides
from solvers.numerics.split import split_of

MOST_STEPS, MOST_CUTS = 2000, 150
DEPTH = 100.0


def prox_of_whole(f: Composite, x: Vector, t: float) -> Vector:
    """The feasible minimiser of f + ‖· − x‖²/(2t), in the best way that f's form allows."""
    hessian, sizes = f.split.hessian, f.split.sizes
    if split_of(f.task.problem.objective).obstacle:
        return _by_cuts(f, x, t)
    if hessian is not None and sizes and f.curvatures is not None and f.curvatures[0] > -1 / t:
        (weights, centres), hessian = sizes, hessian + np.eye(len(x)) / t
        y = centres + lasso_minimiser(hessian, f.gradient(x) - hessian @ (x - centres), weights)
        if np.array_equal(f.project(y), y):
            return y
    return _by_steps(f, f.prox, x, t, x)


def prox_of_smooth(f: Composite, t: float) -> Callable[[Vector, Vector], Vector]:
    """From v and a guess, the minimiser of s + ‖· − v‖²/(2t). For a quadratic, one inverse serves every step."""
    if f.split.hessian is None or f.curvatures is None or f.curvatures[0] <= -1 / t:
        return lambda v, guess: _by_steps(f, lambda u, _: u, v, t, guess)
    inverse = np.linalg.inv(f.split.hessian + np.eye(len(f.start)) / t)
    return lambda v, _: v - inverse @ f.gradient(v)


def _by_steps(f: Composite, prox: Callable[[Vector, float], Vector], v: Vector, t: float, x: Vector) -> Vector:
    """FISTA with restarts. The term ‖· − v‖²/(2t) is taken into the prox."""

    def with_pull(u: Vector, size: float) -> Vector:
        return prox(u + (v - u) * size / (size + t), size * t / (size + t))

    size, y, k = StepSize(f, None), x, 1
    size.t = size.t or t
    for _ in range(MOST_STEPS):
        before, move = x, size.take(y, f.gradient(y), with_pull)
        x = move.landing
        if move.slope <= 1e-9 * math.dist(x, v) / t + 1e-3 * f.task.tolerance or not abs(x).max() < 1e100:
            break
        k = 1 if (y - x) @ (x - before) > 0 else k + 1
        y = x + (k - 1) / (k + 2) * (x - before)
        y = y if math.isfinite(f.smooth(y)) else x
    return x


def _by_cuts(f: Composite, x: Vector, t: float) -> Vector:
    """Minimise the maximum of f's tangents plus the term, and add the tangent there, until the two agree."""
    first = Cut(x, f.value(x), f.gradient(x))
    cuts, best, least, y = Cuts(len(x), [*f.feasible.linear, first]), x, first.value, x
    for _ in range(MOST_CUTS if first.slope.any() else 0):
        before, found = y, _prox_of_model(f, cuts, first, t)
        if found is None or np.array_equal(y := found, before):
            break
        if cut := f.feasible.cut_off(y):
            cuts.add(cut)
            continue
        value, pull, model = f.value(y), math.dist(y, x) ** 2 / (2 * t), cuts.model(y)
        if value + pull < least:
            best, least = y, value + pull
        if least - (model + pull) <= 1e-9 * (first.value - least) + 1e-15 * abs(least):
            break
        cuts.add(Cut(y, value, f.gradient(y)))
    return best


def _prox_of_model(f: Composite, cuts: Cuts, first: Cut, t: float) -> Vector | None:
    """It is the point above the model that is nearest to a point beneath x, at a depth that is found by iteration."""
    x, box, norm = first.point, f.task.problem.box, math.hypot(*first.slope)
    length, height = t * norm, t * norm * norm
    normals, slacks = with_sides(cuts.slopes, cuts.slacks(x, first.value), box, x)
    is_own = np.pad(~cuts.are_feasibility, (0, len(slacks) - len(cuts)))
    rows, depth = np.column_stack([normals * length, -math.sqrt(DEPTH) * height * is_own]), DEPTH
    for _ in range(10):
        if (found := nearest_point(rows, slacks - depth * height * is_own)) is None:
            return None
        depth += (error := DEPTH - math.sqrt(DEPTH) * found.point[-1])
        if abs(error) <= 1e-12:
            break
    assert found is not None
    y = x + length * found.point[:-1]
    y[abs(y) <= 1e-12 * length] = 0
    return box.project(y) if box else y
