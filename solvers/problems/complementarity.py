"""Find x ≥ 0 with F(x) ≥ 0 and x·F(x) = 0; or, with a box, solve the variational inequality on it.

Either way each Fᵢ is 0, unless xᵢ is at a bound against which −Fᵢ pushes it: x = P(x − F(x)), where P projects.
With constraints, P projects onto the convex set that they leave of those bounds.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.common.box import Box
from solvers.formula import Formula, name_latex, parse_constraint, parse_formula
from solvers.problems.constants import scope_of
from solvers.problems.equations import Equations, check_names, square_system
from solvers.problems.experiment import Experiment
from solvers.problems.optimization import Restriction, restrictions


@dataclass(frozen=True, kw_only=True)
class Complementarity(Equations):
    constraints: tuple[Restriction, ...] = ()  # they narrow the set that the bounds give
    conditions: tuple[Formula, ...] = ()  # the same, as typed

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        scope = scope_of(experiment)
        formulas = [parse_formula(text, scope) for text in experiment["complementarity"]]
        fields = square_system(experiment, formulas, "function")
        constraints = [part for text in experiment.get("subject_to", []) for part in parse_constraint(text, scope)]
        conditions = tuple(each.formula for each in constraints)
        check_names(conditions, [*fields["variables"], *fields["constants"]], "function F")
        bound = restrictions(constraints, fields["variables"], fields["constants"])
        return cls(**fields, constraints=bound, conditions=conditions)

    @property
    def bounds(self) -> Box:
        return self.box or Box(np.zeros(self.size), np.full(self.size, np.inf))

    @property
    def latex(self) -> list[str]:
        if self.constraints:
            names, floor = self.arguments_latex, [rf"{self.arguments_latex} \ge 0"] * (self.box is None)
            field = f"F({names}) = ({', '.join(each.latex for each in self.formulas)})"
            return [field, *dict.fromkeys(each.latex for each in self.conditions), *floor, *self.sizes_latex]
        if self.box is None and len(self.formulas) < self.size:
            stacked = ", ".join(formula.latex for formula in self.formulas)
            sides = [f"({each})" if self.formulas[1:] else each for each in (self.arguments_latex, stacked)]
            return [rf"0 \le {sides[0]} \perp {sides[1]} \ge 0", *self.sizes_latex]
        if self.box is None:
            pairs = zip(map(name_latex, self.variables), self.formulas, strict=True)
            return [rf"0 \le {name} \perp {formula.latex} \ge 0" for name, formula in pairs]
        return [*(f"F_{{{i}}} = {each.latex}" for i, each in enumerate(self.formulas, start=1)), *self.sizes_latex]
