"""What every least-squares method asks at a point, and the test of convergence that they share."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.methods.fitting.parts.quadratic import Mask, Quadratic, triangle
from solvers.problems.fitting import Fit
from solvers.problems.regression.model import blocks

ROUNDING = 4 * math.ulp(1.0)


@dataclass(frozen=True)
class Linearization:
    """The residuals r = model − target at x, and their Jacobian J. Only the newest two are kept: they are large."""

    x: Vector
    residuals: Vector
    jacobian: Matrix
    factor: Matrix  # R of J = QR: as good as J for the model, with only a row for each parameter
    gradient: Vector  # Jᵀr, half the gradient of f
    free: Mask  # the parameters that are not pressed against the box
    scale: Vector  # the greatest length so far of each column of J (Moré, 1978)
    noise: float  # how far rounding may move f

    @cached_property
    def value(self) -> float:
        return sum_of_squares(self.residuals)

    @cached_property
    def gauss_newton(self) -> Quadratic:
        return Quadratic.from_factor(self.factor, self.gradient, self.scale, self.free)

    @cached_property
    def tangent_plane(self) -> Quadratic:
        """The same model scaled afresh, so that a parameter whose effect has faded still counts."""
        return Quadratic.from_factor(self.factor, self.gradient, _or_one(_lengths(self.factor)), self.free)

    @cached_property
    def removable(self) -> float:
        """The part of f that would go if the model were linear."""
        return min(self.value, float(-self.tangent_plane.slopes @ self.tangent_plane.bottom))

    @property
    def cosine(self) -> float:
        """Of the angle between r and the plane of J's columns. It is 0 at a stationary point, whatever the units."""
        return math.sqrt(self.removable / self.value) if self.value else 0.0


def sum_of_squares(residuals: Vector) -> float:
    return float(residuals @ residuals)


def residuals_at(task: Task[Fit], x: Vector) -> Vector:
    """They may hold NaN, to which a method can answer with a shorter step."""
    task.oracle.charge("value")
    return task.problem.objective.fitted(x) - task.problem.objective.targets


def within_box(task: Task[Fit], x: Vector) -> Vector:
    return task.problem.box.project(x) if task.problem.box else x


def linearize(task: Task[Fit], x: Vector, residuals: Vector, before: Linearization | None = None) -> Linearization:
    misfit, box = task.problem.objective, task.problem.box
    insist_on_finite(task, x, residuals, "value")
    task.oracle.charge("gradient")
    jacobian = misfit.model.jacobian(x, misfit.inputs)
    factor, noise = np.empty((0, len(x))), 0.0
    for rows in blocks(len(residuals)):
        factor, sizes = triangle(np.vstack([factor, jacobian[rows]])), abs(residuals[rows])
        noise += ROUNDING * float(sizes @ (sizes + abs(misfit.targets[rows]) + abs(jacobian[rows]) @ abs(x)))
    if not math.isfinite(np.square(factor).sum()):
        insist_on_finite(task, x, np.hypot.reduce(jacobian, axis=1, initial=0.0), "slope")
    gradient = residuals @ jacobian
    held = ((x <= box.low) & (gradient > 0)) | ((x >= box.high) & (gradient < 0)) if box else np.zeros(len(x), bool)
    scale = np.maximum(before.scale, _lengths(factor)) if before else _or_one(_lengths(factor))
    return Linearization(x, residuals, jacobian, factor, gradient, ~held, scale, noise)


def linearize_if_possible(task: Task[Fit], x: Vector, residuals: Vector, before: Linearization) -> Linearization | None:
    """None at a point without slopes, such as a = 0 in sqrt(a). A shorter step avoids it."""
    try:
        return linearize(task, x, residuals, before)
    except Halt as halt:
        if isinstance(halt.ending, Trouble):
            return None
        raise


def verdict(task: Task[Fit], here: Linearization) -> Ending | None:
    """An ending, if no change of the parameters lowers f to first order."""
    if here.cosine <= task.tolerance and here.value > here.noise:
        reason = f"The residuals are at right angles to every way the model can move (cosine {number(here.cosine, 2)})"
    elif here.value <= here.noise:
        reason = "The model meets every row, up to rounding"
    elif here.removable <= here.noise:
        reason = "What is left to gain is less than the rounding error of the sum of squares"
    else:
        return None
    if here.value > here.noise and (ending := plateau(task, here.factor)):
        return ending
    if here.tangent_plane.curvatures.size < here.free.sum():
        warning = "Here the data cannot tell all the parameters apart: drop one, or try another start."
    else:
        warning = caveat(task) if here.value > here.noise else "No other parameters do better."
    return Ending(Status.CONVERGED, f"{reason}: the sum of squares is {number(here.value, 6)}. {warning}")


def plateau(task: Task[Fit], slopes: Matrix) -> Ending | None:
    """A parameter without effect passes any test. That is natural only in a linear model, or in an idle piece."""
    misfit = task.problem.objective
    idle = [name for name, column in zip(task.problem.variables, slopes.T, strict=True) if not column.any()]
    if not idle or misfit.is_convex or misfit.model.has_kinks:
        return None
    sign = f"Here the model does not respond to {', '.join(idle)} at all, so no slope shows the way."
    return Ending(Status.STALLED, f"{sign} This may be a plateau rather than a minimum: try another start.")


def caveat(task: Task[Fit]) -> str:
    if task.problem.objective.is_convex:
        return "No other parameters do better."
    return "The model is not linear, so another start might find a better fit."


def stuck(task: Task[Fit], sign: str) -> Ending:
    cause = f"{sign}, though the test has not passed."
    if task.problem.objective.model.has_kinks:
        advice = "The model has kinks, where its linearisation misleads."
        return Ending(Status.STALLED, f"{cause} {advice}", instead="discrete-gradient")
    advice = "The model is nearly flat in a parameter here, or at the edge of its domain: try another start."
    return Ending(Status.STALLED, f"{cause} {advice}")


def insist_on_finite(task: Task[Fit], x: Vector, by_row: Vector, what: str) -> None:
    if math.isfinite(sum_of_squares(by_row)):
        return
    worst = int(np.argmax(abs(by_row)))  # the first NaN, if there is one
    where = f"row {task.problem.table.rows[worst] + 1:,}, with the parameters at {vector(x)}"
    if math.isnan(by_row[worst]):
        hint = "Look for a division by zero, or a root or logarithm of a negative number, and try another start."
        raise Halt(Trouble(Status.UNDEFINED, f"The model has no {what} at {where}. {hint}", x))
    message = f"The model's {what} is too large for a computer's numbers at {where}. Try another start."
    raise Halt(Trouble(Status.DIVERGED, message, x))


def _lengths(matrix: Matrix) -> Vector:
    return np.hypot.reduce(matrix, axis=0, initial=0.0)


def _or_one(lengths: Vector) -> Vector:
    return np.where(lengths > 0, lengths, 1.0)
