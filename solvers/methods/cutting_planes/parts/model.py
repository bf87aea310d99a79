"""The cutting-plane model: the maximum of the cuts so far. It lies below f, so its minimum is a lower bound."""

import math
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending
from solvers.core.endings import gap_closed, gap_stuck
from solvers.core.method import Task
from solvers.methods.cutting_planes.parts.program import MasterProgram
from solvers.methods.cutting_planes.parts.step import Answer, Record
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.safe_cuts import made_safe
from solvers.problems import Optimization


def tangent(task: Task[Optimization], x: Vector) -> Cut:
    """The cut f(x) + g·(z − x), from one oracle call."""
    return Cut(x, task.oracle.value(x), task.oracle.subgradient(x))


class Model:
    """What a cutting-plane method knows: the feasible set, the newest cuts, and the best feasible point."""

    answer: Answer

    def __init__(self, task: Task[Optimization]) -> None:
        self.task, self.feasible = task, FeasibleSet(task.problem, task.oracle)
        self.start = self.feasible.project(task.problem.start, linear_only=True)
        self.best, self.best_point = math.inf, self.start

    def note(self, cut: Cut | None, feasibility_cut: Cut | None) -> Answer:
        x = next(filter(None, (cut, feasibility_cut))).point
        # With a box there will be a bound, which must allow for the cut's own rounding.
        if cut and self.feasible.box and self.task.oracle.gives_usual_slopes:
            with self.task.oracle.uncounted():
                cut = made_safe(cut, self.task.problem.objective)
        if cut and not feasibility_cut and cut.value < self.best:
            self.best, self.best_point = cut.value, x
        with self.task.oracle.uncounted():  # the method does not use f where it is not feasible; the record shows it
            value = cut.value if cut else self.task.problem.objective.value(x)
        self.answer = Answer(x, value, cut, feasibility_cut, self.best)
        return self.answer

    def is_new(self, x: Vector | None) -> TypeGuard[Vector]:
        """False if the subproblem had no solution, or if rounding has led it back to the last point."""
        return x is not None and not np.array_equal(x, self.answer.x)

    def gap_closed(self, bound: float) -> Ending:
        problem = self.task.problem
        with self.task.oracle.uncounted():
            violations = problem.violations(self.best_point)
        is_real = violations > 1e-6 * problem.allowances  # more than rounding
        return gap_closed(problem.voice, self.best, bound, "", violations[is_real].max(initial=0))

    def gap_stuck(self, bound: float) -> Ending:
        stuck, say = gap_stuck(self.best - bound), self.task.problem.voice
        if not (self.feasible.box and math.isfinite(bound)):
            return stuck
        where = f"If f is {say['convex']}, the {say.optimum} is {say.between(bound, self.best)}."
        return replace(stuck, message=f"{stuck.message} {where}")


class CuttingPlaneModel(Model):
    """It keeps every cut, as a row of a linear program."""

    def __init__(self, task: Task[Optimization]) -> None:
        super().__init__(task)
        self.box = task.problem.bounds
        self.program = MasterProgram(self.box, self.feasible.linear, task.problem.allowances, task.tolerance)
        self.lowest: Vector | None = None
        self._first: Cut | None = None
        self._expected: float | None = None

    @property
    def cuts(self) -> Cuts:
        return self.program.cuts

    @property
    def bound(self) -> float:
        """A point that is feasible only within the allowance can lie below the model's minimum."""
        return min(self.program.bound, self.best)

    def add(self, cut: Cut) -> None:
        """f is cut at the first point even if that is not feasible, so that the model has a minimum."""
        of_f, feasibility_cut = (None, cut) if cut.is_feasibility else (cut, None)
        if self._first:
            self._expected = self.height(cut.point)
        else:
            self._first = of_f = of_f or tangent(self.task, cut.point)
        self.add_rows(self.note(of_f, feasibility_cut))

    def add_rows(self, answer: Answer) -> None:
        for cut in answer.cuts:
            self.program.add(cut)

    def height(self, x: Vector) -> float:
        return self.cuts.model(x)

    def minimise(self) -> tuple[Vector | None, float]:
        """The model's lowest point, or None if the cuts leave no point; and the lower bound."""
        assert self._first is not None
        self.lowest = self.program.minimise(self.best_point, self.best if self.best < math.inf else self._first.value)
        return self.lowest, self.bound

    def record(self) -> Record:
        bound = self.bound if self.lowest is not None or self.best < math.inf else None
        return Record(
            x=self.answer.x, value=self.answer.value, bound=bound, answer=self.answer, expected=self._expected
        )

    def ending(self) -> Ending:
        if self.best - self.bound <= self.task.tolerance:
            return self.gap_closed(self.bound)
        feasibility_cuts = [cut for cut in self.cuts if cut.is_feasibility]
        if self.best == math.inf or (self.lowest is None and self.feasible.contradiction(feasibility_cuts)):
            return self.feasible.no_room(self.cuts)
        return self.gap_stuck(self.bound)
