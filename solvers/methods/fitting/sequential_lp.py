"""Sequential linear programming: Levenberg and Marquardt's idea, for the norms that have kinks.

The residuals are replaced by their tangents, but the norm is kept, kinks and all. In a box, that is a linear program.
"""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.parts.linear_fit import NoSolution, least_largest, least_sum
from solvers.methods.fitting.parts.linearization import ROUNDING, caveat, insist_on_finite, plateau, stuck, within_box
from solvers.methods.fitting.parts.steps import LinearStep, LinearTrial
from solvers.methods.fitting.parts.trust_region import WORTH_TAKING, new_radius, outcome
from solvers.problems.fitting import Fit
from solvers.problems.regression.norms import class_weights

WIDEST = 1e6  # beyond this many times f, a linear program loses its precision


def sequential_lp(task: Task[Fit]) -> Steps[LinearStep]:
    misfit, measure, x = task.problem.objective, task.problem.norm.measure, task.problem.start
    fitted, value = _ask(task, x)
    insist_on_finite(task, x, fitted - misfit.targets, "value")
    jacobian = _slopes(task, x)
    insist_on_finite(task, x, abs(jacobian).max(axis=1), "slope")
    # A parameter's scale is how fast it can change f. It only grows, so that a parameter that fades cannot run off.
    scale = np.where(jacobian.any(axis=0), _sizes(task, jacobian.T), 1.0)
    radius = max(float(abs(scale * x).max()), value) / 2
    while True:
        noise = ROUNDING * float(_sizes(task, abs(misfit.targets) + abs(jacobian) @ abs(x)))
        if value <= noise:
            yield LinearStep(x=x, value=value, steepness=0)
            return Ending(Status.CONVERGED, f"The {task.problem.norm.quantity} is 0, up to rounding.")
        radius = min(radius, WIDEST * value)
        there = within_box(task, x + _best_move(task, x, fitted, jacobian / scale, scale, radius, min(radius, value)))
        expected = float(measure(fitted + jacobian @ (there - x), misfit.targets))
        steepness = max(0.0, value - expected) / min(radius, value)
        if steepness <= task.tolerance or not value - expected > noise:
            yield LinearStep(x=x, value=value, steepness=steepness)
            return _verdict(task, value, steepness, jacobian, is_resolved=radius > 1e3 * noise)

        new_fitted, found = _ask(task, there)
        share = (value - found) / (value - expected) if math.isfinite(found) else -math.inf
        moves = share > WORTH_TAKING and bool(np.isfinite(new_jacobian := _slopes(task, there)).all())
        resized = new_radius(radius, float(abs(scale * (there - x)).max()), share if moves else 0)
        trial = LinearTrial(there, found, expected, radius / scale, moves, outcome(share, moves, radius, resized))
        yield LinearStep(x=x, value=value, steepness=steepness, trial=trial)

        radius = resized
        if moves:
            x, fitted, value, jacobian = there, new_fitted, found, new_jacobian
            scale = np.maximum(scale, _sizes(task, jacobian.T))


def _ask(task: Task[Fit], x: Vector) -> tuple[Vector, float]:
    task.oracle.charge("value")
    fitted = task.problem.objective.fitted(x)
    return fitted, float(task.problem.norm.measure(fitted, task.problem.objective.targets))


def _slopes(task: Task[Fit], x: Vector) -> Matrix:
    task.oracle.charge("gradient")
    return task.problem.objective.model.jacobian(x, task.problem.objective.inputs)


def _sizes(task: Task[Fit], changes: Matrix) -> Vector:
    """The most that changes of the model's values, along the last axis, can change f."""
    misfit = task.problem.objective
    if misfit.norm == "hinge":
        return abs(changes) @ class_weights(misfit.targets)
    return task.problem.norm.measure(changes, np.zeros(1))


def _best_move(
    task: Task[Fit], x: Vector, fitted: Vector, slopes: Matrix, scale: Vector, radius: float, unit: float
) -> Vector:
    """Worked out in multiples of `unit`, so that the linear program sees numbers near 1."""
    misfit, box, poll = task.problem.objective, task.problem.box, task.oracle.check_budget
    sides = (box.low - x, box.high - x) if box else (np.full(len(x), -np.inf), np.full(len(x), np.inf))
    region = Box(*(np.clip(side * scale, -radius, radius) / unit for side in sides))
    errors = (fitted - misfit.targets) / unit
    try:
        if misfit.norm == "max":
            return least_largest(errors, slopes, region, poll) * unit / scale
        weights = -misfit.targets * class_weights(misfit.targets) if misfit.norm == "hinge" else np.ones(1)
        floor = 0 if misfit.norm == "hinge" else -1
        return least_sum(weights * errors, weights[:, None] * slopes, region, floor, poll) * unit / scale
    except NoSolution:
        raise Halt(stuck(task, "The linear program could not be solved")) from None


def _verdict(task: Task[Fit], value: float, steepness: float, jacobian: Matrix, is_resolved: bool) -> Ending:
    if not is_resolved:
        return stuck(task, "The trust region has shrunk until rounding hides any gain")
    sign = "no gain to speak of" if steepness <= task.tolerance else "no gain that rounding would not hide"
    found = f"The linear program finds {sign}: the {task.problem.norm.quantity} is {number(value, 6)}."
    return plateau(task, jacobian) or Ending(Status.CONVERGED, f"{found} {caveat(task)}")


def _kinked_norm(problem: Fit) -> str | None:
    return "is for norms with kinks, not for the sum of squares" if problem.objective.norm == "l2" else None


SEQUENTIAL_LP = Method(
    name="sequential-lp",
    title="Sequential linear programs",
    solve=sequential_lp,
    takes=Fit,
    needs=(_kinked_norm,),
    tolerance=1e-8,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "r, J ← the residuals at θ, and their slopes", 1),
        Line("model", "facets ← the norm of r + Jp", 1),
        Line("step", "p ← their lowest point in the region", 1),
        Line("judge", "if f falls, θ ← θ + p; resize the region", 1),
        Line("stop", "until the facets promise no gain"),
    ),
    explanation=Explanation(
        idea="The kinks come from the norm, not from the model. So replace each residual by its tangent but keep the "
        "norm: $\\|r + Jp\\|$ is then a bowl with flat facets, and its lowest point in a box is a linear program. The "
        "box grows while $f$ falls as promised.",
        guarantee="For a smooth model, every point at which the steps gather is stationary. If the best fit is a "
        "corner of the facets, as it usually is, the correct digits double at each step. A model that is linear in "
        "its parameters is fitted exactly.",
        failure="If the best fit lies along a curved crease rather than at a corner, the steps hop from side to side, "
        "and the end is slow. Kinks in the model itself mislead its tangents.",
        reference="M. R. Osborne and G. A. Watson, The Computer Journal 12 (1969); K. Madsen, Journal of the Institute "
        "of Mathematics and its Applications 16 (1975).",
    ),
)
