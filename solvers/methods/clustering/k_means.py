"""k-means: Lloyd's iteration from k rows chosen at random, or from the centres given as the start."""

import math

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.clustering.parts.lloyd import TOLERANCE, LloydStep, lloyd
from solvers.methods.clustering.parts.steps import no_terrain
from solvers.problems.clustering import Clustering


def k_means(task: Task[Clustering], seeding: str) -> Steps[LloydStep]:
    problem = task.problem
    centres = problem.start.reshape(problem.count, -1) if problem.start_is_given else _seeds(task, seeding)
    for step in lloyd(task, centres):
        yield step
    news = f"Only {counted(step.changed, 'row')} changed cluster" if step.changed else "No row changes cluster"
    message = f"{news}, and the sum of squares is {number(step.value, 6)}. Another start may end lower."
    return Ending(Status.CONVERGED, message)


def _seeds(task: Task[Clustering], seeding: str) -> Matrix:
    """Different rows. k-means++ draws each with a chance in proportion to its squared distance from those so far."""
    problem, rows = task.problem, task.problem.rows
    draws = 2 + int(math.log(problem.count)) if seeding == "greedy" else 1
    seeds = [task.random.integers(len(rows))]
    costs = problem.costs(rows[seeds])[0]
    while len(seeds) < problem.count:
        weights = (costs > 0 if seeding == "random" else costs) if costs.any() else np.ones(len(rows))
        drawn = task.random.choice(len(rows), draws, p=weights / weights.sum())
        outcomes = np.minimum(costs, problem.costs(rows[drawn]))
        best = outcomes.sum(axis=1).argmin()
        seeds.append(drawn[best])
        costs = outcomes[best]
    return rows[seeds]


K_MEANS = Method(
    name="k-means",
    title="k-means",
    solve=k_means,
    takes=Clustering,
    needs=(no_terrain,),
    options=(
        Choice(
            "seeding",
            "First centres",
            "k-means++ draws rows at random, with far ones the more likely; its greedy form keeps the best of a few "
            "draws for each centre. A start, if given, is used instead.",
            "greedy",
            choices={"greedy": "Greedy k-means++", "k-means++": "Plain k-means++", "random": "Any rows"},
        ),
    ),
    tolerance=TOLERANCE,
    is_random=True,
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
