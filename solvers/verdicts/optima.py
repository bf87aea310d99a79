"""The check of an optimum: is the point feasible, does the bound hold, and is there a plain descent nearby?"""

from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Ending, Evidence, Status, Step
from solvers.common.wording import call, number, vector
from solvers.core.result import Result
from solvers.numerics.cuts import Cut
from solvers.numerics.reach import has_run_away, unbounded
from solvers.numerics.restoring import SPARING, restored
from solvers.numerics.safe_cuts import made_safe
from solvers.problems import Optimization
from solvers.problems.experiment import has_python_function
from solvers.problems.fitting import Fit
from solvers.problems.regression.basis import or_one
from solvers.problems.regression.misfit import Misfit
from solvers.verdicts.descent import DescentSearch
from solvers.verdicts.feasibility import breach, check_infeasible
from solvers.verdicts.objection import Objection, overruled
from solvers.verdicts.poles import pole_near

FINEST = 3e-6  # of the distances at which two points are told apart
SURE = 12.0  # a margin at which a row's logistic loss is below 10⁻⁵
SAMPLES = 256  # of the box, against a bound that is only assumed


def check_optimum(result: Result, problem: Optimization) -> Objection | None:
    ending, last, best = result.ending, result.steps[-1], problem.best_of(result.steps)
    if ending.status is Status.INFEASIBLE:
        return check_infeasible(result, problem)
    if ending.status is Status.CONVERGED and (best is None or not problem.is_in_box(last.x)):
        return breach(problem, last.x)
    if best is not None and ending.claims_stand and (parting := _parting_of_classes(problem, best.x)):
        message = f"{parting} always lower the logistic loss, and it has no minimum. Add a penalty, or a box."
        return Objection(Ending(Status.DIVERGED, message))
    if best is not None and _may_be_at_a_pole(result) and (pole := pole_near(problem, best.x)):
        return Objection(pole)
    if best is not None and ending.status is Status.DIVERGED and (illusion := _fall_by_rounding(result, problem, best)):
        return Objection(illusion)
    if best is None or not ending.claims_stand or (ending.status is Status.BUDGET and last.bound is None):
        return None
    descent = Descent(result, problem, best)
    if last.bound is not None and (refuted := _refuted_bound(problem, last, descent)):
        return Objection(refuted)
    if ending.status is Status.BUDGET:
        return None
    f, noise = problem.objective, descent.search.noise
    if ending.status is Status.CONVERGED and isinstance(f, Misfit) and f.has_data and noise > 1e-2 * f.of_the_mean:
        finding = f"the parameters cancel so closely that rounding alone moves the misfit by {number(noise, 2)}."
        return Objection(overruled(f"{finding} Subtract a typical value from each column that is far from 0."))
    may_be_loose = last.bound is None or problem.box is None  # without a box, the scale of a gap is only a guess
    is_much = descent.drop > descent.plain or (may_be_loose and descent.is_much_of_the_progress)
    is_plain = is_much and descent.is_visible
    if ending.status is Status.STALLED:
        message = f"{ending.message} A check finds that {descent.finding}"
        if isinstance(problem, Fit) and problem.objective.is_linear and problem.centring_advice not in message:
            message += problem.centring_advice
        evidence = ending.evidence or descent.evidence
        return Objection(replace(ending, message=message, evidence=evidence)) if is_plain else None
    if is_plain and descent.search.is_endless and has_run_away(problem, best.x):
        return Objection(unbounded(problem, best.x, best.value), descent.whole_drop)
    if is_plain:
        advice = " Start from there, or try another method."
        if descent.search.is_endless:
            advice = f" It may be unbounded {problem.voice['below']}. Give a box, or start from there."
        return Objection(overruled(descent.finding + advice, descent.evidence), descent.whole_drop)
    return Objection(ending, descent.whole_drop) if may_be_loose and descent.is_worth_going_on else None


def _first_value(result: Result, problem: Optimization) -> float:
    """At a feasible point."""
    return next(step.value for step in result.steps if problem.best_of([step]))


