"""What Kelley's method, the centre methods and the level method share: all but the choice of the next point."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.core.endings import gap_stuck
from solvers.core.method import Task
from solvers.formula import Function
from solvers.methods.cutting_planes.parts.inquiry import Answer, Inquiry
from solvers.methods.cutting_planes.parts.model import Model
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.problems import Optimization

AnyCutStep = TypeVar("AnyCutStep", bound=CutStep)


class Search(Inquiry):
    answer: Answer

    def __init__(self, task: Task[Optimization], parts: Mapping[Function, str] | None = None) -> None:
        super().__init__(task, parts)
        self.box = task.problem.bounds
        self.model = Model(self.box, self.feasible.linear)
        self.lowest: Vector | None = None  # the model's lowest point
        self._expected: float | None = None
        self._ceiling = -math.inf  # stands in for the best value until a point is feasible

    @property
    def bound(self) -> float:
        """A point that is feasible only within the tolerance can lie below the model's minimum."""
        return min(self.model.bound, self.best)

    def cut_at(self, x: Vector) -> None:
        """Ask about x, add its cut, and find the model's lowest point, which gives the bound."""
        self.answer = self.ask(x)
        self._expected = self.height(x) if self.answer.start is None else None
        self._ceiling = max(self._ceiling, self.answer.cut.value if self.answer.cut else -math.inf)
        self.lowest = None if self.refuted else self.extend_model()

    def height(self, x: Vector) -> float:
        return self.model.cuts.model(x)

    def extend_model(self) -> Vector | None:
        for cut in self.answer.cuts:
            self.model.add(cut)
        return self.solve_model()

    def solve_model(self) -> Vector | None:
        return self.model.minimise(self.best_point, self.best if self.best < math.inf else self._ceiling)

    @property
    def is_over(self) -> bool:
        return self.lowest is None or self.best - self.bound <= self.task.tolerance

    def can_go_to(self, x: Vector | None) -> bool:
        return x is not None and not self.is_over and not np.array_equal(x, self.answer.x)

    def ending(self) -> Ending:
        if refuted := self.refuted or self.hypothesis.test_on_sample(self.box):
            return refuted
        if self.best - self.bound <= self.task.tolerance:
            return self.closed_on(self.bound)
        if self.best == math.inf:
            return self.feasible.no_room(self.model.cuts)
        if self.lowest is None and self.feasible.no_room(self.model.cuts).status is Status.INFEASIBLE:
            message = "The best point is feasible within the allowance, but the cuts leave no point that is exactly so."
            return Ending(Status.STALLED, f"{message} Loosen a constraint.")
        return gap_stuck(self.best - self.bound)

    def step(self, kind: type[AnyCutStep], **own: Any) -> AnyCutStep:
        """The record of the last cut, with the method's own fields."""
        answer, has_bound = self.answer, not self.refuted and (self.lowest is not None or self.best < math.inf)
        bound, proved = self.bound if has_bound else None, self.hypothesis.proved
        return kind(
            x=answer.x, value=answer.value, bound=bound, proved=proved, answer=answer, expected=self._expected, **own
        )
