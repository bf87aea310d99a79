"""Constraints for a method that has none of its own: it runs on F = f + Σ tⱼ·max(0, cⱼ) + Σ tⱼ·|hⱼ|.

The penalty is exact once each weight is above its constraint's multiplier, and its kink along the boundary is no
trouble to these methods. A weight that proves too small grows, and the method begins again where the new F is least.
So a run that strays far outside loses nothing that it had found.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import wraps
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Steps, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.core.oracle import no_value_at
from solvers.methods.nonconvex.parts.endings import not_feasible
from solvers.methods.nonconvex.parts.steps import DescentStep
from solvers.methods.nonconvex.parts.subproblem import Scaling, Subproblem
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization

GROWTH = 10
MOST_ROUNDS = 10
SAMPLES = 32  # further starts to choose from, while no point is feasible

Solve = Callable[..., Steps[Any]]


def with_exact_penalty(keeps_inequalities: bool = False, may_stray: bool = False) -> Callable[[Solve], Solve]:
    """Run a method, in rounds, until it ends at the best feasible point that it has seen.

    A round is cut short when it goes far outside the constraints, unless the method `may_stray` and yet come back.
    """

    def decorate(solve: Solve) -> Solve:
        @wraps(solve)
        def run(task: Task[Optimization], **options: Any) -> Steps[DescentStep]:
            rounds = Rounds(task, keeps_inequalities, may_stray)
            for _ in range(MOST_ROUNDS):
                subproblem = rounds.scaling.subproblem(rounds.start.x, rounds.accuracy, rounds.is_off_limits)
                ending = yield from rounds.follow(solve(subproblem, **options), subproblem)
                if final := rounds.judge(ending, subproblem):
                    return final
                if rounds.radius and "radius" in options:
                    options["radius"] = rounds.radius
            return rounds.failure()

        return run

    return decorate


class Visit(NamedTuple):
    x: Vector
    value: float  # of f
    violations: Vector  # each at least 0
    is_feasible: bool


class Rounds:
    def __init__(self, task: Task[Optimization], keeps_inequalities: bool, may_stray: bool) -> None:
        self.task, self.problem = task, task.problem
        with task.oracle.uncounted():
            self.start = self.last = self._visit(self.problem.start, task.oracle.value(self.problem.start))
        if np.isinf(self.start.violations).any():
            raise Halt(no_value_at(self.start.x, f"Constraint {self.start.violations.argmax() + 1}"))
        self.scaling, self.visits, self.accuracy = Scaling(task, keeps_inequalities), [self.start], 1.0
        self.radius: float | None = None  # the first of the next round, if that is to look closely
        self.has_strayed = self.has_sampled = False
        self.is_confined = not (may_stray or self.scaling.is_kept.all())
        units = f"lengths and slopes are in units of {vector(self.scaling.units, 2)}"
        self.note = "" if self.scaling.is_plain else f"The unknowns differ much in size, so {units}."

    def follow(self, steps: Steps[DescentStep], subproblem: Subproblem) -> Generator[DescentStep, None, Ending | None]:
        """The method's steps in the user's units, with the value of f and not of F. No ending if it strays."""
        scaling, oracle = self.scaling, self.task.oracle
        weights = tuple(scaling.weights[~scaling.is_kept])
        while True:
            try:
                with oracle.about(subproblem.problem):
                    step = next(steps)
            except StopIteration as stop:
                return self._in_users_units(stop.value)
            except Halt as halt:
                if not isinstance(ending := self._in_users_units(halt.ending), Trouble):
                    raise
                self.last = self._visit(ending.at, math.nan)
                return ending
            step = step if scaling.is_plain else step.in_users_units(scaling.units)
            with oracle.uncounted():  # the method has asked about this point
                self.last = self._visit(step.x, oracle.trial_value(step.x) if weights else step.value)
            if self.is_confined and self._straying(self.last) > 1:
                return None
            self.visits.append(self.last)
            if weights or self.note:
                value, term = self.last.value, step.value - self.last.value
                step = replace(step, value=value, penalty_term=term, weights=weights, note=self.note)
                self.note = ""
            yield step
            if has_run_away(self.problem, step.x):
                return unbounded(self.problem, step.x, step.value)

    def is_off_limits(self, x: Vector) -> bool:
        """F may fall without end far outside, whatever the weights, so a line search must not leap there."""
        return self.is_confined and self._straying(self._visit(x, math.nan)) > 4

    def judge(self, ending: Ending | None, subproblem: Subproblem) -> Ending | None:
        """The run's ending, or None once the next round is prepared."""
        self.has_strayed, self.radius = ending is None or isinstance(ending, Trouble), None
        if ending is None:
            return self._after_failing(None)
        if ending.status is Status.DIVERGED and not self._straying(self.last) > 1:
            return ending
        if self.last.is_feasible:
            return ending if self.has_strayed else self._after_arriving(ending, subproblem)
        radius, slopes = subproblem.last_radius, self.scaling.slopes
        if ending.status is Status.INFEASIBLE or (self.last.violations > 10 * radius * slopes).any():
            return self._after_failing(ending)
        needed = (self.problem.allowances / slopes)[self.last.violations > self.problem.allowances].min()
        self.accuracy *= min(0.1, needed / radius)
        self.start, self.radius = self._nudged_inside(self.last), radius
        self.note = "It stopped just outside the constraints, so it goes on with a tighter tolerance."
        return None

    def failure(self) -> Ending:
        violation = float(self.last.violations.max(initial=0))
        if self.radius and not self.last.is_feasible:
            message = f"Rounding keeps it just outside the constraints, by {number(violation, 2)}. Rescale them."
        elif self._best().is_feasible:
            message = "It keeps leaving the best feasible point that it has seen, which is reported."
        elif self.has_strayed:
            message = "No weight of the penalty kept it near the constraints. Add a box."
        else:
            return not_feasible(self.last.x, violation)
        return Ending(Status.STALLED, message)

    def _after_arriving(self, ending: Ending, subproblem: Subproblem) -> Ending | None:
        """The best point is the one that is returned, so it must be the one that the ending describes."""
        best, last, radius = self._best(), self.last, 100 * subproblem.last_radius
        distance = math.hypot(*(best.x - last.x) / self.scaling.units)
        slack = 10 * (subproblem.tolerance_for("value") + self.scaling.weights @ self.problem.allowances)
        if distance <= radius or last.value - best.value <= slack + 1e-12 * abs(best.value):
            return ending
        self.start, self.radius = best, min(distance / 100, radius)
        self.note = "An earlier point was better than where it stopped, so it looks closely from there."
        return None

    def _after_failing(self, ending: Ending | None) -> Ending | None:
        grows = (self.last.violations > self.problem.allowances) & ~self.scaling.is_kept
        self.scaling.weights = np.where(grows, GROWTH, 1) * self.scaling.weights
        before, self.start = self.start, self._next_start()
        if not grows.any() and (self.start is before or self.start is self.last):
            return ending if ending and self.has_strayed else self.failure()
        why = "The penalty did not hold, so its weight grows" if grows.any() else "It was stuck outside the constraints"
        self.note = f"{why}, and it begins again from the best point known."
        return None

    def _visit(self, x: Vector, value: float) -> Visit:
        with self.task.oracle.uncounted():
            violations = np.maximum(self.problem.violations(x), 0)
        return Visit(x, value, violations, bool((violations <= self.problem.allowances).all()))

    def _nudged_inside(self, visit: Visit) -> Visit:
        """No tolerance helps where it is only the last digits of x that are outside."""
        axes = np.diag(np.spacing(np.maximum(abs(visit.x), self.problem.scale.short_lengths)))
        for x in visit.x + np.vstack([size * axes for size in (4, -4, 256, -256)]):
            if (self.problem.box is None or self.problem.box.holds(x)) and self._visit(x, math.nan).is_feasible:
                return self._visit(x, self.task.oracle.trial_value(x))
        return visit

    def _best(self) -> Visit:
        return min(self.visits[::-1], key=lambda visit: (not visit.is_feasible, visit.value))

    def _straying(self, visit: Visit) -> float:
        """Above 1 if it is further outside than the round began, and by a good part of the problem's size."""
        scaling = self.scaling
        size = max(scaling.length / 2, 1e-3 * math.dist(visit.x / scaling.units, self.start.x / scaling.units))
        usual = scaling.weights @ (2 * self.start.violations + size * scaling.slopes)
        return float(scaling.weights @ visit.violations / (usual or 1))

    def _next_start(self) -> Visit:
        problem, oracle = self.problem, self.task.oracle
        is_stuck = self.last.violations.max() > self.start.violations.max() / 2
        if self.has_strayed:  # F may have no minimum out there, whatever the weights
            self.visits = [visit for visit in self.visits if visit.is_feasible or visit is self.start]
        elif is_stuck and not (self.has_sampled or self._best().is_feasible):
            reach = 2 * problem.scale.lengths
            region = problem.box or Box(problem.start - reach, problem.start + reach)
            self.visits += [self._visit(x, oracle.trial_value(x)) for x in region.sample(SAMPLES)]
            self.has_sampled = True
        weights = np.where(self.scaling.is_kept, GROWTH**MOST_ROUNDS, 1) * self.scaling.weights
        usable = [visit for visit in self.visits[::-1] if math.isfinite(visit.value)]
        return min(usable, key=lambda visit: visit.value + weights @ visit.violations)

    def _in_users_units(self, ending: Ending) -> Ending:
        units = self.scaling.units
        z = ending.at if isinstance(ending, Trouble) else self.last.x / units
        ending = replace(ending, message=ending.message.replace(vector(z), vector(z * units)))
        return replace(ending, at=z * units) if isinstance(ending, Trouble) else ending