def _may_be_at_a_pole(result: Result) -> bool:
    if type(result.problem) is not Optimization or has_python_function(result.experiment) or result.steps[-1].proved:
        return False
    return result.ending.status in (Status.CONVERGED, Status.STALLED, Status.UNDEFINED)


class Descent:
    """The way down from a run's best point, and whether it amounts to anything on the problem's own scale."""

    def __init__(self, result: Result, problem: Optimization, best: Step) -> None:
        self.problem, self.asked, scale = problem, result.given_tolerance, problem.scale
        self.resolution = max(FINEST, 3 * result.method.tolerance)  # points that are nearer count as one
        self.precision = max(1e-4, self.resolution)  # all that the method can be held to
        size = (
            min(1, scale.value) if scale.value > 0.1 else scale.value / 5
        )  # ordinary problems change by several units
        self.plain = max(self.precision * size, result.tolerance * (result.steps[-1].bound is not None))
        if isinstance(problem.objective, Misfit):  # a misfit has a true zero
            self.plain = self.precision * best.value + 1e-9 * problem.objective.of_the_mean
        self.first = _first_value(result, problem)
        if problem.is_feasible(problem.start):  # a first step may be a whole search, and have made all the progress
            self.first = float(np.fmax(self.first, problem.objective.value(problem.start)))
        elif (inside := restored(problem, problem.start)) is not None:  # or a wild one, which overstates the progress
            self.first = float(np.fmin(self.first, max(best.value, problem.objective.value(inside))))
        last = result.steps[-1]  # what lies below a proved bound only leans on the constraints' allowance
        self.floor = last.bound if last.proved and last.bound is not None and problem.constraints else -np.inf
        self.search = DescentSearch(problem, best.x)
        if result.ending.status is not Status.BUDGET or not result.steps[-1].proved:
            self.search.run(
                worthwhile=lambda: min(self.plain, self.slight) / 100,
                enough=lambda: self.is_visible and self.drop > 30 * self.plain,
            )

    @property
    def drop(self) -> float:
        """From the last point of the path that cannot be told from the returned one."""
        path, values, short = np.array(self.search.path), self.search.values, self.search.units
        # Without a box, a method's last radius may span the whole problem.
        has_hardly_moved = self.problem.box is None and self.whole_drop > (self.first - values[-1]) / 2
        resolution = FINEST if has_hardly_moved else self.resolution
        is_near = abs(path - path[0]) <= np.maximum(resolution * np.minimum(short, 1), self.asked)
        return min(np.array(values)[is_near.all(axis=1)]) - max(values[-1], self.floor)

    @property
    def whole_drop(self) -> float:
        return self.search.values[0] - self.search.values[-1]

    @property
    def is_worth_going_on(self) -> bool:
        """The point may be called converged, but the method could do better, if only by a step too short to see."""
        progress = self.first - self.search.values[0]
        is_small = self.problem.scale.value < 0.1  # then its tolerance rests on an estimate
        much = min(10 * self.plain, self.precision * progress) / (10 if is_small else 1)
        is_steep = not self.asked and self.whole_drop > max(much, 100 * self.search.noise)
        return is_steep or (self.is_visible and self.drop > self.slight)

    @property
    def is_visible(self) -> bool:
        """Beyond rounding; and beyond a tolerance that was asked for, whether that is on values or on slopes."""
        distance = float(np.linalg.norm(self.search.path[-1] - self.search.path[0]))
        return self.drop > max(100 * self.search.noise, 3 * self.asked * max(1, distance))

    @property
    def slight(self) -> float:
        """A descent that is worth going on for, as a part of all the progress that there was to make."""
        return 10 * self.precision * (self.first - self.search.values[-1])

    @property
    def is_much_of_the_progress(self) -> bool:
        """This needs no scale, so it holds where the estimate of the scale is wrong, as it may be without a box."""
        if isinstance(self.problem.objective, Misfit) and self.problem.constraints:
            return False  # its first feasible point is often its last, and its scale is no guess
        fraction = 0.5 if self.problem.box else min(0.5, 100 * self.precision)
        return self.drop > fraction * (self.first - self.search.values[-1])

    @property
    def finding(self) -> str:
        say, path, values = self.problem.voice, self.search.path, self.search.values
        here, there = say.values(values[0], values[-1])
        along = ", within the constraints" * bool(self.problem.constraints)
        return f"from {vector(path[0])}, f still {say['falls']}{along}: from {here} to {there} at {vector(path[-1])}."

    @property
    def evidence(self) -> Evidence:
        name = "the descent that it missed" if self.problem.sense > 0 else "the ascent that it missed"
        return Evidence(name, np.array(self.search.path), np.array(self.search.values))


