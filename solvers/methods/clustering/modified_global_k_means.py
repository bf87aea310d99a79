"""Modified global k-means: start each new centre at a minimiser of the auxiliary function, then run k-means once."""

from functools import partial

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.clustering.parts.auxiliary import AuxiliaryAddition, auxiliary, usual_candidates
from solvers.methods.clustering.parts.growth import BEGIN, CANDIDATES, REPEAT, Addition, Opening, grow
from solvers.methods.clustering.parts.lloyd import LLOYD_LINES, TOLERANCE, lloyd
from solvers.methods.clustering.parts.steps import ClusterStep, no_start, no_terrain
from solvers.problems.clustering import Clustering


def modified_global_k_means(task: Task[Clustering], candidates: int | None) -> Steps[ClusterStep]:
    problem = task.problem

    def improved(costs: Vector, c: Vector) -> tuple[Vector, float]:
        """The mean of the rows that c would win, and the auxiliary function there, which is no higher than at c."""
        task.oracle.charge("value", 2)
        won = (problem.costs(c[None])[0] < costs).astype(float)
        mean = won @ problem.rows / won.sum() if won.any() else c
        return mean, auxiliary(problem, costs, mean)

    def add(opening: Opening) -> Addition:
        rows = problem.rows[opening.tried]
        means, scores = zip(*(improved(opening.costs, row) for row in rows), strict=True)
        best = int(np.argmin(scores))
        path, value = [rows[best], means[best]], scores[best]
        while (further := improved(opening.costs, path[-1]))[1] < value:
            path.append(further[0])
            value = further[1]
        return AuxiliaryAddition.of(problem, opening, np.array(scores), np.array(path), manner="Means of the rows won")

    return grow(task, candidates or usual_candidates(problem), add, refine=partial(lloyd, task))


MODIFIED_GLOBAL_K_MEANS = Method(
    name="modified-global-k-means",
    title="Modified global k-means",
    solve=modified_global_k_means,
    takes=Clustering,
    needs=(no_terrain, no_start),
    options=(CANDIDATES,),
    tolerance=TOLERANCE,
    max_steps=5000,
    is_random=True,
    pseudocode=(
        BEGIN,
        REPEAT,
        Line("try", "c ← the row that promises most", 1),
        Line("add", "descend Σ min(dᵢ, ‖c − aᵢ‖²); add c", 1),
        *LLOYD_LINES,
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
