"""What the incremental methods share: from one centre, add another and refine them all, until there are k."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Line, Task
from solvers.core.options import Number
from solvers.methods.clustering.parts.steps import ClusterStep
from solvers.problems.clustering import Clustering, Labels

SURVEY = 100
BEGIN = Line("begin", "one centre, at the mean")
REPEAT = Line("repeat", "repeat until there are k centres")
CANDIDATES = Number(
    "candidates",
    "Most rows to try",
    "To try every row as a new centre takes time as the square of the rows. Beyond this many, a random sample is "
    "tried, in which costly rows are the more likely.",
    None,
    above=0,
    whole=True,
)


@dataclass(frozen=True)
class Opening:
    """The place for one more centre."""

    centres: Matrix
    costs: Vector  # of each row, with the centres so far
    tried: Labels  # the rows to try
    is_sample: bool


@dataclass(frozen=True, kw_only=True)
class Addition(ClusterStep):
    """The last of the centres is new. Subclasses tell how it was found."""

    before: float  # the objective without it
    tried: Labels
    is_sample: bool
    scores: Vector  # the objective that each row tried led to
    path: Matrix  # from the best of those rows to the new centre

    @classmethod
    def of(cls, problem: Clustering, opening: Opening, scores: Vector, path: Matrix, **more: Any) -> Self:
        return cls(
            x=np.vstack([opening.centres, path[-1]]),
            value=float(np.minimum(opening.costs, problem.costs(path[-1:])[0]).sum()),
            before=float(opening.costs.sum()),
            tried=opening.tried,
            is_sample=opening.is_sample,
            scores=scores,
            path=path,
            **more,
        )

    @property
    def rows_tried(self) -> str:
        return "a sample of " * self.is_sample + counted(len(self.tried), "different row")


def grow(
    task: Task[Clustering],
    most_tried: int,
    add: Callable[[Opening], Addition],
    refine: Callable[[Matrix], Iterator[ClusterStep]],
) -> Steps[ClusterStep]:
    problem, was_sampled = task.problem, False
    step: ClusterStep = _beginning(task)
    yield step
    while not (step.is_settled and len(step.x) == problem.count):
        if step.is_settled:
            opening = _opening(task, step.x, most_tried)
            was_sampled |= opening.is_sample
            yield (step := add(opening))
        centres = step.x
        for step in refine(centres):
            yield step
    sample = f" Each new centre was sought among a sample of {most_tried:,} rows." if was_sampled else ""
    return Ending(Status.CONVERGED, f"{_outcome(problem, step)}{sample}")


def _beginning(task: Task[Clustering]) -> "Beginning":
    """No formula gives the best place for one access point, so it starts from a survey of the site."""
    problem = task.problem
    places = problem.extent.sample(SURVEY) if problem.terrain else problem.rows.mean(axis=0)[None]
    task.oracle.charge("value", len(places))
    values = problem.costs(places).sum(axis=1)
    return Beginning(x=places[[values.argmin()]], value=float(values.min()), is_settled=not problem.terrain)


def _opening(task: Task[Clustering], centres: Matrix, most: int) -> Opening:
    rows, costs = task.problem.rows, task.problem.assign(centres)[1]
    tried = np.flatnonzero(costs > 0) if costs.any() else np.arange(1)
    is_sample = len(tried) > most
    if is_sample:  # the earliest of exponential clocks: a weighted sample without replacement
        tried = tried[np.argpartition(task.random.exponential(size=len(tried)) / costs[tried], most)[:most]]
    different = np.unique(rows[tried], axis=0, return_index=True)[1]
    return Opening(centres, costs, np.sort(tried[different]), is_sample)


def _outcome(problem: Clustering, last: ClusterStep) -> str:
    if problem.terrain is None:
        doubt = "None is lower." if problem.count == 1 or not last.value else "A lower one may exist."
        centres = counted(problem.count, "centre")
        return f"With {centres} settled, the sum of squares is {number(last.value, 6)}. {doubt}"
    labels, rows = problem.assign(last.x)[0], len(problem.rows)
    seen = np.count_nonzero(problem.terrain.in_sight(last.x, labels, problem.rows))
    return (
        f"With {counted(problem.count, 'access point')} settled, the mean loss is {number(last.value / rows)} dB, and "
        f"{seen:,} of {counted(rows, 'receiver')} can see their own. A better placing may exist."
    )


@dataclass(frozen=True, kw_only=True)
class Beginning(ClusterStep):
    def narrate(self, say: Voice) -> list[Phase]:
        where = "is best at the mean" if self.is_settled else f"starts at the best of {SURVEY} places"
        return [Phase("begin", f"One centre {where}, {vector(self.x[0])}, where f = {number(self.value, 6)}.")]
