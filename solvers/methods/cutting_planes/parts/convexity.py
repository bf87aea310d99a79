"""Convexity, on which every bound here rests: proved where that can be done, and otherwise put to the test."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import Voice, vector
from solvers.core.method import Task
from solvers.core.result import Result
from solvers.formula import Function
from solvers.formula.convexity import prove_convex
from solvers.formula.intervals import enclose
from solvers.methods.cutting_planes.parts.exact_term import split
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.reach import region_around
from solvers.problems import Optimization
from solvers.problems.regression.misfit import Misfit

SAMPLE_SIZE, MOST_SAMPLED_STEPS = 4096, 200
LONGEST_TAPE = 2000
AnyStep = TypeVar("AnyStep", bound=CutStep)


@dataclass(frozen=True)
class NotConvex(Ending):
    """A cut, and a point where it passes above the function that it was cut from."""

    cut: Cut
    witness: Vector


def checks_convexity(solve: Callable[..., Steps[AnyStep]]) -> Callable[..., Steps[AnyStep]]:
    """The same method, halted by any cut that is seen to be false. Its bounds and ending say what they rest on."""

    @wraps(solve)
    def checked(task: Task[Optimization], **options: Any) -> Steps[AnyStep]:
        problem, steps = task.problem, solve(task, **options)
        with task.oracle.uncounted():
            convexity = Convexity(problem, options.get("exact"))
        while True:
            try:
                step = next(steps)
            except StopIteration as stop:
                ending: Ending = stop.value
                break
            was_moved = step.expected is None and not np.array_equal(step.x, problem.start)
            step = replace(step, proved=convexity.proved, was_moved=was_moved)
            with task.oracle.uncounted():
                refuted = next(filter(None, map(convexity.test, step.answer.cuts)), None)
            if refuted:
                yield replace(step, bound=None, next=None)
                return refuted
            yield step
        if ending.status is Status.ASSUMPTION_VIOLATED:  # a false cut explains it best
            with task.oracle.uncounted():
                return convexity.test_on_sample(region_around(problem, step.focus)) or ending
        if ending.status is Status.CONVERGED:
            return replace(ending, message=f"{ending.message.strip()} {convexity.grounds}")
        return ending

    return checked


def refuted_on_sample(result: Result) -> Ending | None:
    """The last check of a run whose convexity was not proved: its cuts are tested on a sample of the region."""
    problem, steps = result.problem, result.steps
    assert isinstance(problem, Optimization)
    if steps[-1].proved:
        return None
    convexity = Convexity(problem, result.settings.get("exact"), may_prove=False)
    for step in steps[:: math.ceil(len(steps) / MOST_SAMPLED_STEPS)]:
        for cut in step.answer.cuts:
            convexity.test(cut)
    return convexity.test_on_sample(region_around(problem, steps[-1].focus))


class Convexity:
    def __init__(self, problem: Optimization, exact: str | None, may_prove: bool = True) -> None:
        """With a term kept `exact`, that term and the rest of f must each be convex."""
        feasible = FeasibleSet(problem)
        self._problem, hull = problem, feasible.hull
        self._terms = split(problem, exact) if exact else ()
        self._names = dict(zip(self._terms, ("The exact term", "The rest of f"), strict=False)) or {
            problem.objective: "f"
        }
        for index, constraint in enumerate(problem.constraints):
            if constraint in feasible.curved:
                self._names[constraint.function] = f"Constraint {index + 1}"
        self._doubted = {
            function: Cuts(problem.size) for function in self._names if not (may_prove and prove_convex(function, hull))
        }
        self._has_curved = bool(feasible.curved)
        self.proved = not self._doubted

    @property
    def grounds(self) -> str:
        convex = self._problem.voice["convex"]
        if self._problem.voice.is_of_bounds:
            return f"That bound is always a {convex} function of the prices."
        claim = f"f is {convex}" + " and the feasible set is convex" * self._has_curved
        if self.proved:
            return f"The formula proves that {claim}."
        return f"This assumes that {claim}; a sample of points did not refute that."

    def test(self, cut: Cut) -> NotConvex | None:
        if cut.constraint is not None:
            return self._test(self._problem.constraints[cut.constraint].function, cut)
        x = cut.point
        cuts = {term: Cut(x, term.value(x), term.subgradient(x)) for term in self._terms} or {
            self._problem.objective: cut
        }
        return next(filter(None, map(self._test, cuts, cuts.values())), None)

    def _test(self, function: Function, cut: Cut) -> NotConvex | None:
        """Test a new cut at the older points, and the older cuts at its point."""
        if (cuts := self._doubted.get(function)) is None:
            return None
        cuts.add(cut)
        heights = cuts.heights(cut.point)
        highest = int(heights.argmax())
        if heights[highest] > cut.value and (found := self._confirm(function, cuts[highest], cut.point)):
            return found
        return self._worst_breach(function, cut, cuts.points, cuts.values)

    def test_on_sample(self, region: Box) -> NotConvex | None:
        """Test every cut on a sample of the region. The method neither asks for these values nor uses them."""
        if self.proved:
            return None
        points = region.sample(SAMPLE_SIZE)
        for constraint, equality in self._problem.constraints:  # a cut may be false where nothing is feasible
            if not equality:
                points = points[constraint.values(*points.T) <= 0]
        for function, cuts in self._doubted.items():
            values = function.values(*points.T)
            for cut in cuts if len(points) else ():
                if found := self._worst_breach(function, cut, points, values):
                    return found
        return None

    def _worst_breach(self, function: Function, cut: Cut, points: Matrix, values: Vector) -> NotConvex | None:
        excess = np.nan_to_num(cut.at(points) - values, posinf=0)
        worst = int(excess.argmax())
        return self._confirm(function, cut, points[worst]) if excess[worst] > 0 else None

    def _confirm(self, function: Function, cut: Cut, witness: Vector) -> NotConvex | None:
        """The refutation, unless rounding could account for it."""
        height, value = float(cut.at(witness)), function.value(witness)
        excess = height - value
        size = abs(cut.value) + abs(value) + float(abs(cut.slope) @ abs(witness - cut.point))
        if excess <= 1e-12 * size or excess <= 1e-12 * size + _rounding(function, cut, witness, size):
            return None
        name, say = self._names[function], Voice() if cut.is_feasibility else self._problem.voice
        cut_height, true_value = say.values(height, value)
        message = (
            f"{name} is not {say['convex']}: the cut made at "
            f"{vector(cut.point)} claims {cut_height} at {vector(witness)}, {say['above']} the true {true_value}, so "
            "the cuts prove nothing. Try a Lipschitz method, or a smaller box."
        )
        is_simple = (
            type(function) is Function
            and self._problem.size == 1
            and self._problem.box
            and not self._problem.constraints
        )
        return NotConvex(Status.ASSUMPTION_VIOLATED, message, cut, witness, instead="piyavskii" if is_simple else None)


def _rounding(function: Function, cut: Cut, witness: Vector, size: float) -> float:
    """The most that rounding inside the formula can lift the cut above the value at the witness."""
    if isinstance(function, Misfit) or function.operations > LONGEST_TAPE:  # intervals would take seconds
        return 1e-9 * size
    both = np.array([cut.point, witness])
    exact = enclose(function, both, both, order=1)
    slope_error = exact.gradient.width[0] @ abs(witness - cut.point) if exact.smooth[0] else 0.0  # not so at a kink
    return float(exact.value.width.sum() + slope_error)
