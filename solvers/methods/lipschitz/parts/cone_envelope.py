"""The outer approximation ψ(x) = max of f(xᵢ) − K·‖x − xᵢ‖∞ over the points that are kept, less any slack ε."""

from collections.abc import Iterable

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Halt
from solvers.core.method import Task
from solvers.methods.lipschitz.parts.linear import NOTHING_FEASIBLE, HalfSpaces, PlaneProgram, is_feasible
from solvers.methods.lipschitz.parts.pyramids import Pyramids, axis_directions
from solvers.methods.lipschitz.parts.records import Point
from solvers.problems import Optimization


def feasible_start(problem: Optimization) -> Vector:
    """The start, or the feasible point that is nearest to it."""
    start, box, half_spaces = problem.start, problem.bounds, HalfSpaces.of(problem)
    if half_spaces.hold(start):
        return start
    directions = axis_directions(len(start))
    nearest = PlaneProgram(directions, box, half_spaces).lowest(directions @ (box.centre - start), 1.0, box)
    if nearest.value == np.inf:
        raise Halt(NOTHING_FEASIBLE)
    return nearest.x


class ConeEnvelope:
    def __init__(self, task: Task[Optimization], slope: float, epsilon: float, is_global: bool = True) -> None:
        self._epsilon = epsilon
        self._task, self._problem, self._is_global = task, task.problem, is_global
        self.best = Point(task.problem.start, np.inf)  # of the feasible points, kept or not
        self.kept: dict[int, Point] = {}  # by the step that added each
        # If f can vary by less than 1 in the whole box, heights are measured in units of that, or every cone would go.
        self.unit = min(1.0, slope * float(task.problem.bounds.widths.max())) or 1.0
        self.steepen(slope)

    def note(self, x: Vector, value: float) -> float:
        """The best value, once this one is known."""
        if value < self.best.value and is_feasible(self._task, x):
            self.best = Point(x, value)
            self._prune()
        return self.best.value

    def add_cone(self, i: int, x: Vector, value: float) -> None:
        self.kept[i] = Point(x, value)
        self._pyramids.add(i, self.kept[i])

    def steepen(self, slope: float) -> None:
        self.slope, self._pyramids = slope, Pyramids(self._problem.bounds, HalfSpaces.of(self._problem), slope)
        self._prune()
        for i, point in self.kept.items():
            self._pyramids.add(i, point)

    def _prune(self) -> None:
        if self._is_global:
            self._pyramids.ignore_above(self.best)

    def drop(self, steps: Iterable[int]) -> None:
        for j in steps:
            del self.kept[j]
            self._pyramids.remove(j)

    def minimize(self, within: Box | None = None) -> Point:
        """Exactly, over the box or a part of it, and the linear constraints."""
        lowest = self._pyramids.lowest(within)
        return Point(lowest.x, lowest.value - self._epsilon)
