"""Find x ≥ 0 with F(x) ≥ 0 and x·F(x) = 0; or, with a box, solve the variational inequality on it.

Either way each Fᵢ is 0, unless xᵢ is at a bound against which −Fᵢ pushes it: x = P(x − F(x)), where P projects.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.common.box import Box
from solvers.formula import name_latex, parse_formula
from solvers.problems.constants import scope_of
from solvers.problems.equations import Equations, square_system
from solvers.problems.experiment import Experiment


@dataclass(frozen=True, kw_only=True)
class Complementarity(Equations):
    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        scope = scope_of(experiment)
        formulas = [parse_formula(text, scope) for text in experiment["complementarity"]]
        return cls(**square_system(experiment, formulas, "function"))

    @property
    def bounds(self) -> Box:
        return self.box or Box(np.zeros(self.size), np.full(self.size, np.inf))

    @property
    def latex(self) -> list[str]:
        if self.box is None and len(self.formulas) < self.size:
            stacked = ", ".join(formula.latex for formula in self.formulas)
            sides = [f"({each})" if self.formulas[1:] else each for each in (self.arguments_latex, stacked)]
            return [rf"0 \le {sides[0]} \perp {sides[1]} \ge 0", *self.sizes_latex]
        if self.box is None:
            pairs = zip(map(name_latex, self.variables), self.formulas, strict=True)
            return [rf"0 \le {name} \perp {formula.latex} \ge 0" for name, formula in pairs]
        return [*(f"F_{{{i}}} = {each.latex}" for i, each in enumerate(self.formulas, start=1)), *self.sizes_latex]
