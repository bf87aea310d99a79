"""The auxiliary function, A(c) = Σ min(dᵢ, cost of row i from c): the objective if c joins centres that stay put."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.core.method import Task
from solvers.core.options import Number
from solvers.problems.clustering import Clustering

WORK = 4_000_000  # rows tried × rows, for each new centre
FEWEST_TRIED = 100
CANDIDATES = Number(
    "candidates",
    "Most rows to try",
    "To try every row as a new centre takes time as the square of the rows. Beyond this many, a random sample is "
    "tried, in which costly rows are the more likely.",
    None,
    above=0,
    whole=True,
)


class AuxiliaryFunction:
    """`d` is what each row costs now, and `tried` lists the rows that are candidates for the new centre."""

    def __init__(self, task: Task[Clustering], centres: Matrix, candidates: int | None) -> None:
        problem, self.task, self.centres = task.problem, task, centres
        self.d = task.oracle.counted(problem.assign, "value")(centres)[1]
        self._costs = task.oracle.counted(problem.costs, "value")
        distances = 25 if problem.terrain else 1  # a line of sight costs about as much as so many
        self.most = candidates or max(WORK // (len(problem.rows) * distances), FEWEST_TRIED)
        tried = np.flatnonzero(self.d > 0) if self.d.any() else np.arange(1)
        self.is_sample = len(tried) > self.most
        if self.is_sample:  # the earliest of exponential clocks: a weighted sample without replacement
            clocks = task.random.exponential(size=len(tried)) / self.d[tried]
            tried = tried[np.argpartition(clocks, self.most)[: self.most]]
        self.tried = np.sort(tried[np.unique(problem.rows[tried], axis=0, return_index=True)[1]])

    def __call__(self, c: Vector) -> float:
        return float(np.minimum(self.d, self._costs(c[None])[0]).sum())

    def mean_of_rows_won(self, c: Vector) -> Vector:
        """Of the rows that are nearer to c than to their own centres. A is no higher there than at c."""
        won = (self._costs(c[None])[0] < self.d).astype(float)
        return won @ self.task.problem.rows / won.sum() if won.any() else c
