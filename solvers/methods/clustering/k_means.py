"""k-means, by Lloyd's iteration: give each row to its nearest centre, and move each centre to the mean of its rows."""

import math

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.clustering.parts.partition import Partition
from solvers.methods.clustering.parts.steps import (
    LloydStep,
    means_are_best,
)
from solvers.problems.clustering import Clustering

TOLERANCE = 1e-4  # the fraction of rows that may still change cluster: with up to 10,000 rows, none
K_MEANS_LINES = (
    Line("assign", "k-means: rows to nearest centres,", 1),
    Line("move", "centres to means, until still", 2),
)


def k_means(task: Task[Clustering], seeding: str = "greedy", start: Matrix | None = None) -> Steps[LloydStep]:
    centres = first_centres(task, seeding) if start is None else start
    clusters = Partition(task, centres)  # each row with its nearest centre
    while not clusters.is_settled:  # until no row changes cluster
        means = clusters.means()
        yield LloydStep.of(clusters, moved_to=means)
        clusters = Partition(task, means, last=clusters)
    yield LloydStep.of(clusters)
    news = f"Only {counted(clusters.changed, 'row')} changed cluster" if clusters.changed else "No row changes cluster"
    message = f"{news}, and the sum of squares is {number(clusters.value, 6)}. Another start may end lower."
    return Ending(Status.CONVERGED, message)


def first_centres(task: Task[Clustering], seeding: str) -> Matrix:
    """Different rows. k-means++ draws each with a chance in proportion to its squared distance from those so far."""
    problem, rows = task.problem, task.problem.rows
    if problem.start_is_given:
        return problem.start.reshape(problem.count, -1)
    costs_from = task.oracle.counted(problem.costs, "value", points=lambda centres, rows=None: len(centres))
    draws = 2 + int(math.log(problem.count)) if seeding == "greedy" else 1
    seeds = [task.random.integers(len(rows))]
    costs = costs_from(rows[seeds])[0]
    while len(seeds) < problem.count:
        weights = (costs > 0 if seeding == "random" else costs) if costs.any() else np.ones(len(rows))
        drawn = task.random.choice(len(rows), draws, p=weights / weights.sum())
        outcomes = np.minimum(costs, costs_from(rows[drawn]))
        best = outcomes.sum(axis=1).argmin()
        seeds.append(drawn[best])
        costs = outcomes[best]
    return rows[seeds]


K_MEANS = Method(
    name="k-means",
    title="k-means",
    solve=k_means,
    takes=Clustering,
    needs=(means_are_best,),
    options=(
        Choice(
            "seeding",
            "First centres",
            "k-means++ draws rows at random, with far ones the more likely; its greedy form keeps the best of "
            "2 + ln k draws for each centre. A start, if given, is used instead.",
            "greedy",
            choices={"greedy": "Greedy k-means++", "k-means++": "Plain k-means++", "random": "Any rows"},
        ),
    ),
    tolerance=TOLERANCE,
    is_random=True,
    tolerance_on="ratio",
    pseudocode=(
        Line("begin", "choose k first centres"),
        Line("repeat", "repeat"),
        Line("assign", "give each row to its nearest centre", 1),
        Line("move", "move each centre to its rows' mean", 1),
        Line("stop", "until no row changes cluster"),
    ),
    explanation=Explanation(
        idea="The sum of squares depends on where the centres are, and on which rows belong to which. Either is easy "
        "to choose when the other is fixed: a row is best with its nearest centre, and a centre is best at the mean "
        "of its rows. So choose them in turn.",
        guarantee="The sum falls at every step, and there are only so many partitions, so it ends. Each step takes "
        "time in proportion to the rows. With plain k-means++ the expected sum is within a factor "
        "$8(\\ln k + 2)$ of the least.",
        failure="It stops at the first partition that neither half can improve, which may split one group and merge "
        "two others. Distances mix the columns, so one in large units outweighs the rest.",
        reference="S. P. Lloyd, IEEE Transactions on Information Theory 28 (1982); D. Arthur and S. Vassilvitskii, "
        "Symposium on Discrete Algorithms (2007).",
    ),
)
