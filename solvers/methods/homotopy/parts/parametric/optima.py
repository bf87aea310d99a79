"""Local optima at one value of the constant, each with its active set, and their kinks and jumps between two values."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.problems.equations import SolvingStep
from solvers.problems.varied import VariedOptimization

SAMPLE = 256
MOST_STARTS = 3
ACTIVE = 1e-6  # in units of the region: a bound, a constraint or a kink this near is active
APART = 1e-3  # likewise: optima this far apart are different ones
UNBOUNDED = 1e6  # likewise: an optimum this far from the start is taken to run off to infinity
MOST_CHANGES = 6  # between two values


@dataclass(frozen=True)
class Optimum:
    x: Vector
    t: float
    value: float  # infinite if no feasible point was found
    active: frozenset[str] = frozenset()  # the bounds, constraints and kinks that it lies on


class LocalSolver:
    def __init__(self, problem: VariedOptimization, oracle: Oracle) -> None:
        self.problem, self.joint, self.oracle = problem, problem.joint, oracle
        reach = 2 * max(1.0, float(abs(problem.start).max()))
        self.region = problem.box or Box(problem.start - reach, problem.start + reach)
        self.units = self.region.widths
        self.spread = 0.0  # how much f usually changes across the region
        self.sample = self.region.sample(SAMPLE)
        scaled = self.sample / self.units
        self.neighbours = KDTree(scaled).query(scaled, k=min(4 * problem.size, 12) + 1)[1]

    def distance(self, one: Vector, other: Vector) -> float:
        return float(abs((one - other) / self.units).max())

    def starts(self, t: float) -> Matrix:
        """The best points of a sample that beat all their neighbours: first in feasibility, then in value."""
        values = self.oracle.counted(self.joint.objective.values, "value", points=lambda *_: SAMPLE)(*self.sample.T, t)
        finite, excess = values[np.isfinite(values)], np.zeros(SAMPLE)
        self.spread = float(np.median(finite) - finite.min()) if finite.size else 0.0
        for each in self.joint.constraints:
            with self.oracle.uncounted():  # at the same points as f
                sides = each.function.values(*self.sample.T, t)
            excess += abs(sides) if each.equality else np.maximum(sides, 0)
        order = np.lexsort([values, np.where(np.isnan(values), np.nan, excess)])
        ranks = np.argsort(order)
        return self.sample[order[(ranks == ranks[self.neighbours].min(axis=1))[order]][:MOST_STARTS]]

    def is_elsewhere(self, x: Vector, optimum: Optimum) -> bool:
        """Is this point of the sample too far from the optimum to be its nearest?"""
        return self.distance(x, optimum.x) > 0.75 * SAMPLE ** (-1 / len(x)) or optimum.value == np.inf

    def best_of(self, found: list[Optimum]) -> tuple[Optimum, tuple[Optimum, ...]]:
        """The best, and the others that differ from it. A tie goes to the first."""
        best = min(found, key=lambda each: each.value)
        best = found[0] if found[0].value <= best.value + 1e-10 * (self.spread + abs(best.value)) else best
        return best, tuple(each for each in found if np.isfinite(each.value) and self.distance(each.x, best.x) > APART)

    def descend(self, start: Vector, t: float) -> Optimum:
        """By SLSQP, in s = x/units, and with the usual change of f scaled to 1."""
        units, objective, size = self.units, self.joint.objective, self.spread or 1.0

        def value(function: Function, s: Vector) -> float:
            found = function.value(np.append(s * units, t))
            return found if found == found else 1e30 * size

        def slope(function: Function, s: Vector) -> Vector:
            return np.nan_to_num(function.subgradient(np.append(s * units, t))[:-1], posinf=1e8, neginf=-1e8) * units

        constraints: list[dict[str, Any]] = [
            {
                "type": "eq" if each.equality else "ineq",
                "fun": self.oracle.counted(
                    lambda s, c=each.function: -value(c, s)
                ),  # counted with f, at the same points
                "jac": self.oracle.counted(lambda s, c=each.function: -slope(c, s)),
            }
            for each in self.joint.constraints
        ]
        box = self.problem.box or Box(-2e3 * UNBOUNDED * units, 2e3 * UNBOUNDED * units)
        with warnings.catch_warnings(action="ignore"):  # it warns when it clips a step to the bounds
            solved = minimize(
                self.oracle.counted(lambda s: value(objective, s) / size, "value"),
                start / units,
                jac=self.oracle.counted(lambda s: slope(objective, s) / size, "gradient"),
                method="SLSQP",
                bounds=np.column_stack([box.low / units, box.high / units]),
                constraints=constraints,
                options={"ftol": 1e-14, "maxiter": 100 + 20 * len(start)},
            )
        check = self.oracle.counted(self._checked, "value")
        return min(check(box.project(solved.x * units), t), check(start, t, 1e-12), key=lambda each: each.value)

    def _checked(self, x: Vector, t: float, within: float = 1e-7) -> Optimum:
        u = np.append(x, t)
        value = self.joint.objective.value(u)
        if np.isnan(value) or not all(each.violation(u) <= within for each in self.joint.constraints):
            return Optimum(x, t, np.inf)
        return Optimum(x, t, value, frozenset(self._active(u)))

    def _active(self, u: Vector) -> list[str]:
        active, nudges = [], np.diag(np.append(ACTIVE * self.units, 0.0))[:-1]
        around = np.vstack([u + nudges, u - nudges]).T
        if box := self.problem.box:
            for name, x, low, high, unit in zip(self.problem.variables, u, box.low, box.high, self.units, strict=False):
                active += [f"the lower bound of {name}"] * bool(x - low <= ACTIVE * unit)
                active += [f"the upper bound of {name}"] * bool(high - x <= ACTIVE * unit)
        for place, each in enumerate(self.joint.constraints, start=1):
            active += [f"constraint {place}"] * bool(not each.equality and each.function.values(*around).max() >= 0)
        return active + [f"kink {place} of f" for place in _kinks_among(self.joint.objective, around)]


def _kinks_among(function: Function, points: Matrix) -> list[str]:
    """The abs, max and min of the formula, counted from 1, that switch between these points (the columns)."""
    values, found = function.tape.run_arrays([*points, *function.constants.values()]), []
    switches = [step for step in function.tape.steps if step.kind in ("abs", "max", "min")]
    for place, step in enumerate(switches, start=1):
        operands = np.broadcast_arrays(points[0], *(values[i] for i in step.operands))[1:]
        pieces = [operands[0], -operands[0]] if step.kind == "abs" else operands
        leaders = np.unique(np.argmin(pieces, axis=0) if step.kind == "min" else np.argmax(pieces, axis=0)) + 1
        if len(leaders) > 1:
            found.append(f"{place} (pieces {', '.join(map(str, leaders))})" if len(pieces) > 2 else str(place))
    return found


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
