"""Discrete gradients on centres, in units that make the tolerance mean the same for any table."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status
from solvers.common.wording import counted
from solvers.core.method import Task
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.discrete_gradients import discrete_descent
from solvers.problems.clustering import Clustering


def descend(
    task: Task[Clustering], function: Callable[[Matrix], float], start: Matrix
) -> Iterator[tuple[Matrix, float]]:
    """The centres and the function's value after each move. It halts the run if it cannot pass its test."""
    problem, site = task.problem, task.problem.box
    first = function(start)
    if first == 0:
        return
    # A typical distance from a row to its centre.
    cost = first / len(problem.rows)
    unit = float(site.widths.max()) / 4 if site else math.sqrt(cost) if problem.suits_means else cost

    def placed(offsets: Vector) -> Matrix:
        centres = start + unit * offsets.reshape(start.shape)
        return site.project(centres) if site else centres

    def scaled(offsets: Vector) -> float:
        return function(placed(offsets)) / first

    box = site and Box(((site.low - start) / unit).ravel(), ((site.high - start) / unit).ravel())
    moves = discrete_descent(BoxProblem(scaled, np.zeros(start.size), box), task.tolerance, radius=0.25)
    while True:
        try:
            move = next(moves)
        except StopIteration as stop:
            if not stop.value:
                raise Halt(_stuck(start.size // problem.size)) from None
            return
        yield placed(move.landing), move.value * first


def _stuck(count: int) -> Ending:
    message = f"Rounding keeps the search for {counted(count, 'centre')} from passing its test. Loosen the tolerance."
    return Ending(Status.STALLED, message)


class Objective:
    """f of all the centres. A discrete gradient moves one at a time, so the costs from the others are kept."""

    def __init__(self, task: Task[Clustering]) -> None:
        self._costs_from = task.oracle.counted(task.problem.costs, "value")
        self.centres = self.costs = np.empty(0)

    def __call__(self, centres: Matrix) -> float:
        if not self.costs.size:
            self.costs = self._costs_from(centres)
        elif (moved := (centres != self.centres).any(axis=1)).any():
            self.costs[moved] = self._costs_from(centres[moved])
        self.centres = centres
        return float(self.costs.min(axis=0).sum())
