"""How the methods that add one centre at a time begin and end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, numbers_apart, vector
from solvers.core.method import Line, Task
from solvers.core.options import Number
from solvers.methods.clustering.parts.steps import Addition, ClusterStep
from solvers.problems.clustering import Clustering

PLACES = 100
BEGIN = Line("begin", "one centre, at the mean")
REPEAT = Line("repeat", "repeat until k centres, or a gain < ε·f₁")
EPSILON = Number(
    "epsilon",
    "Choose k: least gain ε",
    "Stop when one more centre lowers f by less than this fraction of its value with one centre, and do without "
    "that centre. The number of clusters that is asked for is then the most that are tried.",
    None,
    above=0,
    below=1,
    if_empty=lambda settings: "k as asked",
)


def first_centre(task: Task[Clustering]) -> ClusterStep:
    """The mean. No formula gives the best place for one access point, so it starts from a sample of the site."""
    problem = task.problem
    places = problem.extent.sample(PLACES) if problem.terrain else problem.rows.mean(axis=0)[None]
    values = task.oracle.counted(problem.costs, "value", points=lambda *_: len(places))(places).sum(axis=1)
    where = f"starts at the best of {PLACES} places" if problem.terrain else "starts at the mean"
    x, value = places[[values.argmin()]], float(values.min())
    return FirstCentre(x=x, value=value, is_settled=problem.suits_means, where=where)


def with_outcome(solve: Callable[..., Iterator[ClusterStep]]) -> Callable[..., Steps[ClusterStep]]:
    @wraps(solve)
    def run(task: Task[Clustering], epsilon: float | None = None, **options: Any) -> Steps[ClusterStep]:
        sample = ""
        steps = solve(task, **options)
        for step in until_little_gain(steps, epsilon) if epsilon else steps:
            if isinstance(step, Addition) and step.sample_size:
                sample = f" Each new centre was sought among a sample of {step.sample_size:,} rows."
            yield step
        with task.oracle.uncounted():
            return Ending(Status.CONVERGED, _choice(step, epsilon) + _outcome(task.problem, step) + sample)

    return run


def until_little_gain(steps: Iterator[ClusterStep], epsilon: float) -> Iterator[ClusterStep]:
    """Bagirov's choice of k: stop when (fₖ − fₖ₊₁)/f₁ < ε."""
    settled: list[ClusterStep] = []  # the answer for each number of centres
    for step in steps:
        yield step
        if step.is_settled:
            if settled and (gain := (settled[-1].value - step.value) / settled[0].value) < epsilon:
                yield Chosen(x=settled[-1].x, value=settled[-1].value, gain=gain, epsilon=epsilon)
                return
            settled.append(step)


def _choice(last: ClusterStep, epsilon: float | None) -> str:
    if isinstance(last, Chosen):
        return f"Centre {len(last.x) + 1} gains less than ε, so k = {len(last.x)}. "
    return (
        "Every centre gained at least ε, so more may be worth having: ask for more. " if epsilon and last.value else ""
    )


def _outcome(problem: Clustering, last: ClusterStep) -> str:
    if problem.terrain is None:
        is_least = (len(last.x) == 1 and problem.suits_means) or not last.value
        doubt = "None is lower." if is_least else "A lower one may exist."
        centres = counted(len(last.x), "centre")
        return f"With {centres} settled, the {problem.dissimilarity.quantity} is {number(last.value, 6)}. {doubt}"
    labels, rows = problem.assign(last.x)[0], len(problem.rows)
    seen = np.count_nonzero(problem.terrain.in_sight(last.x, labels, problem.rows))
    return (
        f"With {counted(len(last.x), 'access point')} settled, the mean loss is {number(last.value / rows)} dB, and "
        f"{seen:,} of {counted(rows, 'receiver')} can see their own. A better placing may exist."
    )


@dataclass(frozen=True, kw_only=True)
class Chosen(ClusterStep):
    """The centres as they were before the last was added."""

    gain: float
    epsilon: float

    def narrate(self, say: Voice) -> list[Phase]:
        gain, epsilon = numbers_apart(self.gain, self.epsilon)
        gained = f"Centre {len(self.x) + 1} gained {gain} of f₁, which is less than ε = {epsilon}"
        return [Phase("repeat", f"{gained}. So go back to {counted(len(self.x), 'centre')}.")]


@dataclass(frozen=True, kw_only=True)
class FirstCentre(ClusterStep):
    where: str

    def narrate(self, say: Voice) -> list[Phase]:
        where = "is best at the mean" if self.is_settled else self.where
        return [Phase("begin", f"One centre {where}, {vector(self.x[0])}, where f = {number(self.value, 6)}.")]