def _parting_of_classes(problem: Optimization, x: Vector) -> str | None:
    f = problem.objective
    if not (isinstance(f, Misfit) and f.norm == "logistic" and f.is_linear) or f.penalty or problem.box:
        return None
    if problem.constraints:
        return None
    signed = f.targets[:, None] * f.jacobian(x)
    margins = signed @ x
    if (margins > 0).all():
        return "The model puts every row on its own side. So larger parameters"
    # The part of x that moves no doubtful row. It may still carry all the others further to their own sides.
    is_sure = margins > SURE
    if is_sure.any():
        sizes = or_one(abs(signed).max(axis=0))
        doubtful = signed[~is_sure] / sizes
        way = x * sizes - lstsq(doubtful, doubtful @ (x * sizes), rcond=1e-13)
        gains = signed / sizes @ way
        if abs(gains[~is_sure]).max() < 1e-11 and gains.min() > -1e-11 and gains.max() > 1:
            return "A model can put some rows on their own side, and all the rest on its boundary. So steps that way"
    return None


def _fall_by_rounding(result: Result, problem: Optimization, best: Step) -> Ending | None:
    """√(x² + y²) ≤ x holds only where y = 0. But once x is 10⁸ times y, floats no longer see y in it."""
    if not problem.constraints or has_python_function(result.experiment):
        return None
    if not (fall := _first_value(result, problem) - best.value) > 0:
        return None
    x, slope = best.x, problem.objective.subgradient(best.x)
    for k, (function, _) in enumerate(problem.constraints):
        cut = made_safe(Cut(x, function.value(x), function.subgradient(x), k), function)
        is_broken = cut.value - cut.error > problem.allowances[k] and cut.slope.any()
        if is_broken and -cut.value * (slope @ cut.slope) / (cut.slope @ cut.slope) > fall / 10:
            message = (
                f"f seemed to have no {problem.voice['minimum']}, but the run has gone so far out that only rounding "
                f"lets its point pass: with more digits, it misses a constraint by {number(cut.value, 2)}. Give a box."
            )
            return Ending(Status.STALLED, message)
    return None


def _leans(problem: Optimization, x: Vector) -> bool:
    """On the allowance: x² ≤ 0 lets x be −0.001, which says nothing against a bound of 0."""
    return bool(problem.constraints) and bool((problem.violations(x) > SPARING * problem.allowances).any())


def _refuted_bound(problem: Optimization, last: Step, descent: Descent) -> Ending | None:
    assert last.bound is not None
    search, say = descent.search, problem.voice
    # A point that is feasible only within the allowance may fairly lie a little below a bound.
    slack = 100 * search.noise + 1e-4 * bool(problem.constraints) * (min(problem.scale.value, 1) + abs(last.bound))
    found = [(search.values[-1], search.path[-1])]
    if problem.box and not last.proved:
        found += [(problem.objective.value(x), x) for x in problem.box.sample(SAMPLES)]
    below: list[tuple[float, Vector]] = [(value, x) for value, x in found if -np.inf < value < last.bound - slack]
    for value, x in sorted(below, key=lambda pair: pair[0]):
        if problem.is_feasible(x) and not (last.proved and _leans(problem, x)):
            seen, claimed = say.values(value, last.bound)
            message = (
                f"The bound of {claimed} is false: a check finds {call('f', x)} = {seen}, which is {say['below']} it. "
                "So f does not meet the assumption that the bound rests on."
            )
            evidence = Evidence(f"{say['below']} the bound", x[None], np.array([value]))
            return Ending(Status.ASSUMPTION_VIOLATED, message, evidence=evidence)
    return None
