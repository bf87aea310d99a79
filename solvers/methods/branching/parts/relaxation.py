"""What a relaxation says of a box, and the simplest one: interval arithmetic."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.core.method import Task
from solvers.methods.branching.parts.lifting import Lifted
from solvers.problems import Optimization


@dataclass(frozen=True)
class Underestimator:
    """A convex function under f on one box, kept for drawing. This one is level, at the interval bound."""

    floor: float

    def heights(self, points: Matrix) -> Vector:
        return np.full(len(points), self.floor)


@dataclass(frozen=True)
class Relaxed:
    bound: float  # proved; +∞ if nothing in the box is feasible
    x: Vector  # where the relaxation is lowest
    by: str = "intervals"  # or "program", "mccormick", "alpha-bb"; "domain" if nothing in the box has a value
    noise: float = 0.0  # what rounding would take from the bound even in a very small box
    blame: Vector | None = None  # each unknown's share of the relaxation's error at x
    underestimator: Underestimator | None = None

    def is_met_by(self, value: float, best: float, tolerance: float) -> bool:
        """Whether a feasible x with this value solves the box, and is no worse than the best."""
        within = 8 * self.noise if self.blame is None else max(tolerance, 8 * self.noise)
        return value <= min(self.bound, best) + within

    def lightened(self) -> "Relaxed":
        """Without an underestimator that is dear to keep and to draw."""
        return self if type(self.underestimator) is Underestimator else replace(self, underestimator=None)

    def at_least(self, floor: float) -> "Relaxed":
        """With the interval bound, if that is better."""
        is_as_good = self.bound >= floor - 1e-9 * (1 + abs(floor))
        return replace(self, bound=max(self.bound, floor), by=self.by if is_as_good else "intervals")


class ByIntervals:
    """Each operation is given the range of its operands, so every occurrence of an unknown varies by itself."""

    splits_in_the_middle: ClassVar[bool] = True

    def __init__(self, task: Task[Optimization], lifted: Lifted) -> None:
        self.task, self.problem, self.lifted = task, task.problem, lifted
        self.uses = np.zeros((len(lifted.terms), self.problem.size), dtype=bool)
        for row, term in zip(self.uses, lifted.terms, strict=True):
            row[list(lifted.uses[term.column])] = True

    def relax(self, box: Box, level: float) -> Relaxed:
        """A bound that reaches `level` need not be improved."""
        ranges, values = self.lifted.ranges(box, self._enclosed())
        if ranges is None:
            return Relaxed(math.inf, box.centre, "domain")
        for index in values.keys() - {0}:
            excess = abs(values[index]) if self.problem.constraints[index - 1].equality else values[index]
            if excess.low > self.problem.allowances[index - 1]:
                return Relaxed(math.inf, box.centre)
        floor = float(np.min(values[0].low)) if 0 in values else -math.inf
        noise = 8 * EPSILON * abs(floor) if math.isfinite(floor) else 0.0
        rough = Relaxed(floor, box.centre, noise=noise, underestimator=Underestimator(floor))
        return self._improved(rough, box, ranges, level)

    def shrunk(self, box: Box, relaxed: Relaxed, best: float) -> Box:
        """A part of the box that holds all its feasible points that are as good as the best."""
        return box

    def _enclosed(self) -> list[int]:
        """The functions to bound by intervals: f is number 0."""
        return list(range(len(self.lifted.functions)))

    def _improved(self, rough: Relaxed, box: Box, ranges: Box, level: float) -> Relaxed:
        return rough
