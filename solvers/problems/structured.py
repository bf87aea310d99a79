"""Problems that one object states, such as a network, in place of formulas with a box and a start.

docs/adding-a-method.md lists the tables in which a new kind is entered.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Step
from solvers.formula import Formula
from solvers.problems.base import Problem, best_and_bound
from solvers.problems.scale import Scale


@dataclass(frozen=True, kw_only=True)
class Structured(Problem):
    """A step's `x` is a plan, with an entry for each of `variables`. Its value is infinite unless that is feasible."""

    IS_YES_OR_NO: ClassVar[bool] = False  # then any plan settles it, and so does a proof that there is none

    formulas: tuple[Formula, ...] = ()
    constants: dict[str, float] = field(default_factory=dict)
    box: Box | None = None
    start: Vector = field(default_factory=lambda: np.empty(0))
    start_is_given: bool = False

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        raise NotImplementedError

    @classmethod
    def described(cls, stated: Any) -> str:
        """In a few words, for a list."""
        raise NotImplementedError

    @property
    def typical_value(self) -> float:
        """Of a plan, roughly. If it is below 1, default tolerances shrink with it."""
        return 1.0

    @cached_property
    def scale(self) -> Scale:
        return Scale(np.ones(1), self.typical_value if 0 < self.typical_value < math.inf else 1.0)

    def best_of(self, steps: Sequence[Step]) -> Step | None:
        """Of equally good plans, the last."""
        return min((step for step in steps[::-1] if math.isfinite(step.value)), key=lambda s: s.value, default=None)

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        has_bound = steps and ending.claims_stand and math.isfinite(steps[-1].bound or 0)
        return best_and_bound(self.sense, self.best_of(steps), steps[-1] if has_bound else None)
