"""Lloyd's iteration: give each row to its nearest centre, and move each centre to the mean of its rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Line, Task
from solvers.methods.clustering.parts.steps import ClusterStep
from solvers.problems.clustering import Clustering, Labels

TOLERANCE = 1e-4  # the share of rows that may still change cluster: with up to 10,000 rows, none
LLOYD_LINES = (
    Line("assign", "k-means: rows to nearest centres,", 1),
    Line("move", "centres to means, until still", 2),
)


def lloyd(task: Task[Clustering], centres: Matrix) -> Iterator["LloydStep"]:
    """Neither half can raise the sum of squares, so no partition comes twice, and the iteration ends."""
    problem, before, last_value = task.problem, None, np.inf
    while True:
        task.oracle.charge("value")
        labels, costs = problem.assign(centres)
        value, sizes = float(costs.sum()), np.bincount(labels, minlength=len(centres))
        changed = None if before is None else int(np.count_nonzero(labels != before))
        is_still = changed is not None and changed < task.tolerance * len(labels) and sizes.all()
        if is_still or value >= last_value:  # only rounding can stop the sum from falling
            yield LloydStep(x=centres, value=value, changed=changed, is_settled=True)
            return
        means = _means(problem.rows, centres, labels, sizes, costs)
        yield LloydStep(x=centres, value=value, changed=changed, moved_to=means, empty=int(np.sum(sizes == 0)))
        centres, before, last_value = means, labels, value


def _means(rows: Matrix, centres: Matrix, labels: Labels, sizes: Labels, costs: Vector) -> Matrix:
    """A centre with no rows jumps to the row that costs most."""
    means = centres.copy()
    for j in range(rows.shape[1]):
        origin = rows[0, j]  # sums of offsets keep their digits in a column such as a timestamp
        means[:, j] = origin + np.bincount(labels, rows[:, j] - origin, len(centres)) / np.maximum(sizes, 1)
    if not sizes.all():
        means[sizes == 0] = rows[np.argsort(-costs)[: np.sum(sizes == 0)]]
    return means


@dataclass(frozen=True, kw_only=True)
class LloydStep(ClusterStep):
    changed: int | None  # rows that changed cluster; None at the first assignment
    empty: int = 0

    def narrate(self, say: Voice) -> list[Phase]:
        if self.changed is None:
            news = f"Each row joins the nearest of {counted(len(self.x), 'centre')}"
        else:
            rows = counted(self.changed, "row") if self.changed else "No row"
            news = f"{rows} change{'s' * (self.changed < 2)} cluster"
        phases = [Phase("assign", f"{news}, and the sum of squares is {number(self.value, 6)}.")]
        if self.moved_to is None:
            return phases
        farthest = number(float(np.linalg.norm(self.moved_to - self.x, axis=1).max()), 3)
        jumps = f" Left with no rows, {counted(self.empty, 'centre')} went to the costliest." if self.empty else ""
        return [*phases, Phase("move", f"Each centre moves to the mean of its rows, by at most {farthest}.{jumps}")]
