"""More equations than unknowns. A root is sought by making Σ Fᵢ² least: a fit with a row for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Compromise, Ending, Status, Step
from solvers.common.wording import counted
from solvers.formula import Formula, Function, parse_equation
from solvers.formula.arrays.function import Stack
from solvers.problems.base import Problem, shared_fields
from solvers.problems.constants import scope_of
from solvers.problems.equations import Equations, entries_of
from solvers.problems.experiment import Experiment
from solvers.problems.fitting import Fit
from solvers.problems.obstacles import Obstructed
from solvers.problems.optimization import Optimization
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.problems.starts import usable_start
from solvers.problems.tables.table import Table

KINKS = {"abs", "max", "min", "largest", "floor", "less", "equal", "max_over"}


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
    has_data = False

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
    takes_compromise: bool  # is a least sum of squares an answer, though it is no root?

    @classmethod
    def of(cls, formulas: Sequence[Formula], fields: dict[str, Any], takes_compromise: bool) -> Self:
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
            remarks=() if takes_compromise else (f"{counts} may have no solution. One is sought by least squares.",),
            objective=misfit,
            constraints=(),
            table=Table((), (), rows, misfit.inputs, ()),
            classes=None,
            input_names=("the equation",),
            target_latex="0",
            functions=functions,
            drawn=fields["box"],
            takes_compromise=takes_compromise,
        )

    @property
    def guests(self) -> tuple[str, ...]:
        return ()

    def objection_to(self, method: str) -> str:
        if len(self.functions) <= self.size:
            return "gives no least-squares compromise, which norm asks for"
        return f"cannot take {counted(len(self.functions), 'equation')} in {counted(self.size, 'unknown')}"

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("levenberg-marquardt",)

    @property
    def region(self) -> Box | None:
        return self.drawn

    def row_name(self, place: int) -> str:
        return f"equation {place + 1:,}"

    @property
    def latex(self) -> list[str]:
        return [*(formula.latex for formula in self.formulas), *self.sizes_latex]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if "x" not in (answer := Optimization.answer(self, steps, ending)):
            return answer
        is_root = ending.status is Status.CONVERGED and not isinstance(ending, Compromise)
        return answer | {"residuals": self.residual(answer["x"]), "solutions": [answer["x"]] * is_root}


LEAST_SQUARES = (Fit, Overdetermined)


def build_equations(experiment: Experiment) -> Problem:
    if experiment.get("subject_to"):
        return Obstructed.build(experiment)
    scope = scope_of(experiment)
    formulas = [parse_equation(text, scope) for text in experiment["solve"]]
    if formulas:
        fields = shared_fields(experiment, formulas)
        if "norm" in experiment or sum(formula.size for formula in formulas) > len(fields["variables"]):
            return Overdetermined.of(formulas, fields, "norm" in experiment)
    return Equations.build(experiment)
