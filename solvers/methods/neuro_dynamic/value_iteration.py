"""Value iteration: apply Bellman's equation to every cell, again and again."""

from dataclasses import dataclass

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.neuro_dynamic.parts.estimates import BOOK, greedy_said, recorder
from solvers.problems.afield.grid import Estimate, Grid


def value_iteration(task: Task[Grid]) -> Steps["Swept"]:
    problem, record = task.problem, recorder(task.problem)
    q_factors = task.oracle.counted(problem.q_factors, "value", points=lambda estimate: 4 * problem.size)
    estimate, last = np.zeros(problem.size), np.inf
    yield Swept(**record(estimate, factors := q_factors(estimate)))
    while True:
        changes = abs(factors.min(axis=1) - estimate)
        estimate = factors.min(axis=1)
        factors = q_factors(estimate)
        yield Swept(**record(estimate, factors), change=changes.max(), changed=int(np.sum(changes > task.tolerance)))
        # If changes go on shrinking by the ratio ρ, those to come add up to ρ/(1 − ρ) times this one.
        change = changes.max()
        has_settled = change**2 <= task.tolerance * (last - change) or change <= 1e-13 * abs(estimate).max()
        last = change
        if change <= task.tolerance and has_settled:
            return Ending(Status.CONVERGED, "No cell changes by more than the tolerance, so Bellman's equation holds.")


@dataclass(frozen=True, kw_only=True)
class Swept(Estimate):
    change: float | None = None
    changed: int = 0

    def narrate(self, say: Voice) -> list[Phase]:
        if self.change is None:
            return [Phase("start", "At first every cell is taken to cost nothing more, so J = 0.")]
        change = f"Looking one move further changes {counted(self.changed, 'cell')}, by up to {number(self.change, 3)}."
        change = (
            change if self.changed else f"Looking one move further changes no cell by over {number(self.change, 3)}."
        )
        return [Phase("sweep", f"{change} {greedy_said(self.value)}")]


VALUE_ITERATION = Method(
    name="value-iteration",
    title="Value iteration",
    solve=value_iteration,
    takes=Grid,
    tolerance=1e-4,
    pseudocode=(
        Line("start", "J ← 0"),
        Line("sweep", "J(i) ← minᵤ E[g + J(j)], in every cell", 1),
        Line("stop", "until no cell changes"),
    ),
    explanation=Explanation(
        idea="After $k$ sweeps, $J$ is the least expected cost of the next $k$ moves. So news of an exit spreads by "
        "one cell in each sweep.",
        guarantee="If an exit can be reached, and walking for ever costs without limit, $J$ tends to the optimal cost.",
        failure="It needs the model, and visits every state in every sweep. Where moves are cheap beside the cost of "
        "leaving, it takes very many sweeps.",
        reference=BOOK,
    ),
)
