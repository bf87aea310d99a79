"""A unary function: f(x) = Σ U(aᵢ·x − bᵢ), for a linear model of a table and a loss U of each row's residual."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, number
from solvers.formula import parse_formula
from solvers.formula.function import Point
from solvers.problems.base import Problem
from solvers.problems.experiment import Experiment
from solvers.problems.fitting import Fit
from solvers.problems.optimization import Optimization
from solvers.problems.regression.basis import Basis
from solvers.problems.regression.guess import ordinary_fit
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.problems.regression.norms import NORMS, Norm

RESIDUAL = "r"
MOST_ROWS = 5000
MOST_WRITTEN = 5  # terms of a model that are typeset, so that the loss stays in view
INDEPENDENT = 1e-7  # the terms' least singular value over the largest; the Hessian has its square
SAMPLES = np.geomspace(1e-4, 1e4, 33)  # residuals at which a loss is tried


class Losses(Misfit):
    loss: Model  # of the one residual

    def measure(self, residuals: Matrix) -> Vector:
        return self.loss.function.values(residuals).sum(axis=-1)

    def slopes(self, r: Vector) -> Vector:
        """U′ at each residual."""
        return self.loss.slopes_at(r[:, None])[:, 0]

    def curvatures(self, r: Vector) -> Vector:
        """U″, by central differences of U′."""
        h = 1e-5 * (abs(r) + 0.1 * (np.median(abs(r)) or 1e-3))
        return (self.slopes(r + h) - self.slopes(r - h)) / (2 * h)

    def subgradient(self, x: Point) -> Vector:
        return self.slopes(self.residuals(x)) @ self.jacobian(np.asarray(x, dtype=float))

    def hessian(self, x: Point) -> Matrix:
        A = self.jacobian(np.asarray(x, dtype=float))
        return A.T * self.curvatures(self.residuals(x)) @ A

    @classmethod
    def of(cls, misfit: Misfit, loss: Model) -> Self:
        losses = cls(misfit.model, misfit.inputs, misfit.targets, "loss")
        losses.loss = loss
        return losses

    def on_rows(self, rows: NDArray[np.intp]) -> "Losses":
        return Losses.of(super().on_rows(rows), self.loss)

    def with_penalty(self, penalty: object) -> "Losses":
        return self

    @property
    def of_the_mean(self) -> float:
        return float(np.nan_to_num(self.measure(self.targets.mean() - self.targets), posinf=0)) or 1.0

    @property
    def declared_convex(self) -> bool:
        return False

    @property
    def can_be_written_out(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class Unary(Fit):
    objective: Losses

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        for key in ("norm", "penalty", "subject_to", "box"):
            if key in experiment:
                raise InputError(f"{key} does not go with loss, which is summed over the rows with nothing else.")
        fit = Fit.build(cast(Experiment, {key: value for key, value in experiment.items() if key != "loss"}))
        _check_terms(fit)
        formula = parse_formula(experiment["loss"])
        constants = {name: value for name, value in fit.constants.items() if name != RESIDUAL}
        for name in sorted(set(formula.names) - {RESIDUAL, *constants}):
            raise InputError(
                f"The loss is a formula in the residual r, but it uses {quoted(name)}, which is no constant."
            )
        if RESIDUAL not in formula.names:
            raise InputError("The loss must use the residual r, as in log(1 + r^2).")
        losses = Losses.of(fit.objective, Model(formula.bind([RESIDUAL], constants), 1))
        _check_loss(losses)
        own = {field.name: getattr(fit, field.name) for field in fields(fit)}
        own |= {"objective": losses, "formulas": (*fit.formulas, formula)}
        if not fit.start_is_given:
            own["start"] = ordinary_fit(fit.objective, 0 * fit.start, None)
        return cls(**own)

    @cached_property
    def terms(self) -> Matrix:
        """aᵢ in each row."""
        return self.jacobian(self.start)

    @property
    def norm(self) -> Norm:
        return NORMS["l2"]._replace(title="Your own loss", quantity="total loss")

    @property
    def guests(self) -> tuple[str, ...]:
        return ()

    def objection_to(self, method: str) -> str:
        return "takes no loss"

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("chen-deng-zhang",)

    @property
    def latex(self) -> list[str]:
        model, loss = self.formulas
        fitted = model.latex if self.size <= MOST_WRITTEN else r"\text{model}"
        return [rf"f = \sum U\left({fitted} - {self.target_latex}\right)", f"U(r) = {loss.latex}"]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        return Optimization.answer(self, steps, ending)


def build_fit(experiment: Experiment) -> Problem:
    return (Unary if "loss" in experiment else Fit).build(experiment)


def _check_terms(fit: Fit) -> None:
    if not fit.objective.is_linear:
        raise InputError("With a loss, the model must be linear in its parameters, as a + b*t + c*t^2 is.")
    if (rows := len(fit.objective.targets)) > MOST_ROWS:
        raise InputError(f"With a loss, a table may have {MOST_ROWS:,} rows, and this has {rows:,}.")
    terms = fit.jacobian(fit.start)
    for place in np.flatnonzero(~np.isfinite(terms).all(axis=1) | ~np.isfinite(fit.residual(fit.start))):
        raise InputError(f"The model has no value at {fit.row_name(int(place))}.")
    if Basis(terms).spectrum[-1] < INDEPENDENT:
        raise InputError(
            f"These {counted(rows, 'row')} cannot tell the model's {counted(fit.size, 'term')} apart, so the Hessian "
            f"has no inverse.{fit.centring_advice or ' Drop a term, or add rows.'}"
        )


def _check_loss(losses: Losses) -> None:
    r = np.concatenate([[0], SAMPLES, -SAMPLES])
    values = losses.loss.function.values(r)
    for place in np.flatnonzero(values < -1e-9):
        raise InputError(f"A loss may not be negative, but U({number(r[place])}) = {number(values[place])}.")
    left, right = losses.slopes(np.array([-1e-100, 1e-100]))
    if right - left > 1e-9 * np.nan_to_num(abs(losses.slopes(SAMPLES)), posinf=0).min(initial=1) + 1e-30:
        raise InputError("The loss has a kink at r = 0, and it must be smooth. Round it off, as sqrt(r^2 + 0.01) does.")
