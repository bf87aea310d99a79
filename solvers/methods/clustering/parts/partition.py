"""The rows, each with its nearest centre."""

import math

import numpy as np

from solvers.common.arrays import Matrix
from solvers.core.method import Task
from solvers.problems.clustering import Clustering


class Partition:
    def __init__(self, task: Task[Clustering], centres: Matrix, last: "Partition | None" = None) -> None:
        self.rows, self.centres = task.problem.rows, centres
        self.labels, self.costs = task.oracle.counted(task.problem.assign, "value")(centres)
        self.value, self.sizes = float(self.costs.sum()), np.bincount(self.labels, minlength=len(centres))
        self.changed: int | None = int(np.count_nonzero(self.labels != last.labels)) if last else None
        is_still = self.changed is not None and self.changed < task.tolerance * len(self.rows) and self.sizes.all()
        # Only rounding can stop the sum from falling.
        self.is_settled: bool = bool(is_still) or self.value >= (last.value if last else math.inf)

    def means(self) -> Matrix:
        """A centre with no rows jumps to the row that costs most."""
        means, empty = self.centres.copy(), self.sizes == 0
        for j, column in enumerate(self.rows.T):  # sums of offsets keep their digits in a column such as a timestamp
            offsets = np.bincount(self.labels, column - column[0], len(means))
            means[:, j] = column[0] + offsets / np.maximum(self.sizes, 1)
        if empty.any():
            means[empty] = self.rows[np.argsort(-self.costs)[: empty.sum()]]
        return means
