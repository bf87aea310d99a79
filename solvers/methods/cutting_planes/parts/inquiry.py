"""Asking about a point: the cut that comes of it, the best value so far, and whether convexity still stands."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from solvers.common.arrays import Vector
from solvers.common.records import Ending
from solvers.core.endings import gap_closed
from solvers.core.method import Task
from solvers.formula import Function
from solvers.methods.cutting_planes.parts.duals import Plan, dual_behind
from solvers.methods.cutting_planes.parts.hypothesis import Hypothesis, NotConvex
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Optimization


@dataclass(frozen=True)
class Answer:
    x: Vector
    value: float
    cut: Cut | None  # of f
    wall: Cut | None  # of the most violated constraint, if x is not feasible
    violated: int  # that constraint's index
    best: float  # the least value at a feasible point, this one included
    start: Vector | None  # in the first answer, the start as it was given
    plan: Plan | None  # if f is a Lagrangian dual, the primal solution that the cut comes from

    @property
    def cuts(self) -> list[Cut]:
        return [cut for cut in (self.cut, self.wall) if cut]


class Inquiry:
    def __init__(self, task: Task[Optimization], parts: Mapping[Function, str] | None = None) -> None:
        self.task, self.problem = task, task.problem
        self.feasible = FeasibleSet(task.problem)
        self.hypothesis = Hypothesis(task.problem, self.feasible, parts or {task.problem.objective: "f"})
        self.start = self.feasible.project(task.problem.start, linear_only=True)
        self.best, self.best_point = math.inf, self.start
        self.refuted: NotConvex | None = None
        self._dual, self._is_first = dual_behind(task.problem), True

    def ask(self, x: Vector, always_cut_f: bool = False) -> Answer:
        """Cut f at a feasible point, and the most violated constraint at any other.

        f is cut at the first point in any case, so that the model has a minimum.
        """
        oracle, objective = self.task.oracle, self.problem.objective
        oracle.check_budget()
        violated, wall = self.feasible.worst_wall(x) or (0, None)
        if wall is None or self._is_first or always_cut_f:
            cut = Cut(x, oracle.value(x), oracle.subgradient(x))
            self.test(objective, cut)
        else:
            cut = None
            oracle.charge("value")
            oracle.charge("gradient")
        value = cut.value if cut else objective.value(x)  # the method does not use it, but the record shows it
        if wall:
            self.test(self.problem.constraints[violated].function, wall)
        elif value < self.best:
            self.best, self.best_point = value, x
        start, self._is_first = self.problem.start if self._is_first else None, False
        plan = self._dual.plan_for(x, -cut.slope) if self._dual and cut else None
        return Answer(x, value, cut, wall, violated, self.best, start, plan)

    def test(self, function: Function, cut: Cut) -> None:
        self.refuted = self.refuted or self.hypothesis.test(function, cut)

    def closed_on(self, bound: float) -> Ending:
        violation = self.problem.violation(self.best_point)
        return gap_closed(self.problem.voice, self.best, bound, self.hypothesis.grounds, violation)
