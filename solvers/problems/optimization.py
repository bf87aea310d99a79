"""Minimise or maximise a function. To maximise f, methods are given −f."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.common.wording import number
from solvers.formula import Constraint, Formula, Function, parse_constraint
from solvers.formula.arrays.function import Stack
from solvers.formula.expression import operation
from solvers.formula.formula import parse_objective
from solvers.formula.limits import MAX_CONDITIONS
from solvers.problems.base import Problem, best_and_bound, shared_fields
from solvers.problems.constants import scope_of
from solvers.problems.experiment import Experiment
from solvers.problems.scale import Scale, measure
from solvers.problems.starts import usable_start
from solvers.problems.whole import whole_latex, whole_places

FEASIBLE_WITHIN = 1e-6
WHOLE_WITHIN = 1e-9


class Restriction(NamedTuple):
    """A constraint, ready to evaluate: function ≤ 0, or function = 0."""

    function: Function
    equality: bool

    def violation(self, x: Vector) -> float:
        value = self.function.value(x)
        return abs(value) if self.equality else value


def restrictions(
    constraints: Sequence[Constraint], variables: Sequence[str], constants: dict[str, float]
) -> tuple[Restriction, ...]:
    """One for each entry."""
    if (count := sum(each.formula.size for each in constraints)) > MAX_CONDITIONS:
        raise InputError(f"The constraints have {count:,} entries in all; the limit is {MAX_CONDITIONS:,}.")
    return tuple(
        Restriction(function, each.equality)
        for each in constraints
        for function in each.formula.bind_entries(variables, constants)
    )


@dataclass(frozen=True, kw_only=True)
class Constrained(Problem):
    constraints: tuple[Restriction, ...]

    @cached_property
    def scale(self) -> Scale:
        return measure(self.start, self.box, None, [each.function for each in self.constraints])

    @cached_property
    def allowances(self) -> Vector:
        """The violation of each constraint that still counts as feasible: less for one in small units."""
        sizes = np.array(self.scale.functions if self.constraints else ())
        return FEASIBLE_WITHIN * np.where(sizes < 0.1, 10 ** np.floor(np.log10(sizes)), 1.0)

    def violations(self, x: Vector) -> Vector:
        """Below 0 where a constraint has room, and +∞ where it has no value."""
        functions, are_equalities = self._sides
        values = functions.values(x)
        return np.where(np.isnan(values), math.inf, np.where(are_equalities, abs(values), values))

    @cached_property
    def _sides(self) -> tuple[Stack, NDArray[np.bool_]]:
        are_equalities = np.array([each.equality for each in self.constraints], dtype=bool)
        return Stack([each.function for each in self.constraints]), are_equalities

    def violation(self, x: Vector) -> float:
        return float(self.violations(x).max(initial=-math.inf))

    def is_in_box(self, x: Vector) -> bool:
        if self.box is None or (inside := self.box.project(x)).tolist() == x.tolist():
            return True
        return bool((abs(x - inside) <= self._box_allowance).all())

    @cached_property
    def _box_allowance(self) -> Vector:
        return FEASIBLE_WITHIN * np.minimum(self.box.widths if self.box else 1.0, 1.0)

    @cached_property
    def must_be_whole(self) -> NDArray[np.bool_]:
        """For each unknown."""
        return np.isin(np.arange(self.size), self.integer)

    def rounded(self, x: Vector) -> Vector:
        """With each whole unknown at the nearest whole number that the box holds."""
        if not self.integer:
            return x
        nearest = np.round(x).clip(np.ceil(self.box.low), np.floor(self.box.high)) if self.box else np.round(x)
        return np.where(self.must_be_whole, nearest + 0.0, x)

    def is_whole(self, x: Vector) -> bool:
        return not self.integer or bool((abs(x - self.rounded(x)) <= WHOLE_WITHIN).all())

    def is_feasible(self, x: Vector) -> bool:
        is_placed = self.is_in_box(x) and self.is_whole(x)
        return is_placed and (not self.constraints or bool((self.violations(x) <= self.allowances).all()))


@dataclass(frozen=True, kw_only=True)
class Optimization(Constrained):
    objective: Function
    origins: tuple[tuple[int, str], ...] = ()  # of each constraint: its number in subject_to, from 1, and that text

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        maximize = "maximize" in experiment
        scope = scope_of(experiment)
        formula = parse_objective(experiment["maximize"] if maximize else experiment["minimize"], scope)
        typed = enumerate(experiment.get("subject_to", []), start=1)
        parts = [((place, text), part) for place, text in typed for part in parse_constraint(text, scope)]
        constraints = [part for _, part in parts]
        fields = shared_fields(experiment, [formula, *(constraint.formula for constraint in constraints)])
        names = fields["variables"], fields["constants"]
        problem = cls(
            **fields,
            sense=-1 if maximize else 1,
            objective=(_negated(formula) if maximize else formula).bind(*names),
            constraints=restrictions(constraints, *names),
            origins=tuple(origin for origin, part in parts for _ in range(part.formula.size)),
        )
        problem = replace(problem, integer=whole_places(experiment.get("integer", []), problem))
        problem.check_start()
        if problem.start_is_given:
            return problem
        return replace(problem, start=usable_start(problem.start, problem.box, problem._has_values_at))

    def _has_values_at(self, x: Vector) -> bool:
        functions = (self.objective, *(constraint.function for constraint in self.constraints))
        return all(math.isfinite(function.value(x)) for function in functions)

    def hessian(self, x: Vector) -> Matrix:
        return self.objective.hessian(x)

    def check_start(self) -> None:
        if self.box is None:
            return
        for name, x, low, high in zip(self.variables, self.start, self.box.low, self.box.high, strict=True):
            if not low <= x <= high:
                side = f"[{number(low)}, {number(high)}]"
                raise InputError(f"The start is outside the box: {name} = {number(x)} is not in {side}.")

    @property
    def bounds(self) -> Box:
        """The box, for a method that has declared that it needs one."""
        assert self.box is not None
        return self.box

    @cached_property
    def scale(self) -> Scale:
        return measure(self.start, self.box, self.objective, [each.function for each in self.constraints])

    @property
    def latex(self) -> list[str]:
        objective, *constraints = self.formulas
        conditions = dict.fromkeys(each.latex for each in constraints)
        return [f"f({self.arguments_latex}) = {objective.latex}", *conditions, *self.sizes_latex, *whole_latex(self)]

    def best_of(self, steps: Sequence[Step]) -> Step | None:
        # Of values that rounding makes equal, the last is the one that a method has tested.
        by_value = sorted((step for step in steps[::-1] if not math.isnan(step.value)), key=lambda step: step.value)
        return next((step for step in by_value if self.is_feasible(step.x)), None)

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        return best_and_bound(self.sense, self.best_of(steps), steps[-1] if steps and ending.claims_stand else None)


def _negated(formula: Formula) -> Formula:
    return replace(formula, expression=operation("negate", formula.expression))
