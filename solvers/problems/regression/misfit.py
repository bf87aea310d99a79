"""The misfit as a function of the parameters: what a method of optimisation is handed in place of a formula."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import sympy
from numpy.typing import ArrayLike, NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.formula import Function
from solvers.formula.algebra import apply
from solvers.formula.convexity import prove_convex
from solvers.formula.expression import operation, symbol
from solvers.formula.function import Point
from solvers.formula.tape import Tape, tape_of
from solvers.problems.regression.model import Model
from solvers.problems.regression.norms import NORMS, class_weights

MOST_WRITTEN_STEPS = 2500
BATCH_CELLS = 50_000  # points × rows, evaluated at one time


class Misfit(Function):
    """Values and subgradients are computed for all rows at once, in time that is linear in their number."""

    has_data = True  # and not the equations of a system, whose targets are all 0
    effort = 1  # of a value, beside that of the model's own values

    def __init__(
        self, model: Model, inputs: Matrix, targets: Vector, norm: str, penalty: Function | None = None
    ) -> None:
        self.model, self.inputs, self.targets, self.norm = model, inputs, targets, norm
        self.penalty = penalty  # a function of the parameters, which is added to every value and slope
        self.variables = model.function.variables[: model.size]
        self.constants = model.function.constants | (penalty.constants if penalty else {})
        self._fixed = list(self.constants.values())

    def fitted(self, x: Point) -> Vector:
        return self.model.values(np.asarray(x, dtype=float), self.inputs)

    def residuals(self, x: Point) -> Vector:
        return self.fitted(x) - self.targets

    def jacobian(self, x: Vector) -> Matrix:
        return self.model.jacobian(x, self.inputs)

    def measure(self, residuals: Matrix) -> Vector:
        """The misfit, for residuals along the last axis."""
        return NORMS[self.norm].measure(residuals, self.targets)

    @property
    def of_the_mean(self) -> float:
        """The data's own scale: how badly their mean fits them; if they are constant, how badly 0 does."""
        level = self.targets.mean() * bool(np.ptp(self.targets))
        return float(self.measure(np.full_like(self.targets, level))) or 1.0

    def largest_change(self, changes: Matrix) -> Vector:
        """The misfit of these changes, along the last axis, with their worst signs. With kinks, f changes no more."""
        if self.norm == "logistic":
            return abs(changes).sum(axis=-1)
        return abs(changes) @ class_weights(self.targets) if self.norm == "hinge" else self.measure(changes)

    def sample(self, most: int) -> NDArray[np.intp]:
        """At most this many rows, the same every time, among them those with the least and the greatest target."""
        if len(self.targets) <= most:
            return np.arange(len(self.targets))
        chosen = np.random.default_rng(0).choice(len(self.targets), most - 2, replace=False)
        return np.union1d(chosen, [self.targets.argmin(), self.targets.argmax()])

    def value(self, x: Point) -> float:
        with np.errstate(all="ignore"):
            return float(self.measure(self.residuals(x))) + (self.penalty.value(x) if self.penalty else 0.0)

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        points = np.stack(np.broadcast_arrays(*coordinates), axis=-1).astype(float)
        listed = points.reshape(-1, self.model.size)
        batches = np.array_split(listed, max(1, min(len(listed), len(listed) * len(self.targets) // BATCH_CELLS)))
        with np.errstate(all="ignore"):
            found = [self._measured(batch) for batch in batches]
        misfits = np.concatenate(found).reshape(points.shape[:-1])
        return misfits + self.penalty.values(*coordinates) if self.penalty else misfits

    def _measured(self, points: Matrix) -> Vector:
        """The misfit at each, without the penalty."""
        return self.measure(self.model.function.values(*points.T[..., None], *self.inputs.T) - self.targets)

    def with_penalty(self, penalty: Function | None) -> "Misfit":
        return type(self)(self.model, self.inputs, self.targets, self.norm, penalty)

    def on_rows(self, rows: NDArray[np.intp]) -> "Misfit":
        """The misfit of these rows alone, with no penalty."""
        return type(self)(self.model, self.inputs[rows], self.targets[rows], self.norm)

    def in_norm(self, norm: str) -> "Misfit":
        return Misfit(self.model, self.inputs, self.targets, norm)

    def subgradient(self, x: Point) -> Vector:
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            weights = NORMS[self.norm].slopes(self.residuals(x), self.targets)
            counting = np.flatnonzero(weights)
            slope = weights[counting] @ self.model.jacobian(x, self.inputs[counting])
        return slope + self.penalty.subgradient(x) if self.penalty else slope

    def hessian(self, x: Point) -> Matrix:
        """For a smooth norm, Gauss and Newton's: without the model's own curvature, or any that is negative."""
        curvatures = NORMS[self.norm].curvatures
        return super().hessian(x) if curvatures is None else self.hessian_with(curvatures, x)

    def hessian_with(self, curvatures: Callable[[Vector, Vector], Vector], x: Point) -> Matrix:
        jacobian = self.jacobian(np.asarray(x, dtype=float))
        hessian = jacobian.T * curvatures(self.residuals(x), self.targets) @ jacobian
        if self.penalty is None:
            return hessian
        values, axes = np.linalg.eigh(np.nan_to_num(self.penalty.hessian(x), posinf=0, neginf=0))
        return hessian + axes * np.maximum(values, 0) @ axes.T

    def full_hessian(self, x: Vector) -> Matrix:
        """For a smooth norm, Newton's. The model's own curvature is found by central differences of J."""
        norm, residuals, jacobian = NORMS[self.norm], self.residuals(x), self.jacobian(x)
        assert norm.curvatures is not None
        hessian = jacobian.T * norm.curvatures(residuals, self.targets) @ jacobian
        if not self.is_linear:
            with np.errstate(all="ignore"):  # a nudge moves the model by a small part of its size
                moves = 1e-6 * (np.ptp(self.targets) + abs(residuals).max()) / abs(jacobian).max(axis=0)
            nudges = np.nan_to_num(moves).clip(1e-10 * abs(x) + 1e-300, 1e-5 * np.where(x, abs(x), 1))
            slopes = norm.slopes(residuals, self.targets)
            bends = [slopes @ (self.jacobian(x + h) - self.jacobian(x - h)) / (2 * h.sum()) for h in np.diag(nudges)]
            hessian = hessian + (bends + np.transpose(bends)) / 2
        return hessian + self.penalty.hessian(x) if self.penalty else hessian

    @cached_property
    def centre(self) -> Vector:
        """A round number among the values of each input that keeps well away from 0; else 0."""
        low, high = self.inputs.min(axis=0), self.inputs.max(axis=0)
        is_far = (low < high) & (np.maximum(low, -high) > high - low)
        unit = 10 ** np.floor(np.log10(np.where(is_far, high - low, 1)))
        return np.where(is_far, np.round((low + high) / 2 / unit) * unit, 0)

    @property
    def is_linear(self) -> bool:
        return self.model.is_linear_in(range(self.model.size))

    @property
    def declared_convex(self) -> bool:
        """Every norm here is convex in the residuals, so it is enough that they are affine in the parameters."""
        return self.is_linear and (self.penalty is None or prove_convex(self.penalty, None))

    @property
    def can_be_written_out(self) -> bool:
        return len(self.targets) * (len(self.model.function.tape.steps) + 4) <= MOST_WRITTEN_STEPS

    @cached_property
    def tape(self) -> Tape:  # type: ignore[override]
        """The misfit as one long formula, for methods that look inside it: for its pieces, say."""
        if not self.can_be_written_out:
            raise InputError(
                f"This method reads the misfit as one formula, and {len(self.targets):,} rows are too many."
            )
        tape = self.model.function.tape
        names = [symbol(name) for name in self.model.function.variables[self.model.size :]]
        whole = tape.steps[tape.result].expression
        fitted = [whole.xreplace(dict(zip(names, map(_exactly, row), strict=True))) for row in self.inputs]
        errors = [operation("add", each, _exactly(-y)) for each, y in zip(fitted, self.targets, strict=True)]
        if self.norm == "max":
            total = operation("max", *errors, *(operation("negate", error) for error in errors))
        elif self.norm == "l1":
            total = operation("add", *(operation("abs", error) for error in errors))
        elif self.norm == "l2":
            total = operation("add", *(operation("power", error, sympy.Integer(2)) for error in errors))
        elif self.norm == "logistic":
            scores = (operation("multiply", _exactly(-y), u) for u, y in zip(fitted, self.targets, strict=True))
            total = operation("add", *(apply("log1p", operation("exp", each)) for each in scores))
        else:
            slopes = -self.targets * class_weights(self.targets)
            shortfalls = (operation("multiply", _exactly(w), error) for w, error in zip(slopes, errors, strict=True))
            total = operation("add", *(operation("max", each, sympy.Integer(0)) for each in shortfalls))
        total = operation("add", total, self.penalty.expression) if self.penalty else total
        return tape_of(total, (*self.variables, *self.constants))


def _exactly(value: float) -> sympy.Expr:
    return sympy.Rational(float(value))
