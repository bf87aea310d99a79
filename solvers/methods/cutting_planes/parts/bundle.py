"""The bundle: a small store of cuts, and the lowest point of their model plus a proximal term around a centre."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status
from solvers.common.rounding import EPSILON
from solvers.common.wording import number
from solvers.core.method import Task
from solvers.methods.cutting_planes.parts.bound import LowerBound
from solvers.methods.cutting_planes.parts.model import Model, tangent
from solvers.methods.cutting_planes.parts.proximity import Proximity
from solvers.methods.cutting_planes.parts.step import Answer
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.nearest import nearest_point, units_of, with_sides
from solvers.numerics.reach import has_run_away, region_around, size_of, unbounded
from solvers.problems import Optimization

DEPTH = 1e4  # of the point that is projected, in units of the decrease that is expected
FAR = 1e3  # times the region that the test covers


class Trial(NamedTuple):
    x: Vector
    height: float  # of the model there
    alpha: float
    weights: Vector  # of the cuts; those of f's own add up to 1
    aggregate: Cut  # their weighted sum


class Bundle(Model):
    """A curved constraint is cut in the subproblem, and points are compared by the exact penalty f + t·violation."""

    def __init__(self, task: Task[Optimization], max_cuts: int | None) -> None:
        super().__init__(task)
        self._box, size = task.problem.box, task.problem.size
        self.cuts, self.units = Cuts(size, self.feasible.linear), units_of(self._box, size)
        self.bound = -math.inf  # over the box, or without one, over a region around the centre
        self._reach = 0.0  # of that region
        self._lower = LowerBound(self._box, task.tolerance) if self._box else None
        self._most_cuts, self._decrease, self._penalty = max_cuts or 2 * size + 10, 0.0, 0.0

    def cut_at(self, x: Vector) -> Answer:
        answer = self.note(tangent(self.task, x), self.feasible.cut_off(x, is_safe=True))
        for cut in answer.cuts:
            self.cuts.add(cut)
        return answer

    def first_alpha(self, length: float | None) -> float:
        """The α that makes the first step this long."""
        length = length or size_of(self.task.problem) / (4 if self._box else 1)
        return length / (math.hypot(*self.answer.cuts[0].slope * self.units) or 1)

    def merit(self, answer: Answer) -> float:
        return answer.value + (self._penalty * answer.feasibility_cut.value if answer.feasibility_cut else 0)

    def minimise(self, centre: Answer, proximity: Proximity) -> Trial | None:
        """A small predicted decrease may mean only that α is small. So α grows until that or the gap says more."""
        linear, tolerance, tests = len(self.feasible.linear), self.task.tolerance, []
        for _ in range(40):
            if (trial := self._proximal_point(centre.cuts[0], proximity.alpha)) is None:
                break
            multiplier = float(trial.weights[linear:] @ self.cuts.are_feasibility[linear:])
            self._penalty = max(self._penalty, 2 * multiplier)  # a penalty above the multipliers is exact
            if self._lower:
                self._lower.raise_and_tighten(trial.aggregate, self.cuts, self.best_point, self.best)
                self.bound = self._lower.value
            else:
                reach = self._reach_of(centre, trial)
                tests.append((trial.aggregate.least_on(Box(centre.x - reach, centre.x + reach)), reach))
                self.bound, self._reach = max(tests)
            is_solved = self.best - self.bound <= tolerance
            if is_solved or self.merit(centre) - trial.height > tolerance / 2 or centre.feasibility_cut:
                return trial
            if not self._box and math.dist(trial.x, centre.x) > FAR * self._whole_reach(centre):
                return None  # so long a step for no gain is made of rounding
            proximity.alpha *= 10
        return trial if self._box else None

    def _whole_reach(self, centre: Answer) -> float:
        return float(region_around(self.task.problem, centre.x).widths[0] / 2)

    def _reach_of(self, centre: Answer, trial: Trial) -> float:
        """Of the region for the test. Slopes cancel only to rounding, which over a long way exceeds the tolerance."""
        whole, blur = self._whole_reach(centre), 1e3 * EPSILON * float((trial.weights @ abs(self.cuts.slopes)).sum())
        return max(min(whole, self.task.tolerance / blur), 1e-5 * whole) if blur else whole

    @property
    def has_run_away(self) -> bool:
        return has_run_away(self.task.problem, self.best_point)

    def ending(self) -> Ending:
        problem, gap = self.task.problem, self.best - self.bound
        if self.has_run_away:
            return unbounded(problem, self.best_point, self.best)
        if not gap <= self.task.tolerance:
            return self.gap_stuck(self.bound) if self.best < math.inf else self.feasible.no_room(self.cuts)
        if self._box:
            return self.gap_closed(min(self.bound, self.best))
        claim = f"no point within {number(self._reach, 3)} of the centre is better by more than the tolerance"
        return Ending(Status.CONVERGED, f"The cuts show that {claim}.")

    def _proximal_point(self, centre: Cut, alpha: float) -> Trial | None:
        """The minimiser of model + ‖x − centre‖²/(2α), within the feasibility cuts and the box.

        In (x, v) this is the point above the model that is nearest to a point far beneath the centre: exactly so, for
        an α that differs from the one asked for by a share of about 1/DEPTH. The trial gives that α.
        """
        cuts, size = self.cuts, len(self.units)
        normals, slacks = with_sides(cuts.slopes, cuts.slacks(centre.point, centre.value), self._box, centre.point)
        has_v = np.pad(~cuts.are_feasibility, (0, len(slacks) - len(cuts)))
        norm = math.hypot(*centre.slope * self.units)
        v_unit = self._decrease or alpha * norm * norm or alpha
        trial = None
        for _ in range(8):  # until the unit of v is about the decrease that is found
            x_units = math.sqrt(alpha) * math.sqrt(v_unit) * self.units
            rows = np.column_stack([normals * x_units, -math.sqrt(DEPTH) * v_unit * has_v])
            found = nearest_point(rows, slacks - DEPTH * v_unit * has_v)
            if found is None or not (total := found.weights @ has_v):
                v_unit *= 1e3
                if trial:
                    break
                continue
            x = centre.point + x_units * found.point[:size]
            x, weights = self._box.project(x) if self._box else x, found.weights[: len(cuts)] / total
            trial = Trial(x, cuts.model(x), alpha * total * v_unit, weights, cuts.combined(weights, x))
            self._decrease = v_unit
            used = max(abs(centre.value - trial.height) / v_unit, float(found.point[:size] @ found.point[:size]))
            is_rounded_away = used < 1e-2 and v_unit < self.task.tolerance and np.array_equal(x, centre.point)
            if 1e-2 <= used <= 10 or is_rounded_away:
                break
            v_unit *= max(used, 1e-4)
        return trial

    def make_room(self, trial: Trial | None) -> tuple[tuple[Cut, ...], Cut | None]:
        """Free a place for one more cut. Returns the cuts that went, and the average that replaced them, if any.

        Neither changes the trial point, and that is all that convergence needs.
        """
        cuts = self.cuts
        own = np.flatnonzero(~cuts.are_feasibility)
        if trial is None or len(own) < self._most_cuts:
            return (), None
        lightest = own[np.argsort(trial.weights[own], kind="stable")[:2]]
        if not trial.weights[lightest[0]]:
            gone, average = [cuts[lightest[0]]], None
        else:
            shares = np.zeros(len(cuts))
            shares[lightest] = trial.weights[lightest]
            gone, average = [cuts[index] for index in lightest], cuts.combined(shares, trial.x)
        self.cuts = cuts.without(gone)
        if average:
            self.cuts.add(average)
        return tuple(gone), average
