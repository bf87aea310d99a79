"""Nonsmooth clustering: minimise the auxiliary function, and then the objective itself, by discrete gradients."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.clustering.parts.auxiliary import CANDIDATES, AuxiliaryFunction
from solvers.methods.clustering.parts.incremental import EPSILON, REPEAT, first_centre, with_outcome
from solvers.methods.clustering.parts.polish import Objective, descend
from solvers.methods.clustering.parts.steps import (
    AuxiliaryAddition,
    ClusterStep,
    no_start,
)
from solvers.problems.clustering import Clustering

VISIBLE_GAIN = 0.01  # moves are gathered into one step until they gain this fraction of f
MOST_UNKNOWNS = 200


@with_outcome
def nonsmooth_clustering(task: Task[Clustering], candidates: int | None) -> Iterator[ClusterStep]:
    problem = task.problem
    step = first_centre(task)
    yield step
    while not (step.is_settled and len(step.x) == problem.count):
        if step.is_settled:
            A = AuxiliaryFunction(task, step.x, candidates)  # A(c) = Σ min(dᵢ, the cost of row i from c)
            rows = problem.extent.project(problem.rows[A.tried])
            best = rows[np.argmin(scores := [A(row) for row in rows])]
            path = [best, *(c for c, _ in descend(task, A, best))]  # minimise A, by discrete gradients
            step = AuxiliaryAddition.of(A, scores, path, manner="Discrete gradients")
            yield step
        moves = descend(task, Objective(task), step.x)  # minimise f = Σ each row's least cost, in all the centres
        step = yield from _gathered(moves, step.x, step.value)


def _gathered(
    moves: Iterator[tuple[Matrix, float]], x: Matrix, value: float
) -> Generator[ClusterStep, None, ClusterStep]:
    count = 0
    for reached, lower in moves:
        count += 1
        if lower < (1 - VISIBLE_GAIN) * value:
            yield Refinement(x=x, value=value, moved_to=reached, moves=count, lower=lower)
            x, value, count = reached, lower, 0
    if count:
        yield Refinement(x=x, value=value, moved_to=reached, moves=count, lower=lower)
        x, value = reached, lower
    yield (last := Refinement(x=x, value=value, is_settled=True, moves=0, lower=value))
    return last


def few_enough(problem: Clustering) -> str | None:
    unknowns = problem.count * problem.size
    return f"moves at most {MOST_UNKNOWNS} coordinates, and this has {unknowns:,}" if unknowns > MOST_UNKNOWNS else None


@dataclass(frozen=True, kw_only=True)
class Refinement(ClusterStep):
    moves: int
    lower: float  # the objective after them

    def narrate(self, say: Voice) -> list[Phase]:
        standing = f"With each row at the best of {counted(len(self.x), 'centre')}, f = {number(self.value, 6)}."
        if self.is_settled:
            return [Phase("assign", standing + " The discrete gradients here nearly surround 0." * bool(self.value))]
        gain = f"lower f by {number(self.value - self.lower, 3)} in {counted(self.moves, 'move')}"
        return [
            Phase("assign", standing),
            Phase("move", f"Discrete gradients in all {self.x.size} coordinates {gain}."),
        ]


NONSMOOTH_CLUSTERING = Method(
    name="nonsmooth-clustering",
    title="Nonsmooth clustering",
    solve=nonsmooth_clustering,
    takes=Clustering,
    needs=(no_start, few_enough),
    options=(CANDIDATES, EPSILON),
    tolerance=1e-4,
    max_steps=5000,
    is_random=True,
    tolerance_on="ratio",
    pseudocode=(
        Line("begin", "place one centre"),
        REPEAT,
        Line("try", "c ← the row that promises most", 1),
        Line("add", "descend Σ min(dᵢ, cost from c); add c", 1),
        Line("assign", "f = Σ each row's least cost", 1),
        Line("move", "descend f in all the centres", 1),
    ),
    explanation=Explanation(
        idea="Written as $\\sum_i \\min_j \\mathrm{cost}(c_j, a_i)$, clustering is a function of the centres alone, "
        "with a kink wherever a row changes sides. The discrete gradient method needs only its values, first to place "
        "a new centre and then to move them all. So the cost need not be a squared distance: it may be "
        "a 1-norm, say, and on a terrain it is the "
        "loss of a radio signal, $10 \\log_{10}(1 + \\text{distance}^2/\\text{mast}^2)$ dB, and up to 20 dB more "
        "behind a hill.",
        guarantee="Every move lowers $f$. Each descent ends where the discrete gradients close by nearly surround 0, "
        "which makes the point stationary to within the tolerance, but not a global minimum.",
        failure="One discrete gradient costs a value for each coordinate of each centre, so it is far slower than "
        "k-means. Centres that were placed early may be in the way of a better answer.",
        reference="A. M. Bagirov and J. Yearwood, European Journal of Operational Research 170 (2006); for access "
        "points, A. M. Bagirov, Approximate methods in nonsmooth optimization (lecture, 2008).",
    ),
)
