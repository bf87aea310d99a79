"""Modified global k-means: start each new centre at a minimiser of the auxiliary function, then run k-means once."""

from collections.abc import Iterator

import numpy as np

from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.clustering.k_means import K_MEANS_LINES, TOLERANCE, k_means
from solvers.methods.clustering.parts.auxiliary import CANDIDATES, AuxiliaryFunction
from solvers.methods.clustering.parts.incremental import BEGIN, EPSILON, REPEAT, first_centre, with_outcome
from solvers.methods.clustering.parts.steps import (
    AuxiliaryAddition,
    ClusterStep,
    means_are_best,
    no_start,
)
from solvers.problems.clustering import Clustering


@with_outcome
def modified_global_k_means(task: Task[Clustering], candidates: int | None) -> Iterator[ClusterStep]:
    step = first_centre(task)  # the mean
    yield step
    while len(step.x) < task.problem.count:
        A = AuxiliaryFunction(task, step.x, candidates)  # A(c) = Σ min(dᵢ, ‖c − aᵢ‖²)
        rows = task.problem.rows[A.tried]
        means = [A.mean_of_rows_won(row) for row in rows]
        best = np.argmin(scores := [A(c) for c in means])
        path, value = [rows[best], means[best]], scores[best]
        while (lower := A(c := A.mean_of_rows_won(path[-1]))) < value:
            path, value = [*path, c], lower
        yield AuxiliaryAddition.of(A, scores, path, manner="Means of the rows won")
        start = np.vstack([step.x, path[-1]])
        for step in k_means(task, start=start):
            yield step


MODIFIED_GLOBAL_K_MEANS = Method(
    name="modified-global-k-means",
    title="Modified global k-means",
    solve=modified_global_k_means,
    takes=Clustering,
    needs=(means_are_best, no_start),
    options=(CANDIDATES, EPSILON),
    tolerance=TOLERANCE,
    max_steps=5000,
    is_random=True,
    tolerance_on="ratio",
    pseudocode=(
        BEGIN,
        REPEAT,
        Line("try", "c ← the row that promises most", 1),
        Line("add", "descend Σ min(dᵢ, ‖c − aᵢ‖²); add c", 1),
        *K_MEANS_LINES,
    ),
    explanation=Explanation(
        idea="Let row $a_i$ be a squared distance $d_i$ from its centre. If a centre $c$ is added and no other moves, "
        "the sum becomes the auxiliary function $\\sum \\min(d_i, \\|c - a_i\\|^2)$. Each row is judged by its value "
        "at the mean of the rows that it would win. From the best, $c$ goes to that mean again and again, and then "
        "k-means runs just once.",
        guarantee="Each move of $c$ lowers the auxiliary function, so the search ends, and the sum of squares falls "
        "with each new centre. Every answer is one at which k-means stops.",
        failure="The auxiliary function cannot see what is gained when the old centres move too, so it can choose "
        "worse than global k-means. To judge every row takes time as the square of the rows; on a large table it "
        "tries a sample, and says so.",
        reference="A. M. Bagirov, Pattern Recognition 41 (2008), and Nonsmooth optimization approach to clustering, "
        "Encyclopedia of Optimization (2009).",
    ),
)
