"""Choose a model's parameters so that it fits the rows of a table, or parts their two classes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import Voice
from solvers.problems.experiment import Experiment
from solvers.problems.optimization import Optimization
from solvers.problems.regression.basis import standard_errors
from solvers.problems.regression.guess import is_in_narrow_valley
from solvers.problems.regression.guests import for_constraints, guests_of, objection_to_guest
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import NORMS, OF_SQUARES, Norm
from solvers.problems.regression.statement import fit_fields
from solvers.problems.scale import Scale, measure
from solvers.problems.tables.table import Table

SCALE_ROWS = 2000


@dataclass(frozen=True, kw_only=True)
class Fit(Optimization):
    """The objective is the misfit, and the unknowns are the parameters."""

    objective: Misfit
    table: Table  # the inputs, then the target
    classes: tuple[str, str] | None  # when separating: those where the model should be negative, and positive
    input_names: tuple[str, ...]  # as the model spells them
    target_latex: str

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        problem = cls(**fit_fields(experiment))
        problem.check_start()
        return problem

    def residual(self, x: Vector) -> Vector:
        return self.objective.residuals(x)

    def jacobian(self, x: Vector) -> Matrix:
        return self.objective.jacobian(x)

    def hessian(self, x: Vector) -> Matrix:
        return self.objective.full_hessian(x)

    @cached_property
    def scale(self) -> Scale:
        """From a sample of the rows, so that a long table does not take seconds."""
        sample = self.objective.on_rows(self.objective.sample(SCALE_ROWS))
        sides = [each.function for each in self.constraints]
        scale = measure(self.start, self.box, sample.with_penalty(self.objective.penalty), sides)
        if not sides:
            return scale
        with np.errstate(all="ignore"):  # the data may show that a parameter is far smaller than its start suggests
            moves = np.fmin(np.ptp(sample.targets) / abs(sample.jacobian(self.start)).max(axis=0), scale.lengths)
            changes = [float(abs(each.subgradient(self.start)) @ moves) for each in sides]
        sizes = (change if 0 < change < size else size for change, size in zip(changes, scale.functions, strict=True))
        return replace(scale, functions=tuple(sizes))

    @cached_property
    def faces(self) -> tuple[Matrix, Vector]:
        """The linear constraints, as A·θ ≤ b. An equation gives two rows."""
        rows = [
            sign * np.append(*affine)
            for function, equality in self.constraints
            if (affine := function.affine())
            for sign in (1, -1)[: 1 + equality]
        ]
        table = np.reshape(rows, (-1, self.size + 1))
        return table[:, :-1], -table[:, -1]

    @property
    def norm(self) -> Norm:
        norm = NORMS[self.objective.norm]
        return norm._replace(quantity=f"{norm.quantity} + penalty") if self.objective.penalty else norm

    @property
    def guests(self) -> tuple[str, ...]:
        return guests_of(self.objective, bool(self.constraints))

    def objection_to(self, method: str) -> str:
        return objection_to_guest(method, self.objective, bool(self.constraints)) or super().objection_to(method)

    @property
    def preferred(self) -> tuple[str, ...]:
        if self.constraints:
            return for_constraints(self.objective, self.constraints, self.box)
        if self.objective.penalty or self.objective.norm == "logistic":
            return ("proximal-newton", "proximal-bundle" if self.objective.declared_convex else "r-algorithm")
        return ("variable-projection",) * self.has_narrow_valley + ("levenberg-marquardt", "sequential-lp")

    @cached_property
    def has_narrow_valley(self) -> bool:
        return (
            self.box is None and self.objective.norm != "orthogonal" and is_in_narrow_valley(self.objective, self.start)
        )

    @property
    def centring_advice(self) -> str:
        """A sentence, if an input keeps well away from 0."""
        swaps = [
            f"({name} {'−' if centre > 0 else '+'} {abs(centre):.15g}) in place of {name}"
            for name, centre in zip(self.input_names, self.objective.centre, strict=True)
            if centre
        ]
        return f" Write {' and '.join(swaps[:3])}." if swaps else ""

    @property
    def region(self) -> Box | None:
        """What a picture of the parameters shows, if the user has said."""
        return self.box

    def row_name(self, place: int) -> str:
        return f"row {self.table.rows[place] + 1:,}"

    @property
    def voice(self) -> Voice:
        return Voice(parameters=self.variables)

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = super().answer(steps, ending)
        if squares_only(self) or "x" not in answer:
            return answer
        x, errors = answer["x"], np.full(self.size, np.nan)
        if ending.status is Status.CONVERGED:
            is_free = (self.box.low < x) & (x < self.box.high) if self.box else np.ones(self.size, bool)
            with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):  # there may be no finite slope
                errors = standard_errors(self.objective, x, is_free)
        return answer | {"standard_errors": errors}

    @property
    def latex(self) -> list[str]:
        before, _, after = (part.replace("Y", self.target_latex) for part in self.norm.latex.partition("M"))
        misfit = f"{before}{self.formulas[0].latex}{after}"
        others = [formula.latex for formula in self.formulas[1:]]
        if self.objective.penalty is None:
            return [misfit, *dict.fromkeys(others)]
        lines = [f"{misfit} + {others[0]}"] if misfit.startswith("f =") else [misfit, rf"\text{{penalty }} {others[0]}"]
        return [*lines, *dict.fromkeys(others[1:])]


def a_sum_of_squares(problem: Fit) -> str | None:
    is_plain = problem.objective.norm in OF_SQUARES and problem.objective.penalty is None
    return None if is_plain else f"needs a sum of squares, not the {problem.norm.quantity}"


def squares_only(problem: Fit) -> str | None:
    return a_sum_of_squares(problem) or ("takes no constraints other than the box" if problem.constraints else None)
