"""The loop that the smooth methods share. They differ only in how they choose a direction."""

import math
from collections.abc import Callable

import numpy as np

from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Task
from solvers.formula.intervals import enclose
from solvers.methods.smooth.parts.line_search import Outcome, Search, Wolfe, search_along
from solvers.methods.smooth.parts.points import Point, Ray
from solvers.methods.smooth.parts.steps import DescentStep, Heading, Move
from solvers.problems import Optimization

Steer = Callable[[Point, Move | None], Heading]  # given the point, and the move that led to it
PATIENCE = 100  # steps in a row that may set no record for f or for ‖g‖


def descend(task: Task[Optimization], wolfe: Wolfe, steer: Steer) -> Steps[DescentStep]:
    problem, oracle = task.problem, task.oracle
    here = Point.at(problem.start, oracle.value(problem.start), oracle.subgradient(problem.start), problem.box)
    last, records, idle = None, np.full(2, np.inf), 0
    guess = max(1.0, 1e-3 * math.hypot(*here.x))
    while here.steepness > task.tolerance:
        heading = steer(here, last)
        search = search_along(task, wolfe, here, Ray(here.x, heading.d, problem.box), heading.guess or guess)
        last = Move(here, heading, search)
        yield DescentStep(x=here.x, value=here.value, point=here, move=last)

        if search.outcome is Outcome.UNBOUNDED:
            return unbounded(problem.voice, search)
        standing = np.array([here.value, here.steepness])
        records, idle = np.minimum(records, standing), 0 if (standing < records).any() else idle + 1
        if (search.outcome is Outcome.FAILED and heading.is_steepest) or idle > PATIENCE:
            return stuck(problem, here, search)
        here = search.landing
        if search.outcome is Outcome.WOLFE:
            guess = search.taken.length  # Shanno and Phua's choice: try a step as long as the last
    yield DescentStep(x=here.x, value=here.value, point=here)
    return stationary(problem.voice, here)


def stationary(say: Voice, here: Point) -> Ending:
    walls = ", leaving out what presses on the box" if here.held.any() else ""
    return Ending(
        Status.CONVERGED,
        f"‖g‖ = {number(here.steepness, 2)} is within the tolerance{walls}. The ground is level here: "
        f"a {say['minimum']} if f is {say['convex']}, but otherwise perhaps only a local one, a saddle or a plateau.",
    )


def unbounded(say: Voice, search: Search) -> Ending:
    return Ending(
        Status.DIVERGED,
        f"f {say['falls']} to {say.value(search.trials[-1].value, 2)} without levelling out, so it "
        f"seems to have no {say['minimum']}. Check its sign, or keep to a box.",
    )


def stuck(problem: Optimization, here: Point, search: Search) -> Ending:
    fact = f"No step improves f, though ‖g‖ = {number(here.steepness, 2)}"
    near = 1e-8 * (abs(here.x).max() + abs(problem.start).max()) or 1e-8
    if any(trial.value == math.inf and trial.length <= near for trial in search.trials):
        message = f"{fact}: just beyond {vector(here.x)}, f has no finite value or slope. Keep to a box where it has."
        return Trouble(Status.UNDEFINED, message, here.x)
    if not enclose(problem.objective, here.x[None] - near, here.x[None] + near).smooth.all():
        if here.value < -1e12 * (1 + abs(problem.objective.value(problem.start))):
            message = (
                f"f has reached {problem.voice.value(here.value, 2)} at what seems to be a pole. Keep away from it."
            )
            return Trouble(Status.DIVERGED, message, here.x)
        message = (
            f"{fact}: f has a kink or a jump here, so one gradient cannot tell whether this is a "
            f"{problem.voice['minimum']}. Use a method for nonsmooth functions."
        )
        return Ending(Status.STALLED, message, instead="gradient-sampling")
    return Ending(Status.STALLED, f"{fact}: rounding hides any further gain. Loosen the tolerance, or rescale f.")
