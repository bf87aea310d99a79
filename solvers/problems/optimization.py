"""Minimise or maximise a function. To maximise f, methods are given −f."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import number
from solvers.formula import Formula, Function, name_latex, parse_constraint, parse_formula
from solvers.formula.expression import operation
from solvers.problems.base import Problem, shared_fields
from solvers.problems.experiment import Experiment
from solvers.problems.starts import usable_start

FEASIBLE_WITHIN = 1e-6


class Restriction(NamedTuple):
    """A constraint, ready to evaluate: function ≤ 0, or function = 0."""

    function: Function
    equality: bool

    def violation(self, x: Vector) -> float:
        value = self.function.value(x)
        return abs(value) if self.equality else value


@dataclass(frozen=True, kw_only=True)
class Optimization(Problem):
    objective: Function
    constraints: tuple[Restriction, ...]

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        maximize = "maximize" in experiment
        formula = parse_formula(experiment["maximize"] if maximize else experiment["minimize"])
        constraints = [part for text in experiment.get("subject_to", []) for part in parse_constraint(text)]
        fields = shared_fields(experiment, [formula, *(constraint.formula for constraint in constraints)])
        names = fields["variables"], fields["constants"]
        problem = cls(
            **fields,
            sense=-1 if maximize else 1,
            objective=(_negated(formula) if maximize else formula).bind(*names),
            constraints=tuple(Restriction(each.formula.bind(*names), each.equality) for each in constraints),
        )
        problem._check_start()
        if problem.start_is_given:
            return problem
        return replace(problem, start=usable_start(problem.start, problem.box, problem._has_values_at))

    def _has_values_at(self, x: Vector) -> bool:
        functions = (self.objective, *(constraint.function for constraint in self.constraints))
        return all(math.isfinite(function.value(x)) for function in functions)

    def _check_start(self) -> None:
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

    def violation(self, x: Vector) -> float:
        """The largest: below 0 where every constraint has room, and +∞ where one has no value."""
        violations = [constraint.violation(x) for constraint in self.constraints]
        return math.inf if any(map(math.isnan, violations)) else max(violations, default=-math.inf)

    def is_feasible(self, x: Vector) -> bool:
        return self.violation(x) <= FEASIBLE_WITHIN

    @property
    def latex(self) -> list[str]:
        objective, *constraints = self.formulas
        arguments = ", ".join(map(name_latex, self.variables))
        return [f"f({arguments}) = {objective.latex}", *dict.fromkeys(each.latex for each in constraints)]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        # Of values that rounding makes equal, the last is the one that a method has tested.
        by_value = sorted((step for step in steps[::-1] if not math.isnan(step.value)), key=lambda step: step.value)
        best = next((step for step in by_value if self.is_feasible(step.x)), None)
        answer: dict[str, Any] = {} if best is None else {"x": best.x, "value": self.sense * best.value}
        # Any other ending shows that the hypothesis behind the bound is false, or that there is nothing to bound.
        bound_stands = ending.status in (Status.CONVERGED, Status.BUDGET, Status.STALLED)
        if steps and bound_stands and (bound := steps[-1].bound) is not None:
            answer |= {"bound": self.sense * bound, "bound_kind": "proved" if steps[-1].proved else "assumed"}
        return answer


def _negated(formula: Formula) -> Formula:
    return replace(formula, expression=operation("negate", formula.expression))
