"""More equations than unknowns. As a rule they cannot all hold, so Σ Fᵢ² is made least: a fit with a row for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import counted
from solvers.formula import Formula, Function, parse_equation
from solvers.formula.arrays.function import Stack
from solvers.problems.base import Problem, shared_fields
from solvers.problems.constants import scope_of
from solvers.problems.equations import Equations, entries_of
from solvers.problems.experiment import Experiment
from solvers.problems.fitting import Fit
from solvers.problems.optimization import Optimization
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.problems.starts import usable_start
from solvers.problems.tables.table import Table

KINKS = {"abs", "max", "min", "largest", "floor", "less", "equal", "max_over"}
HOLDS = 1e-9  # a residual that counts as 0, as a share of its terms


@dataclass(frozen=True)
class System(Model):
    """Its one input is the number of an equation."""

    functions: tuple[Function, ...]

    @cached_property
    def stack(self) -> Stack:
        return Stack(self.functions)

    def values(self, x: Vector, inputs: Matrix) -> Vector:
        return self.stack.values(x)[inputs[:, 0].astype(int)]

    def jacobian(self, x: Vector, inputs: Matrix) -> Matrix:
        return self.stack.jacobian(x)[inputs[:, 0].astype(int)]

    @property
    def cost(self) -> int:
        return sum(each.cost for each in self.functions)

    @cached_property
    def _is_affine(self) -> bool:
        return all(each.affine() is not None for each in self.functions)

    def is_linear_in(self, parameters: Sequence[int]) -> bool:
        return self._is_affine

    @cached_property
    def has_kinks(self) -> bool:
        return any(KINKS & each.kinds for each in self.functions)


class SumOfSquares(Misfit):
    model: System
    start: Vector

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            return np.sum([each.values(*coordinates) ** 2 for each in self.model.functions], axis=0)

    @property
    def of_the_mean(self) -> float:
        """There is no data to give a scale, so the start does."""
        return self.value(self.start) or 1.0

    @property
    def can_be_written_out(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class Overdetermined(Fit):
    functions: tuple[Function, ...]
    drawn: Box | None  # as for any equations, the box is only the region that is drawn

    @classmethod
    def of(cls, formulas: Sequence[Formula], fields: dict[str, Any]) -> Self:
        functions, size = entries_of(formulas, fields["variables"], fields["constants"]), len(fields["variables"])
        rows = np.arange(len(functions))
        misfit = SumOfSquares(
            System(functions[0], size, functions), rows[:, None].astype(float), np.zeros(len(rows)), "l2"
        )
        misfit.start = fields["start"]
        if not fields["start_is_given"]:
            misfit.start = usable_start(misfit.start, fields["box"], lambda x: bool(np.isfinite(misfit.value(x))))
        counts = f"{counted(len(rows), 'equation')} in {counted(size, 'unknown')}"
        own: dict[str, Any] = {**fields, "box": None, "start": misfit.start}
        return cls(
            **own,
            remarks=(f"{counts} may have no solution, so the sum of their squared residuals is made least.",),
            objective=misfit,
            constraints=(),
            table=Table((), (), rows, misfit.inputs, ()),
            classes=None,
            input_names=("the equation",),
            target_latex="0",
            functions=functions,
            drawn=fields["box"],
        )

    @property
    def guests(self) -> tuple[str, ...]:
        return ()

    def objection_to(self, method: str) -> str:
        return f"cannot take {counted(len(self.functions), 'equation')} in {counted(self.size, 'unknown')}"

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("levenberg-marquardt",)

    @property
    def region(self) -> Box | None:
        return self.drawn

    def row_name(self, place: int) -> str:
        return f"equation {place + 1:,}"

    def all_hold_at(self, x: Vector) -> bool:
        with np.errstate(all="ignore"):
            terms = abs(self.jacobian(x)) @ np.maximum(abs(x), 1e-3 * self.scale.short_lengths)
            return bool((abs(self.residual(x)) <= HOLDS * np.nan_to_num(terms, posinf=0)).all())

    def meaning_of(self, x: Vector) -> str:
        if self.all_hold_at(x):
            return " Every equation holds."
        return " This is a least-squares solution, not a root: the equations do not all hold here."

    @property
    def latex(self) -> list[str]:
        return [*(formula.latex for formula in self.formulas), *self.sizes_latex]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if "x" not in (answer := Optimization.answer(self, steps, ending)):
            return answer
        is_root = ending.status is Status.CONVERGED and self.all_hold_at(answer["x"])
        return answer | {"residuals": self.residual(answer["x"]), "solutions": [answer["x"]] * is_root}


LEAST_SQUARES = (Fit, Overdetermined)


def build_equations(experiment: Experiment) -> Problem:
    scope = scope_of(experiment)
    formulas = [parse_equation(text, scope) for text in experiment["solve"]]
    if formulas and "subject_to" not in experiment:
        fields = shared_fields(experiment, formulas)
        if sum(formula.size for formula in formulas) > len(fields["variables"]):
            return Overdetermined.of(formulas, fields)
    return Equations.build(experiment)
