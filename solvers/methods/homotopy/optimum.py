"""The optimum against a constant: solve at evenly spaced values, and bisect wherever it kinks or jumps between two."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.homotopy.parts.optimum_search import APART, FAR, Optimiser, Optimum
from solvers.problems.equations import SolvingStep
from solvers.problems.varied import VariedOptimization

MOST_CHANGES = 6  # between two values


class Change(NamedTuple):
    """The optimum just before and just after it."""

    kind: str  # "kink" or "jump"
    before: Optimum
    after: Optimum


@dataclass(frozen=True, kw_only=True)
class OptimumStep(SolvingStep):
    t: float
    name: str
    branch: int
    rivals: tuple[Optimum, ...]  # other local optima
    changes: tuple[Change, ...]

    def report(self) -> dict[str, Any]:
        return {"t": self.t, "branch": self.branch}

    def special_points(self) -> list[dict[str, Any]]:
        return [{"kind": kind, "x": after.x, "t": (before.t + after.t) / 2} for kind, before, after in self.changes]

    def narrate(self, say: Voice) -> list[Phase]:
        where = f"With {self.name} = {number(self.t)}"
        if np.isinf(self.value):
            return [Phase("solve", f"{where} no point was found at which f has a value and the constraints hold.")]
        rivals = f" It beats {counted(len(self.rivals), 'other')}." if self.rivals else ""
        found = f"{where} the {say['minimum']} found is {say.value(self.value)}, at {vector(self.x.round(12))}.{rivals}"
        changes = [Phase("locate", " ".join(map(self._tell_of, self.changes[:2])))] if self.changes else []
        return [Phase("solve", found), *changes]

    def _tell_of(self, change: Change) -> str:
        kind, before, after = change
        where = f"At {self.name} = {number(round(after.t, 7))}"
        if kind == "jump":
            return f"{where} it jumps from {vector(before.x.round(12))} to {vector(after.x.round(12))}."
        met, left = sorted(after.holds - before.holds), sorted(before.holds - after.holds)
        return f"{where} it {f'meets {met[0]}' if met else f'leaves {left[0]}'}, and its path has a kink."


def parametric_optimum(task: Task[VariedOptimization], points: int) -> Steps[OptimumStep]:
    sweep, optimiser = task.problem.sweep, Optimiser(task.problem, task.oracle)
    kinds: list[str] = []
    gaps: list[float] = []
    for branch, end in enumerate(sweep.ends):
        count = max(2, round(points * abs(end - sweep.begin) / sweep.width))
        last: Optimum | None = None
        pace = 0.0
        for t in np.linspace(sweep.begin, end, count).tolist():
            best, rivals = optimiser.best_at(t, last.x if last else task.problem.start)
            if best.value == -np.inf or optimiser.distance(best.x, task.problem.start) > FAR / 1e3:
                message = f"With {sweep.name} = {number(t)} the search runs off to {vector(best.x)}: f seems unbounded."
                return Ending(Status.DIVERGED, f"{message} Give a box, or narrow the range.")
            changes: list[Change] = _changes(optimiser, last, best, pace, task.tolerance * sweep.width) if last else []
            kinds += [change.kind for change in changes]
            gaps += [t] * bool(np.isinf(best.value))
            fields: dict[str, Any] = {
                "name": sweep.name,
                "branch": branch,
                "rivals": tuple(rivals),
                "changes": tuple(changes),
            }
            yield OptimumStep(x=best.x, value=best.value, t=t, is_answer=not branch and best.value < np.inf, **fields)
            last, pace = best, optimiser.distance(last.x, best.x) if last and not changes else 0.0
    if gaps:
        values = f"{counted(len(gaps), 'value')} of {sweep.name}, from {number(min(gaps))} to {number(max(gaps))}"
        return Ending(Status.INFEASIBLE, f"No feasible point was found for {values}. Narrow the range.")
    found = f"{counted(kinds.count('kink'), 'kink')} and {counted(kinds.count('jump'), 'jump')}"
    return Ending(Status.CONVERGED, f"The range is crossed, with {found}. Each optimum is the best found, not proved.")


def _changes(optimiser: Optimiser, left: Optimum, right: Optimum, pace: float, within: float) -> list[Change]:
    """A change is suspected where other things hold the optimum, or where it moved much faster than before."""
    changes: list[Change] = []
    while len(changes) < MOST_CHANGES and np.isfinite([left.value, right.value]).all():
        if left.holds == right.holds and optimiser.distance(left.x, right.x) <= 2 * pace + APART:
            break
        change = _bisect(optimiser, left, right, within)
        if change is None:
            break
        changes.append(change)
        left = change.after
    return changes


def _bisect(optimiser: Optimiser, left: Optimum, right: Optimum, within: float) -> Change | None:
    while abs(right.t - left.t) > within and (t := (left.t + right.t) / 2) not in (left.t, right.t):
        apart = optimiser.distance(left.x, right.x)
        ends = (left, right) if apart > APART else (left,)
        middle = min((optimiser.descend(end.x, t) for end in ends), key=lambda each: each.value)
        first, second = optimiser.distance(left.x, middle.x), optimiser.distance(middle.x, right.x)
        if np.isinf(middle.value) or (left.holds == right.holds and max(first, second) < max(0.6 * apart, APART)):
            return None  # it shares the way out evenly between the halves, as a smooth path does
        is_in_first_half = first > second if left.holds == right.holds else middle.holds != left.holds
        left, right = (left, middle) if is_in_first_half else (middle, right)
    if optimiser.distance(left.x, right.x) > APART:
        return Change("jump", left, right)
    return Change("kink", left, right) if left.holds != right.holds else None


PARAMETRIC_OPTIMUM = Method(
    name="parametric-optimum",
    title="Parametric optimum",
    solve=parametric_optimum,
    takes=VariedOptimization,
    options=(Number("points", "Values", "How many values of the constant.", 41, above=1, below=2001, whole=True),),
    tolerance=1e-8,
    max_steps=2002,
    pseudocode=(
        Line("begin", "for each value of the constant:"),
        Line("solve", "descend from the last, and from dips", 1),
        Line("locate", "bisect for a kink or a jump", 1),
        Line("stop", "until the range is crossed"),
    ),
    explanation=Explanation(
        idea="As a constant moves, the optimal point moves smoothly for as long as the same bounds, constraints and "
        "kinks hold it. Where those change its path has a kink; where another valley becomes the deepest it jumps, and "
        "the optimal value has a kink. At each value the method descends from the last optimum and from a sample's "
        "dips.",
        guarantee="If $f$ is continuous and the feasible set is compact and does not move, the optimal value is "
        "continuous in the constant, even where the optimal point jumps.",
        failure="Each optimum is the best that local searches found: a narrow valley can be missed. So can a change "
        "that is undone before the next value.",
        reference="J. Guddat, F. Guerra Vazquez and H. Th. Jongen, Parametric Optimization: Singularities, "
        "Pathfollowing and Jumps (1990).",
    ),
)
