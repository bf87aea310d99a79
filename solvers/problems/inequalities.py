"""Find a point that satisfies some inequalities."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.formula import parse_constraint
from solvers.problems.base import shared_fields
from solvers.problems.constants import scope_of
from solvers.problems.experiment import Experiment
from solvers.problems.optimization import Constrained, restrictions


@dataclass(frozen=True, kw_only=True)
class Inequalities(Constrained):
    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        if "subject_to" in experiment:
            raise InputError("subject_to goes with minimize or maximize. List every inequality in satisfy.")
        scope = scope_of(experiment)
        parts = [part for text in experiment["satisfy"] for part in parse_constraint(text, scope)]
        if not parts:
            raise InputError("There is no inequality to satisfy. Type one, such as x + y <= 1.")
        fields = shared_fields(experiment, [part.formula for part in parts])
        return cls(**fields, constraints=restrictions(parts, fields["variables"], fields["constants"]))

    @property
    def latex(self) -> list[str]:
        return [*dict.fromkeys(formula.latex for formula in self.formulas), *self.sizes_latex]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        """The value is the largest violation."""
        return {"x": steps[-1].x, "value": steps[-1].value} if steps else {}
