"""A point in the space of the parameters, with the residuals and the Jacobian there. Only the newest two are kept."""

import math
from functools import cached_property
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Halt, Status, Trouble
from solvers.core.method import Task
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, Scaling
from solvers.problems.fitting import Fit
from solvers.problems.regression.basis import best_coefficients, lengths, or_one, triangle_by_blocks
from solvers.problems.regression.model import blocks

ROUNDING = 4 * math.ulp(1.0)
LARGEST = 1e300  # of a slope, so that a column's length is still finite


class Iterate:
    """The oracle is asked for the residuals at once, and for the Jacobian when it is first needed."""

    def __init__(self, task: Task[Fit], x: Vector, last_scale: Vector | None = None) -> None:
        self.task, self.misfit, self._last_scale = task, task.problem.objective, last_scale
        self.x = task.problem.box.project(x) if task.problem.box else x
        self.is_cut = bool(np.any(self.x != x))  # by the box
        self.residuals = task.oracle.counted(task.problem.residual, "value")(self.x)
        self.f = float(self.misfit.measure(self.residuals))

    @classmethod
    def at_start(cls, task: Task[Fit]) -> Self:
        return cls(task, task.problem.start).checked()

    @classmethod
    def separated(cls, task: Task[Fit], x: Vector, residuals: Vector | float = 0.0) -> Self:
        """With the parameters that enter linearly solved for, so as to come nearest to these residuals."""
        linear, x = task.problem.objective.model.linear_parameters, x.copy()
        x[linear] = 0
        rest = Iterate(task, x.copy())
        x[linear] = np.nan_to_num(best_coefficients(rest.jacobian[:, linear], residuals - rest.residuals), nan=1.0)
        return cls(task, x)

    def moved_by(self, p: Vector) -> Self:
        """x + p, or as near as the box allows."""
        return type(self)(self.task, self.x + p, self.scale)

    @cached_property
    def jacobian(self) -> Matrix:
        return self.task.oracle.counted(self.task.problem.jacobian, "gradient")(self.x)

    @cached_property
    def is_differentiable(self) -> bool:
        """Not so at a = 0 in sqrt(a), say. A shorter step avoids such a point."""
        return bool(self.jacobian.min() > -LARGEST and self.jacobian.max() < LARGEST)

    @property
    def sensitivities(self) -> Vector:
        """How fast each parameter can change the residuals, in their norm."""
        return self.misfit.largest_change(self.jacobian.T)

    @cached_property
    def scale(self) -> Vector:
        """The greatest sensitivities so far, so that a parameter whose effect fades cannot run off (Moré, 1978)."""
        if self._last_scale is None:
            return or_one(self.sensitivities)
        return np.maximum(self._last_scale, self.sensitivities)

    @cached_property
    def blur(self) -> Vector:
        """How far rounding the parameters may move each residual."""
        sizes = abs(self.x)
        if not self.misfit.has_data:  # or a root at 0 would be chased down to the least float
            sizes = np.maximum(sizes, ROUNDING * abs(self.task.problem.start))
        return ROUNDING * np.concatenate([abs(self.jacobian[rows]) @ sizes for rows in blocks(len(self.residuals))])

    def checked(self) -> Self:
        """Halts the run, unless the model has a value and a slope at every row."""
        if not math.isfinite(self.residuals @ self.residuals):
            raise Halt(self._trouble(self.residuals, "value"))
        if not self.is_differentiable:
            raise Halt(self._trouble(abs(self.jacobian).max(axis=1), "slope"))
        return self

    def _trouble(self, by_row: Vector, what: str) -> Trouble:
        worst = int(np.argmax(abs(by_row)))  # the first NaN, if there is one
        where = f"{self.task.problem.row_name(worst)}, with {self.task.problem.voice.point(self.x)}"
        if math.isnan(by_row[worst]):
            hint = "Look for a division by zero, or a root or logarithm of a negative number, and try another start."
            return Trouble(Status.UNDEFINED, f"The model has no {what} at {where}. {hint}", self.x)
        message = f"The model's {what} is too large for a computer's numbers at {where}. Try another start."
        return Trouble(Status.DIVERGED, message + self.task.problem.centring_advice, self.x)


class Linearization(Iterate):
    """For a sum of squares. `r` and `J` are the residuals and the Jacobian, rotated so that all but n + 1 rows are 0.

    That changes no ‖r + Jp‖, and makes all further work independent of the length of the table.
    """

    @cached_property
    def _rotated(self) -> Matrix:
        return triangle_by_blocks(self.jacobian, self.residuals, poll=self.task.oracle.check_budget)

    @property
    def r(self) -> Vector:
        return self._rotated[:, -1]

    @property
    def J(self) -> Matrix:
        return self._rotated[:, :-1]

    @cached_property
    def g(self) -> Vector:
        """Jᵀr, half the gradient of f."""
        return self.residuals @ self.jacobian

    @property
    def sensitivities(self) -> Vector:
        return lengths(self.J)

    @cached_property
    def scaling(self) -> Scaling:
        x, g, box = self.x, self.g, self.task.problem.box
        active = ((x <= box.low) & (g > 0)) | ((x >= box.high) & (g < 0)) if box else np.zeros(len(x), bool)
        return Scaling(self.scale, ~active)

    @cached_property
    def noise(self) -> float:
        """How far rounding may move f."""
        sizes = abs(self.residuals)
        return float(sizes @ (ROUNDING * (sizes + abs(self.misfit.targets)) + self.blur))

    @cached_property
    def second_order_term(self) -> Matrix:
        """S = Σ rᵢ∇²rᵢ, the part of half the Hessian that JᵀJ leaves out, by central differences of J."""
        if self.misfit.is_linear:
            return np.zeros((len(self.x), len(self.x)))
        jacobian = self.task.oracle.counted(self.task.problem.jacobian, "gradient")
        nudges = (1e-5 * math.sqrt(self.f) / self.scale).clip(1e-10 * abs(self.x), 1e-4 * np.maximum(abs(self.x), 1))
        changes = [self.residuals @ (jacobian(self.x + h) - jacobian(self.x - h)) for h in np.diag(nudges)]
        S = np.array(changes) / (2 * nudges[:, None])
        return (S + S.T) / 2 if np.isfinite(S).all() else np.zeros_like(S)

    @cached_property
    def tangent_plane(self) -> QuadraticModel:
        """The Gauss–Newton model, scaled afresh so that a parameter whose effect has faded still counts."""
        return QuadraticModel.least_squares(self.r, self.J, self.scaling._replace(scale=or_one(self.sensitivities)))

    @property
    def removable(self) -> float:
        """The part of f that would go if the model were linear."""
        return min(self.f, float(-self.tangent_plane.g @ self.tangent_plane.newton_point))

    @property
    def cosine(self) -> float:
        """Of the angle between r and the span of J's columns. It is 0 at a stationary point, whatever the units."""
        return math.sqrt(self.removable / self.f) if self.f else 0.0

    @property
    def is_stationary(self) -> bool:
        return self.cosine <= self.task.tolerance or self.removable <= self.noise

    def rounding_hides(self, decrease: float) -> bool:
        return not decrease > self.noise / 1000
