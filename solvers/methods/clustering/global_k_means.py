"""Global k-means: try each row as the next centre, run k-means from there, and keep the best outcome."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.methods.clustering.k_means import K_MEANS_LINES, TOLERANCE, k_means
from solvers.methods.clustering.parts.auxiliary import CANDIDATES, AuxiliaryFunction
from solvers.methods.clustering.parts.incremental import BEGIN, EPSILON, REPEAT, first_centre, with_outcome
from solvers.methods.clustering.parts.steps import (
    Addition,
    ClusterStep,
    means_are_best,
    no_start,
)
from solvers.problems.clustering import Clustering

WORK = 100_000  # rows tried × rows, for each new centre
FEWEST_TRIED = 5


@with_outcome
def global_k_means(task: Task[Clustering], candidates: int | None, fast: bool) -> Iterator[ClusterStep]:
    rows = task.problem.rows
    step = first_centre(task)  # the mean
    yield step
    while len(step.x) < task.problem.count:
        A = AuxiliaryFunction(task, step.x, candidates or (None if fast else max(WORK // len(rows), FEWEST_TRIED)))
        starts = [np.vstack([step.x, row]) for row in rows[A.tried]]  # every row, or a sample of a long table
        if fast:
            sums = [A(start[-1]) for start in starts]  # with no centre moved
        else:
            sums = [deque(k_means(task, start=start), maxlen=1)[0].value for start in starts]  # where k-means ends
        best = starts[np.argmin(sums)]
        yield (BestSaving if fast else BestOfRuns).of(A, sums, path=[best[-1]])
        for step in k_means(task, start=best):
            yield step


@dataclass(frozen=True, kw_only=True)
class BestOfRuns(Addition):
    def narrate(self, say: Voice) -> list[Phase]:
        best, worst = say.values(self.scores.min(), self.scores.max())
        sums = f"at {best}" if best == worst else f"between {best} and {worst}"
        return [
            Phase("try", f"From {self.rows_tried} in turn as centre {len(self.x)}, k-means ends {sums}."),
            Phase("add", f"The best began at {vector(self.x[-1])}, with the sum {number(self.value)}. Watch it again."),
        ]


@dataclass(frozen=True, kw_only=True)
class BestSaving(Addition):
    def narrate(self, say: Voice) -> list[Phase]:
        least, most = say.values(self.before - self.scores.max(), self.before - self.scores.min())
        return [
            Phase("try", f"With no centre moved, each of {self.rows_tried} would save between {least} and {most}."),
            Phase("add", f"{vector(self.x[-1])} saves most, so it is centre {len(self.x)}. Run k-means once."),
        ]


GLOBAL_K_MEANS = Method(
    name="global-k-means",
    title="Global k-means",
    solve=global_k_means,
    takes=Clustering,
    needs=(means_are_best, no_start),
    options=(
        CANDIDATES,
        Flag(
            "fast",
            "Fast",
            "Judge each row by what it saves with no centre moved, and run k-means only once.",
            False,
            words=("", "fast"),
        ),
        EPSILON,
    ),
    tolerance=TOLERANCE,
    max_steps=5000,
    is_random=True,
    tolerance_on="ratio",
    pseudocode=(
        BEGIN,
        REPEAT,
        Line("try", "add each row; run k-means, unless fast", 1),
        Line("add", "add the row that ended best", 1),
        *K_MEANS_LINES,
    ),
    explanation=Explanation(
        idea="The best single centre is the mean. A good answer for $k$ clusters is often a good one for $k - 1$ with "
        "one centre added, so try every row as that centre, let k-means settle each time, and keep the best. One run "
        "answers for every number of clusters up to $k$. The fast form "
        "skips those runs, and takes the row that saves most as it stands.",
        guarantee="The sum of squares falls with each new centre, and every answer is one at which k-means stops. "
        "While all rows are tried, nothing is left to chance. Despite the name, nothing proves the answer global.",
        failure="It runs k-means once for each row, so its time grows as the square of the rows; on a large table it "
        "tries a sample, and says so. The best $k$ centres may lie nowhere near the best $k - 1$.",
        reference="A. Likas, N. Vlassis and J. J. Verbeek, Pattern Recognition 36 (2003).",
    ),
)
