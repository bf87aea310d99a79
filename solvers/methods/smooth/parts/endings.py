"""How a run of a line-search method ends: at a stationary point, stuck, or on its way to infinity."""

import math
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Task
from solvers.formula.intervals import enclose
from solvers.formula.python.function import BlackBox
from solvers.methods.smooth.parts.line_search import LineSearch, Outcome
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import DescentStep
from solvers.problems import Optimization

PATIENCE = 100  # steps in a row that may set no record for f or for ‖g‖


def with_ending(solve: Callable[..., Iterator[DescentStep]]) -> Callable[..., Steps[DescentStep]]:
    """Also ends the run early: if a search finds f unbounded, or if not even −g leads to a better point."""

    @wraps(solve)
    def run(task: Task[Optimization], **options: Any) -> Steps[DescentStep]:
        records, idle = np.full(2, np.inf), 0
        for step in solve(task, **options):
            yield step
            standing, search = np.array([step.value, step.point.gradient_norm]), step.search
            records, idle = np.minimum(records, standing), 0 if (standing < records).any() else idle + 1
            if search and search.outcome is Outcome.UNBOUNDED:
                return unbounded(task.problem.voice, search)
            if search and step.direction and (idle > PATIENCE or (search.failed and step.direction.is_steepest)):
                with task.oracle.uncounted():
                    return stuck(task.problem, step.point, search)
        return stationary(task.problem, step.point)

    return run


def stationary(problem: Optimization, here: Point, test: str = "is within the tolerance") -> Ending:
    say, bounds = problem.voice, ", leaving out what presses on the box" if here.active.any() else ""
    return Ending(
        Status.CONVERGED,
        f"‖g‖ = {number(here.gradient_norm, 2)} {test}{bounds}. The point is stationary: "
        f"a {say['minimum']} if f is {say['convex']}, but otherwise perhaps only a local one, a saddle or a plateau.",
    )


def unbounded(say: Voice, search: LineSearch) -> Ending:
    return Ending(
        Status.DIVERGED,
        f"f {say['falls']} to {say.value(search.trials[-1].value, 2)} without levelling out, so it "
        f"seems to have no {say['minimum']}. Check its sign, or keep to a box.",
    )


def stuck(problem: Optimization, here: Point, search: LineSearch) -> Ending:
    fact = f"No step improves f, though ‖g‖ = {number(here.gradient_norm, 2)}"
    # The start may be so much larger than x that a pole at 0 is near on its scale, as for a bond's length in metres.
    if _is_smooth_within(problem, here.x, 1e-8 * abs(here.x)) and _is_level_to_rounding(problem, here):
        return stationary(problem, here, "is as near to 0 as rounding allows")
    near = 1e-8 * (abs(here.x).max() + abs(problem.start).max()) or 1e-8
    if any(trial.value == math.inf and trial.length <= near for trial in search.trials):
        message = f"{fact}: just beyond {vector(here.x)}, f has no finite value or slope. Keep to a box where it has."
        return Trouble(Status.UNDEFINED, message, here.x)
    if not _is_smooth_within(problem, here.x, near):
        if here.value < -1e12 * (1 + abs(problem.objective.value(problem.start))):
            message = (
                f"f has reached {problem.voice.value(here.value, 2)} at what seems to be a pole. Keep away from it."
            )
            return Trouble(Status.DIVERGED, message, here.x)
        doubt = (
            "seems to have a kink, a jump or noise"
            if isinstance(problem.objective, BlackBox)
            else "has a kink or a jump"
        )
        message = (
            f"{fact}: f {doubt} here, so one gradient cannot tell whether this is a "
            f"{problem.voice['minimum']}. Use a method for nonsmooth functions."
        )
        return Ending(Status.STALLED, message, instead="gradient-sampling")
    return Ending(Status.STALLED, f"{fact}: rounding hides any further gain. Loosen the tolerance, or rescale f.")


def _is_level_to_rounding(problem: Optimization, here: Point) -> bool:
    nudges = 4 * np.spacing(here.x) * np.cos(np.outer([1, 2, 3], np.arange(1, len(here.x) + 1)))
    blur = max(math.hypot(*problem.objective.subgradient(here.x + nudge) - here.gradient) for nudge in nudges)
    return here.gradient_norm <= 10 * blur


def _is_smooth_within(problem: Optimization, x: Vector, reach: Vector | float) -> bool:
    return bool(enclose(problem.objective, x[None] - reach, x[None] + reach).smooth.all())
