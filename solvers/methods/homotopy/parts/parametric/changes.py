"""The kinks and jumps of an optimum between two values of the constant, and a step as it is recorded and told."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.homotopy.parts.parametric.local_solver import APART, LocalSolver, Optimum
from solvers.problems.equations import SolvingStep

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
    others: tuple[Optimum, ...]  # other local optima
    changes: tuple[Change, ...]

    @classmethod
    def of(cls, best: Optimum, name: str, branch: int, others: tuple[Optimum, ...], changes: list[Change]) -> Self:
        fields: dict[str, Any] = {"name": name, "branch": branch, "others": others, "changes": tuple(changes)}
        return cls(x=best.x, value=best.value, t=best.t, is_answer=not branch and best.value < np.inf, **fields)

    def report(self) -> dict[str, Any]:
        return {"t": self.t, "branch": self.branch}

    def special_points(self) -> list[dict[str, Any]]:
        return [{"kind": kind, "x": after.x, "t": (before.t + after.t) / 2} for kind, before, after in self.changes]

    def narrate(self, say: Voice) -> list[Phase]:
        where = f"With {self.name} = {number(self.t)}"
        if np.isinf(self.value):
            return [Phase("solve", f"{where} no point was found at which f has a value and the constraints hold.")]
        others = f" It beats {counted(len(self.others), 'other')}." if self.others else ""
        found = f"{where} the {say['minimum']} found is {say.value(self.value)}, at {vector(self.x.round(12))}.{others}"
        changes = [Phase("locate", " ".join(map(self._tell_of, self.changes[:2])))] if self.changes else []
        return [Phase("solve", found), *changes]

    def _tell_of(self, change: Change) -> str:
        kind, before, after = change
        where = f"At {self.name} = {number(round(after.t, 7))}"
        if kind == "jump":
            return f"{where} it jumps from {vector(before.x.round(12))} to {vector(after.x.round(12))}."
        met, left = sorted(after.active - before.active), sorted(before.active - after.active)
        return f"{where} it {f'meets {met[0]}' if met else f'leaves {left[0]}'}, and its path has a kink."


def changes_between(solver: LocalSolver, left: Optimum, right: Optimum, pace: float, within: float) -> list[Change]:
    """A change is suspected where the active set differs, or where the optimum moved much faster than before."""
    changes: list[Change] = []
    while len(changes) < MOST_CHANGES and np.isfinite([left.value, right.value]).all():
        if left.active == right.active and solver.distance(left.x, right.x) <= 2 * pace + APART:
            break
        change = _bisect(solver, left, right, within)
        if change is None:
            break
        changes.append(change)
        left = change.after
    return changes


def _bisect(solver: LocalSolver, left: Optimum, right: Optimum, within: float) -> Change | None:
    while abs(right.t - left.t) > within and (t := (left.t + right.t) / 2) not in (left.t, right.t):
        apart = solver.distance(left.x, right.x)
        ends = (left, right) if apart > APART else (left,)
        middle = min((solver.descend(end.x, t) for end in ends), key=lambda each: each.value)
        first, second = solver.distance(left.x, middle.x), solver.distance(middle.x, right.x)
        if np.isinf(middle.value) or (left.active == right.active and max(first, second) < max(0.6 * apart, APART)):
            return None  # it shares the way out evenly between the halves, as a smooth path does
        is_in_first_half = first > second if left.active == right.active else middle.active != left.active
        left, right = (left, middle) if is_in_first_half else (middle, right)
    if solver.distance(left.x, right.x) > APART:
        return Change("jump", left, right)
    return Change("kink", left, right) if left.active != right.active else None
