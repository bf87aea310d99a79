"""How the methods that add one centre at a time begin and end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Line, Task
from solvers.methods.clustering.parts.steps import Addition, ClusterStep
from solvers.problems.clustering import Clustering

PLACES = 100
BEGIN = Line("begin", "one centre, at the mean")
REPEAT = Line("repeat", "repeat until there are k centres")


def first_centre(task: Task[Clustering]) -> ClusterStep:
    """The mean. No formula gives the best place for one access point, so it starts from a sample of the site."""
    problem = task.problem
    places = problem.extent.sample(PLACES) if problem.terrain else problem.rows.mean(axis=0)[None]
    values = task.oracle.counted(problem.costs, "value", points=lambda *_: len(places))(places).sum(axis=1)
    return FirstCentre(x=places[[values.argmin()]], value=float(values.min()), is_settled=not problem.terrain)


def with_outcome(solve: Callable[..., Iterator[ClusterStep]]) -> Callable[..., Steps[ClusterStep]]:
    @wraps(solve)
    def run(task: Task[Clustering], **options: Any) -> Steps[ClusterStep]:
        sample = ""
        for step in solve(task, **options):
            if isinstance(step, Addition) and step.sample_size:
                sample = f" Each new centre was sought among a sample of {step.sample_size:,} rows."
            yield step
        with task.oracle.uncounted():
            return Ending(Status.CONVERGED, _outcome(task.problem, step) + sample)

    return run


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
class FirstCentre(ClusterStep):
    def narrate(self, say: Voice) -> list[Phase]:
        where = "is best at the mean" if self.is_settled else f"starts at the best of {PLACES} places"
        return [Phase("begin", f"One centre {where}, {vector(self.x[0])}, where f = {number(self.value, 6)}.")]
