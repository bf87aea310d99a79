"""Local optima at one value of the constant, each with its active set."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.spatial import KDTree

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.lapack import lstsq
from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.methods.homotopy.parts.parametric.switches import kinks_among, pieces_of, switches_of_constant
from solvers.methods.homotopy.parts.units import unknown_units
from solvers.problems.varied import VariedOptimization

SAMPLE = 256
MOST_STARTS = 3
ACTIVE = 1e-6  # in units of the region: a bound, a constraint or a kink this near is active
APART = 1e-3  # likewise: optima this far apart are different ones
GIVE = 1e-10  # likewise: how far the bounds may yield
UNBOUNDED = 1e6  # likewise: an optimum this far from the start is taken to run off to infinity


@dataclass(frozen=True)
class Optimum:
    x: Vector
    t: float
    value: float  # ∞ if no feasible point was found, and −∞ if f seems unbounded
    active: frozenset[str] = frozenset()  # the bounds, constraints and kinks that it lies on


class _AtRest(Exception):
    """At a degenerate vertex SLSQP's own test never passes."""


class LocalSolver:
    def __init__(self, problem: VariedOptimization, oracle: Oracle) -> None:
        self.problem, self.joint, self.oracle = problem, problem.joint, oracle
        units = unknown_units(problem)
        reach = 2 * units * max(1.0, float(abs(problem.start / units).max()))
        self.region = problem.box or Box(problem.start - reach, problem.start + reach)
        self.units = self.region.widths
        self.sizes = np.array(self.joint.scale.functions)  # of the constraints
        self.pieces = pieces_of(self.joint.objective)
        self.smooth_rows = [
            (each._replace(function=piece), unit)
            for each, unit in zip(self.joint.constraints, self.sizes, strict=True)
            for piece in ([each.function] if each.equality else pieces_of(each.function))
        ]
        functions = [self.joint.objective, *(each.function for each in self.joint.constraints)]
        self.switches = [each for function in functions for each in switches_of_constant(function)]
        self.spread = 0.0  # how much f usually changes across the region
        # Linear equations may meet the box in one point, which rounding would lose. SLSQP then wanders for long.
        rows = problem.held.constraints
        is_flat = any(each.equality for each in rows) and all(each.function.affine() is not None for each in rows)
        self.give = GIVE * is_flat
        self.sample = self.region.sample(SAMPLE)
        scaled = self.sample / self.units
        self.neighbours = KDTree(scaled).query(scaled, k=min(4 * problem.size, 12) + 1)[1]

    def distance(self, one: Vector, other: Vector) -> float:
        return float(abs((one - other) / self.units).max())

    def starts(self, t: float) -> Matrix:
        """The best points of a sample that beat all their neighbours: first in feasibility, then in value."""
        values = self.oracle.counted(self.joint.objective.values, "value", points=lambda *_: SAMPLE)(*self.sample.T, t)
        finite, excess = values[np.isfinite(values)], self.excess(t)
        self.spread = float(np.median(finite) - finite.min()) if finite.size else 0.0
        order = np.lexsort([values, np.where(np.isnan(values), np.nan, excess)])
        ranks = np.argsort(order)
        return self.sample[order[(ranks == ranks[self.neighbours].min(axis=1))[order]][:MOST_STARTS]]

    def excess(self, t: float) -> Vector:
        """By how much each point of the sample violates the constraints."""
        excess = np.zeros(SAMPLE)
        for each, size in zip(self.joint.constraints, self.sizes, strict=True):
            with self.oracle.uncounted():  # at the same points as f
                sides = each.function.values(*self.sample.T, t) / size
            excess += abs(sides) if each.equality else np.maximum(sides, 0)
        return excess

    def is_elsewhere(self, x: Vector, optimum: Optimum) -> bool:
        """Is this point of the sample too far from the optimum to be its nearest?"""
        return self.distance(x, optimum.x) > 0.75 * SAMPLE ** (-1 / len(x)) or optimum.value == np.inf

    def best_of(self, found: list[Optimum]) -> tuple[Optimum, tuple[Optimum, ...]]:
        """The best, and the others that differ from it. A tie goes to the first."""
        best = min(found, key=lambda each: each.value)
        best = found[0] if found[0].value <= best.value + 1e-10 * (self.spread + abs(best.value)) else best
        return best, tuple(each for each in found if np.isfinite(each.value) and self.distance(each.x, best.x) > APART)

    def descend(self, start: Vector, t: float) -> Optimum:
        """With the usual change of f scaled to 1."""
        objective, size, check = self.joint.objective, self.spread or 1.0, self.oracle.counted(self._checked, "value")
        value = self.oracle.counted(lambda s: self._value(objective, s, t) / size, "value")
        slope = self.oracle.counted(lambda s: self._slope(objective, s, t) / size, "gradient")
        found = self._lowest_level(start, t) if self.pieces[1:] else self.lowest(value, slope, start, t)
        return min(check(found, t), check(start, t, 1e-12), key=lambda each: each.value)

    def _lowest_level(self, start: Vector, t: float) -> Vector:
        """For a maximum of smooth pieces: the least level that is above them all. It is one more unknown, after s."""
        size, last = self.spread or 1.0, np.eye(len(start) + 1)[-1]

        def heights(s: Vector) -> Vector:
            return np.array([self._value(piece, s, t) for piece in self.pieces]) / size

        def slopes(z: Vector) -> Matrix:
            return np.array([np.append(-self._slope(piece, z[:-1], t) / size, 1) for piece in self.pieces])

        top = self.oracle.counted(heights, "value")(start / self.units).max()
        room = self.oracle.counted(lambda z: z[-1] + top - heights(z[:-1]), "value")
        above = {"type": "ineq", "fun": room, "jac": self.oracle.counted(slopes, "gradient")}
        return self.lowest(lambda z: z[-1], lambda _: last, start, t, above)

    def _value(self, function: Function, s: Vector, t: float) -> float:
        found = function.value(np.append(s * self.units, t))
        return found if found == found else 1e30 * (self.spread or 1.0)

    def _slope(self, function: Function, s: Vector, t: float) -> Vector:
        slope = function.subgradient(np.append(s * self.units, t))[:-1]
        return np.nan_to_num(slope, posinf=1e8, neginf=-1e8) * self.units

    def lowest(
        self,
        value: Callable[[Vector], float],
        slope: Callable[[Vector], Vector],
        start: Vector,
        t: float,
        above: dict[str, Any] | None = None,
    ) -> Vector:
        """By SLSQP, for a function of s = x/units, and with `above` of a level too. The point may not be feasible."""
        units, n, levels = self.units, len(start), np.zeros(int(bool(above)))
        constraints: list[dict[str, Any]] = [
            {
                "type": "eq" if each.equality else "ineq",
                "fun": self.oracle.counted(
                    lambda s, c=each.function, k=unit: -self._value(c, s[:n], t) / k
                ),  # counted with f, at the same points
                "jac": self.oracle.counted(
                    lambda s, c=each.function, k=unit: np.append(-self._slope(c, s[:n], t) / k, levels)
                ),
            }
            for each, unit in self.smooth_rows
            if not (each.equality and self._vanishes(each.function, start, t))
        ]
        box = self.problem.box or Box(-2e3 * UNBOUNDED * units, 2e3 * UNBOUNDED * units)
        low, high = np.append(box.low / units, levels - np.inf), np.append(box.high / units, levels + np.inf)
        iterates = [np.append(start / units, levels)]

        def note(s: Vector) -> None:
            iterates.append(s.copy())
            if len(iterates) > 8 and np.ptp(iterates[-8:], axis=0).max() < 1e-8:
                raise _AtRest

        with warnings.catch_warnings(action="ignore"), suppress(_AtRest):  # it warns when it clips a step to the bounds
            solved = minimize(
                lambda s: value(s.clip(low, high)),
                iterates[0],
                jac=lambda s: slope(s.clip(low, high)),
                method="SLSQP",
                bounds=np.column_stack([low - self.give, high + self.give]),
                constraints=[*constraints, above] if above else constraints,
                callback=note,
                options={"ftol": 1e-14, "maxiter": 100 + 20 * len(start)},
            )
            iterates.append(solved.x)
        return self._restored(box.project(iterates[-1][:n] * units), t, box)

    def is_feasible(self, x: Vector, t: float, within: float = 1e-7) -> bool:
        with self.oracle.uncounted():
            return bool((self.joint.violations(np.append(x, t)) <= within * np.minimum(self.sizes, 1e6)).all())

    def has_feasible_point(self, t: float) -> bool:
        """By a search for the one that is nearest to the start."""
        start = self.problem.start
        centre = start / self.units
        nearest = self.lowest(lambda s: float((s - centre) @ (s - centre)), lambda s: 2 * (s - centre), start, t)
        return self.is_feasible(nearest, t)

    def feasible_anywhere(self) -> Optimum | None:
        """With the constant free too: the set may appear only between two values of the sweep."""
        sweep, region = self.problem.sweep, self.region
        low, widths = np.append(region.low, sweep.low), np.append(self.units, sweep.width)
        excess = self.oracle.counted(
            lambda s: np.nan_to_num(self.joint.violations(low + s * widths) / self.sizes, nan=1e6, posinf=1e6), "value"
        )
        for start in Box(np.zeros(len(low)), np.ones(len(low))).sample(MOST_STARTS) if self.joint.constraints else ():
            u = low + least_squares(excess, start, bounds=(0, 1), gtol=None, max_nfev=60).x * widths
            if (found := self.descend(u[:-1], float(u[-1]))).value < np.inf:
                return found
        return None

    def corners_between(self, one: float, other: float) -> list[float]:
        """Where an abs, max or min of the constant alone switches. No active set shows these."""
        found = []
        for switch in self.switches:
            low, high = one, other
            if (leader := switch(low)) != switch(high):
                for _ in range(40):
                    middle = (low + high) / 2
                    low, high = (middle, high) if switch(middle) == leader else (low, middle)
                found.append((low + high) / 2)
        return found

    def _vanishes(self, function: Function, x: Vector, t: float) -> bool:
        """As a·x does at a = 0. Such an equation asks nothing, but its zero gradient would stop SLSQP."""
        with self.oracle.uncounted():
            return not function.value(np.append(x, t)) and not function.values(*self.sample.T, t).any()

    def _restored(self, x: Vector, t: float, box: Box) -> Vector:
        """Newton's step onto the active constraints. Where they are nearly parallel, a tiny violation is a long way."""
        u, constraints = np.append(x, t), self.joint.constraints
        with self.oracle.uncounted():  # at the point that is then checked
            if not (worst := (self.joint.violations(u) / self.sizes).max(initial=0)) > 1e-14:
                return x
            is_free = np.minimum(x - box.low, box.high - x) > 1e-8 * self.units
            u[:-1] = np.where(is_free, x, np.where(x < box.centre, box.low, box.high))
            sides = np.array([each.function.value(u) for each in constraints]) / self.sizes
            slopes = np.array([each.function.subgradient(u)[:-1] for each in constraints]) / self.sizes[:, None]
            rows = np.array([each.equality for each in constraints]) | (sides > -1e-9)
            if not np.isfinite(slopes[rows]).all() or not np.isfinite(sides[rows]).all():
                return x
            d = lstsq(slopes[rows] * self.units * is_free, -sides[rows]) * self.units
            moved = box.project(u[:-1] + d)
            return moved if (self.joint.violations(np.append(moved, t)) / self.sizes).max() < worst / 10 else x

    def _checked(self, x: Vector, t: float, within: float = 1e-7) -> Optimum:
        u = np.append(x, t)
        value = self.joint.objective.value(u)
        if np.isnan(value) or not self.is_feasible(x, t, within) or self._is_far_outside(u):
            return Optimum(x, t, np.inf)
        return Optimum(x, t, value, frozenset(self._active(u)))

    def _is_far_outside(self, u: Vector) -> bool:
        """Far out, exp(−x) ≤ 0 is violated by very little. But its slope is as small, so no feasible point is near."""
        for function, equality in self.joint.constraints:
            if not equality and (excess := function.value(u)) > 0:
                slope = abs(function.subgradient(u))
                if 0 < (slope[:-1] * self.units).max() < 100 * excess and excess > 1e-12 * slope[-1] * abs(u[-1]):
                    return True
        return False

    def _active(self, u: Vector) -> list[str]:
        active, nudges = [], np.diag(np.append(ACTIVE * self.units, 0.0))[:-1]
        around = np.vstack([u + nudges, u - nudges]).T
        if box := self.problem.box:
            for name, x, low, high, unit in zip(self.problem.variables, u, box.low, box.high, self.units, strict=False):
                active += [f"the lower bound of {name}"] * bool(x - low <= ACTIVE * unit)
                active += [f"the upper bound of {name}"] * bool(high - x <= ACTIVE * unit)
        for place, each in enumerate(self.joint.constraints, start=1):
            is_met = bool(not each.equality and each.function.values(*around).max() >= 0)
            active += [f"constraint {place}"] * is_met
            if is_met or each.equality:
                active += [f"kink {kink} of constraint {place}" for kink in kinks_among(each.function, around)]
        return active + [f"kink {place} of f" for place in kinks_among(self.joint.objective, around)]
