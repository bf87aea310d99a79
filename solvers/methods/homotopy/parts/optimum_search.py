"""The optimum at one value of the constant: local solves from the last optimum, and from the dips of a sample."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.problems.varied import VariedOptimization

SAMPLE = 256
MOST_DIPS = 3
ACTIVE = 1e-6  # in units of the region: a bound, a constraint or a kink this near holds the optimum
APART = 1e-3  # likewise: optima this far apart are different ones
FAR = 1e9


@dataclass(frozen=True)
class Optimum:
    x: Vector
    t: float
    value: float  # infinite if no feasible point was found
    holds: frozenset[str] = frozenset()  # the bounds, constraints and kinks that it lies on


class Optimiser:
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

    def best_at(self, t: float, last: Vector) -> tuple[Optimum, list[Optimum]]:
        """The optimum, and the other local ones that were found. A tie goes to the one that continues from `last`."""
        self.oracle.charge("value", SAMPLE)
        values = self.joint.objective.values(*self.sample.T, t)
        finite = values[np.isfinite(values)]
        self.spread = float(np.median(finite) - finite.min()) if finite.size else 0.0
        found = [self.descend(last, t)]
        for dip in self._dips(values, t):
            if self.distance(dip, found[0].x) > 0.75 * SAMPLE ** (-1 / len(dip)) or np.isinf(found[0].value):
                found.append(self.descend(dip, t))
        best = min(found, key=lambda each: each.value)
        best = found[0] if found[0].value <= best.value + 1e-10 * (self.spread + abs(best.value)) else best
        return best, [each for each in found if np.isfinite(each.value) and self.distance(each.x, best.x) > APART]

    def descend(self, start: Vector, t: float) -> Optimum:
        """By SLSQP, with the region and the usual change of f both scaled to 1."""
        units, objective, size = self.units, self.joint.objective, self.spread or 1.0

        def value(function: Function, u: Vector) -> float:
            self.oracle.charge("value", int(function is objective))
            found = function.value(np.append(u * units, t))
            return found if found == found else 1e30 * size

        def slope(function: Function, u: Vector) -> Vector:
            self.oracle.charge("gradient", int(function is objective))
            return np.nan_to_num(function.subgradient(np.append(u * units, t))[:-1], posinf=1e8, neginf=-1e8) * units

        constraints: list[dict[str, Any]] = [
            {
                "type": "eq" if each.equality else "ineq",
                "fun": lambda u, c=each.function: -value(c, u),
                "jac": lambda u, c=each.function: -slope(c, u),
            }
            for each in self.joint.constraints
        ]
        box = self.problem.box or Box(-2 * FAR * units, 2 * FAR * units)
        with warnings.catch_warnings(action="ignore"):  # it warns when it clips a step to the bounds
            solved = minimize(
                lambda u: value(objective, u) / size,
                start / units,
                jac=lambda u: slope(objective, u) / size,
                method="SLSQP",
                bounds=np.column_stack([box.low / units, box.high / units]),
                constraints=constraints,
                options={"ftol": 1e-14, "maxiter": 100 + 20 * len(start)},
            )
        return min(
            self._judged(box.project(solved.x * units), t), self._judged(start, t, 1e-12), key=lambda each: each.value
        )

    def _judged(self, x: Vector, t: float, within: float = 1e-7) -> Optimum:
        y = np.append(x, t)
        value = self.joint.objective.value(y)
        if np.isnan(value) or not all(each.violation(y) <= within for each in self.joint.constraints):
            return Optimum(x, t, np.inf)
        return Optimum(x, t, value, frozenset(self._holds(y)))

    def _dips(self, values: Vector, t: float) -> Matrix:
        """The best points of the sample that beat all their neighbours: first in feasibility, then in value."""
        excess = np.zeros(SAMPLE)
        for each in self.joint.constraints:
            sides = each.function.values(*self.sample.T, t)
            excess += abs(sides) if each.equality else np.maximum(sides, 0)
        order = np.lexsort([values, np.where(np.isnan(values), np.nan, excess)])
        ranks = np.argsort(order)
        return self.sample[order[(ranks == ranks[self.neighbours].min(axis=1))[order]][:MOST_DIPS]]

    def _holds(self, y: Vector) -> list[str]:
        holds, nudges = [], np.diag(np.append(ACTIVE * self.units, 0.0))[:-1]
        around = np.vstack([y + nudges, y - nudges]).T
        if box := self.problem.box:
            for name, x, low, high, unit in zip(self.problem.variables, y, box.low, box.high, self.units, strict=False):
                holds += [f"the lower bound of {name}"] * bool(x - low <= ACTIVE * unit)
                holds += [f"the upper bound of {name}"] * bool(high - x <= ACTIVE * unit)
        for place, each in enumerate(self.joint.constraints, start=1):
            holds += [f"constraint {place}"] * bool(not each.equality and each.function.values(*around).max() >= 0)
        return holds + [f"kink {place} of f" for place in _kinks_among(self.joint.objective, around)]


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
