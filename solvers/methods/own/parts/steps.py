"""What the user's own methods share: a point's value for the record, and when a path has run away."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.readers import LARGEST_COORDINATE
from solvers.common.records import Ending, Phase, Status, Step
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Task
from solvers.problems import Equations, Optimization

AnyTask = Task[Optimization | Equations]


@dataclass(frozen=True, kw_only=True)
class Visit(Step):
    """A point of a method whose reasons are not known."""

    previous: float | None = None  # the value at the point before
    is_feasible: bool = True
    is_residual: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        return [Phase("ask", self.news(say))]

    def news(self, say: Voice) -> str:
        if math.isnan(self.value):
            return f"There is no value at {vector(self.x)}."
        found = f"‖{call('F', self.x)}‖" if self.is_residual else call("f", self.x)
        found += f" = {say.value(self.value)}"
        if not self.is_feasible:
            return f"{found}, but this point is not feasible, so it does not count."
        if self.previous is None or not math.isfinite(change := self.value - self.previous):
            return f"{found}."
        if not change:
            return f"{found}, as before."
        return f"{found}, which is {number(abs(change), 2)} {say['above' if change > 0 else 'below']} the value before."


def value_at(task: AnyTask, x: Vector) -> float:
    """f, or the size of the residual. NaN where there is none."""
    if isinstance(task.problem, Equations):
        return math.hypot(*task.oracle.residual(x))
    return task.oracle.trial_value(x)


def visit(task: AnyTask, x: Vector, value: float, previous: Step | None) -> Visit:
    problem = task.problem
    with task.oracle.uncounted():
        is_feasible = isinstance(problem, Equations) or problem.is_feasible(x)
    before, is_residual = previous.value if previous else None, isinstance(problem, Equations)
    return Visit(x=x, value=value, previous=before, is_feasible=is_feasible, is_residual=is_residual)


def lost(x: Vector) -> Ending | None:
    """The ending, if a method's next point is no place."""
    if np.isnan(x).any():
        message = (
            f"The next point, {vector(x)}, has no value: look for 0/0, or a root or logarithm of a negative number."
        )
        return Ending(Status.UNDEFINED, message)
    if abs(x).max() > LARGEST_COORDINATE:
        message = f"The points run away: the next is {vector(x, 2)}. Shorten the steps, or look for a division by 0."
        return Ending(Status.DIVERGED, message)
    return None
