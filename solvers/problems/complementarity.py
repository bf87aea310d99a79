"""Find x ≥ 0 with F(x) ≥ 0 and x·F(x) = 0; or, with a box, solve the variational inequality on it.

Either way each Fᵢ is 0, unless xᵢ is at a bound against which −Fᵢ pushes it: x = P(x − F(x)), where P projects.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.common.box import Box
from solvers.formula import name_latex, parse_formula
from solvers.problems.equations import Equations, square_system
from solvers.problems.experiment import Experiment


@dataclass(frozen=True, kw_only=True)
class Complementarity(Equations):
    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        return cls(**square_system(experiment, list(map(parse_formula, experiment["complementarity"])), "function"))

    @property
    def bounds(self) -> Box:
        return self.box or Box(np.zeros(self.size), np.full(self.size, np.inf))

    @property
    def latex(self) -> list[str]:
        if self.box is None:
            pairs = zip(map(name_latex, self.variables), self.formulas, strict=True)
            return [rf"0 \le {name} \perp {formula.latex} \ge 0" for name, formula in pairs]
        return [f"F_{{{i}}} = {formula.latex}" for i, formula in enumerate(self.formulas, start=1)]
