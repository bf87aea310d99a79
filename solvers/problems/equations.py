"""Solve F(x) = 0, with as many equations as unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Step
from solvers.common.wording import counted
from solvers.formula import Formula, Function, parse_equation
from solvers.formula.arrays.function import Stack
from solvers.formula.intervals import enclose
from solvers.problems.base import Problem, shared_fields, unknowns_listed
from solvers.problems.constants import scope_of
from solvers.problems.experiment import Experiment
from solvers.problems.scale import Scale, measure
from solvers.problems.starts import usable_start


@dataclass(frozen=True, kw_only=True)
class Equations(Problem):
    functions: tuple[Function, ...]

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        scope = scope_of(experiment)
        formulas = [parse_equation(text, scope) for text in experiment["solve"]]
        problem = cls(**square_system(experiment, formulas, "equation"))
        if problem.start_is_given:
            return problem
        return replace(problem, start=usable_start(problem.start, problem.box, problem._can_start_at))

    def _can_start_at(self, x: Vector) -> bool:
        """Is it a root, or is there one Newton step from it?"""
        if not (residual := self.residual(x)).any():
            return True
        if not np.isfinite(residual).all() or not np.isfinite(jacobian := self.jacobian(x)).all():
            return False
        is_smooth = all(enclose(function, x[None], x[None]).smooth[0] for function in self.functions)
        return is_smooth and np.linalg.slogdet(jacobian).sign != 0

    @cached_property
    def scale(self) -> Scale:
        return measure(self.start, self.box, None, self.functions)

    @cached_property
    def stack(self) -> Stack:
        return Stack(self.functions)

    def residual(self, x: Vector) -> Vector:
        return self.stack.values(x)

    def jacobian(self, x: Vector) -> Matrix:
        return self.stack.jacobian(x)

    @property
    def latex(self) -> list[str]:
        return [*(formula.latex for formula in self.formulas), *self.sizes_latex]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        return answer_from(steps)


def square_system(experiment: Experiment, formulas: Sequence[Formula], noun: str) -> dict[str, Any]:
    """The fields of `Equations`, once it is seen that there is one formula for each unknown."""
    if not formulas:
        raise InputError(f"There is no {noun} to solve. Type one, such as x^2 - 2.")
    fields = shared_fields(experiment, formulas)
    variables, count = fields["variables"], sum(formula.size for formula in formulas)
    if count != len(variables):
        mend = "Add one, or make a name a constant" if count < len(variables) else "Remove one"
        raise InputError(
            f"{counted(count, noun)} cannot determine {unknowns_listed(variables, formulas[0].scope)}: "
            f"the numbers must match. {mend}."
        )
    return fields | {"functions": entries_of(formulas, variables, fields["constants"])}


def check_names(conditions: Sequence[Formula], known: Sequence[str], noun: str) -> None:
    """A constraint cannot bring in an unknown of its own."""
    for each in conditions:
        arrays = (*each.scope.vectors, *each.scope.arrays) if each.scope else ()
        for name in (name for name in each.names if name not in (*known, *arrays)):
            raise InputError(f"A constraint uses {quoted(name)}, which has no {noun}. Add one, or make it a constant.")


def entries_of(formulas: Sequence[Formula], names: Sequence[str], constants: dict[str, float]) -> tuple[Function, ...]:
    return tuple(function for formula in formulas for function in formula.bind_entries(names, constants))


@dataclass(frozen=True, kw_only=True)
class SolvingStep(Step):
    """A step of a method that may go on after it has an answer, to find more."""

    fills_jumps: ClassVar[bool] = False  # at a jump, may F take any value between its two sides?
    solutions: tuple[Vector, ...] = ()  # those first found in this step
    is_answer: bool = True  # may the result report this step's point as its x?


def answer_from(steps: Sequence[Step]) -> dict[str, Any]:
    answers = [step for step in steps if not isinstance(step, SolvingStep) or step.is_answer]
    solutions = [found for step in steps if isinstance(step, SolvingStep) for found in step.solutions]
    answer: dict[str, Any] = {
        "solutions": sorted(solutions, key=lambda x: [float(f"{entry:.9g}") for entry in x]),
        "special_points": [point for step in steps for point in step.special_points()],
    }
    for last in answers[-1:]:
        answer |= {"x": last.x, "value": last.value}
        answer |= {key: value for key, value in last.report().items() if key == "x_imag"}
    return answer | {key: value for last in steps[-1:] for key, value in last.report().items() if key == "roots"}
