"""The kinks and jumps of an optimum between two values of the constant, and a step as it is recorded and told."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.methods.homotopy.parts.parametric.optima import APART, LocalSolver, Optimum
from solvers.methods.homotopy.parts.parametric.prices import Prices, prices_at
from solvers.problems.equations import SolvingStep
from solvers.problems.varied import Sweep

MOST_CHANGES = 6  # between two values
MARGIN = 1e-4  # of the range: so near a jump the problem is degenerate, and a local solver's answers are a blur


class Change(NamedTuple):
    """The optimum just before and just after it."""

    kind: str  # "kink" or "jump"
    before: Optimum
    after: Optimum
    t: float


@dataclass(frozen=True, kw_only=True)
class OptimumStep(SolvingStep):
    t: float
    sweep: Sweep
    branch: int
    others: tuple[Optimum, ...]  # other local optima
    changes: tuple[Change, ...]
    prices: Prices

    @classmethod
    def of(
        cls,
        best: Optimum,
        sweep: Sweep,
        branch: int,
        others: tuple[Optimum, ...],
        changes: list[Change],
        prices: Prices,
    ) -> Self:
        fields: dict[str, Any] = {"sweep": sweep, "branch": branch, "others": others, "changes": tuple(changes)}
        return cls(
            x=best.x,
            value=best.value,
            t=best.t,
            prices=prices,
            is_answer=not branch and math.isfinite(best.value),
            **fields,
        )

    @property
    def name(self) -> str:
        return self.sweep.name

    def shown(self, t: float, digits: int = 4) -> str:
        """The place of a change, which is known only to a fraction of the range."""
        return number(round(t, 5 - math.floor(math.log10(self.sweep.width))) + 0.0, digits)

    def report(self) -> dict[str, Any]:
        return {"t": self.t, "branch": self.branch}

    def quantities(self, sense: int) -> dict[str, Any]:
        slope, multipliers = self.prices
        known = {"marginal_value": None if slope is None else sense * slope, "multipliers": multipliers}
        return {key: each for key, each in known.items() if each is not None and np.size(each)}

    def special_points(self) -> list[dict[str, Any]]:
        return [
            {"kind": kind, "x": after.x, "t": t, "value": after.value}
            | ({"x_before": before.x, "value_before": before.value} if kind == "jump" else {})
            for kind, before, after, t in self.changes
        ]

    def narrate(self, say: Voice) -> list[Phase]:
        where = f"With {self.name} = {number(self.t)}"
        if self.value == -np.inf:
            return [Phase("solve", f"{where} the search runs off to {vector(self.x)}: f seems unbounded.")]
        if self.value == np.inf:
            return [Phase("solve", f"{where} no point was found at which f has a value and the constraints hold.")]
        others = f" It beats {counted(len(self.others), 'other')}." if self.others else ""
        found = f"{where} the {say['minimum']} found is {say.value(self.value)}, at {vector(tidy(self.x))}.{others}"
        found += self._tell_of_prices(say)
        changes = [Phase("locate", " ".join(map(self._tell_of, self.changes[:2])))] if self.changes else []
        return [Phase("solve", found), *changes]

    def _tell_of_prices(self, say: Voice) -> str:
        slope, multipliers = self.prices
        if slope is None:
            return " The multipliers give it no single slope here."
        prices = "It"
        if multipliers is not None and multipliers.any():
            prices = f"With the shadow price{'s' * (len(multipliers) > 1)} {vector(tidy(multipliers), 3)}, it"
        return f" {prices} changes by {say.value(slope, 3)} for each unit of {self.name}."

    def _tell_of(self, change: Change) -> str:
        kind, before, after, t = change
        where = f"At {self.name} = {self.shown(t)}"
        if kind == "jump":
            return f"{where} it jumps from {vector(tidy(before.x))} to {vector(tidy(after.x))}."
        met, left = sorted(after.active - before.active), sorted(before.active - after.active)
        news = [f"{verb} {each[0]}" for verb, each in (("meets", met), ("leaves", left)) if each]
        return f"{where} it {' and '.join(news) or 'turns'}, and its path has a kink."


def changes_between(solver: LocalSolver, left: Optimum, right: Optimum, pace: float, within: float) -> list[Change]:
    """A change is suspected where the active set differs, or where the optimum moved much faster than before."""
    changes: list[Change] = []
    first_end = left
    for _ in range(MOST_CHANGES):
        is_steady = left.active == right.active and solver.distance(left.x, right.x) <= 2 * pace + APART
        if is_steady or np.inf in (left.value, right.value) or not (bracket := _bisect(solver, left, right, within)):
            break
        t, ends = (bracket[0].t + bracket[1].t) / 2, sorted([left.t, right.t])
        if outside := _jump_around(solver, left, right, t, *ends):
            before, after = _bisect(solver, *outside, within, by_active_set=False) or bracket
            is_sharp = solver.distance(before.x, after.x) > 0.9997 * solver.distance(outside[0].x, outside[1].x)
            changes.append(Change("jump", *((before, after) if is_sharp else outside), (before.t + after.t) / 2))
            left = outside[1]
            continue
        sweep = solver.problem.sweep  # a jump just beyond one of the two values is no kink between them
        if bracket[0].active != bracket[1].active and not _jump_around(solver, left, right, t, sweep.low, sweep.high):
            # At a vertex one constraint is met, and a moment later another is left. That is one kink.
            is_same = changes and changes[-1].kind == "kink" and abs(t - changes[-1].t) < MARGIN * sweep.width / 10
            first = changes.pop() if is_same else Change("kink", *bracket, t)
            changes.append(Change("kink", first.before, bracket[1], (first.t + t) / 2))
        left = bracket[1]
    for t in solver.corners_between(first_end.t, right.t) if max(first_end.value, right.value) < np.inf else ():
        is_new = all(abs(t - each.t) > MARGIN * solver.problem.sweep.width for each in changes)
        if is_new and (corner := _turn_at(solver, t, first_end, right)):
            changes.append(Change("kink", corner, corner, t))
    return sorted(changes, key=lambda each: abs(each.t - first_end.t))


def _turn_at(solver: LocalSolver, t: float, *ends: Optimum) -> Optimum | None:
    """The optimum at t, if its path has a corner there. Then its second difference is of first order in the step."""
    sweep, middle = solver.problem.sweep, _best_at(solver, t, *ends)
    step = min(10 * MARGIN * sweep.width, (t - sweep.low) / 4, (sweep.high - t) / 4)
    sides = [solver.descend(middle.x, t + k * step) for k in (-1, 1, -4, 4)]
    if not all(math.isfinite(each.value) for each in (middle, *sides)):
        return None
    near, far = (solver.distance(one.x + other.x, 2 * middle.x) for one, other in (sides[:2], sides[2:]))
    return middle if near > APART / 100 and 0.18 * far < near < 0.7 * far else None


def new_among(changes: list[Change], steps: list[OptimumStep], sweep: Sweep) -> list[Change]:
    """A kink that is right on a value of the sweep is found from both sides. At an end the path has only one side."""
    known = [each.t for step in steps for each in step.changes if each.kind == "kink"] if changes else []
    margin = MARGIN * sweep.width

    def is_new(kink: float) -> bool:
        return min(kink - sweep.low, sweep.high - kink) > margin / 10 and all(abs(kink - t) > margin for t in known)

    return [each for each in changes if each.kind == "jump" or is_new(each.t)]


def prices_beside(solver: LocalSolver, optimum: Optimum, changes: list[Change]) -> Prices:
    """Where two kinks of f meet, the gradients beside x miss some slopes. So at a change, both sides must agree."""
    priced, sweep = solver.oracle.counted(prices_at, "gradient"), solver.problem.sweep
    prices, margin = priced(solver, optimum), MARGIN * sweep.width
    if prices.slope is None or not any(each.kind == "kink" and abs(each.t - optimum.t) < margin for each in changes):
        return prices
    sides = np.clip(optimum.t + np.array([-10, 10]) * margin, sweep.low, sweep.high).tolist()
    slopes = [slope for t in sides if (slope := priced(solver, solver.descend(optimum.x, t)).slope) is not None]
    slack = 0.02 * (abs(prices.slope) + solver.spread / sweep.width)
    return prices if all(abs(slope - prices.slope) <= slack for slope in slopes) else Prices()


def _best_at(solver: LocalSolver, t: float, *ends: Optimum) -> Optimum:
    """A tie goes to the first end, so that a jump exactly at t is seen from both sides."""
    return solver.best_of([end if end.t == t else solver.descend(end.x, t) for end in ends])[0]


def _bisect(
    solver: LocalSolver, left: Optimum, right: Optimum, within: float, by_active_set: bool = True
) -> tuple[Optimum, Optimum] | None:
    """Close in on where the active set first changes; or, if it does not, on where the optimum moves most."""
    while abs(right.t - left.t) > within and (left.t + right.t) / 2 not in (left.t, right.t):
        apart = solver.distance(left.x, right.x)
        ends = (left, right) if apart > APART else (left,)
        tries = (_best_at(solver, left.t + fraction * (right.t - left.t), *ends) for fraction in (0.5, 0.4, 0.7))
        if not (middle := next((each for each in tries if each.value < np.inf), None)):
            return (left, right) if abs(right.t - left.t) < MARGIN * solver.problem.sweep.width else None
        first, second = solver.distance(left.x, middle.x), solver.distance(middle.x, right.x)
        if by_active_set and left.active != right.active:
            is_in_first_half = middle.active != left.active
        elif by_active_set and max(first, second) < max(0.6 * apart, APART):
            is_narrow = abs(right.t - left.t) < MARGIN * solver.problem.sweep.width
            return (left, right) if is_narrow else None  # it moves evenly in both halves, as a smooth path does
        else:
            is_in_first_half = first > second
        left, right = (left, middle) if is_in_first_half else (middle, right)
    return left, right


def _jump_around(
    solver: LocalSolver, left: Optimum, right: Optimum, t: float, low: float, high: float
) -> tuple[Optimum, Optimum] | None:
    """The optima a little before and after t, if the way between them does not shrink with the margin."""

    def around(margin: float) -> tuple[Optimum, Optimum]:
        before, after = np.clip(t + np.array([-1, 1]) * math.copysign(margin, right.t - left.t), low, high).tolist()
        return _best_at(solver, before, left, right), _best_at(solver, after, right, left)

    margin = MARGIN * solver.problem.sweep.width
    before, after = around(margin)
    if np.inf in (before.value, after.value) or (apart := solver.distance(before.x, after.x)) <= APART:
        return None
    return (before, after) if apart > 0.7 * solver.distance(*(each.x for each in around(10 * margin))) else None
