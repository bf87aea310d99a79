"""Gradient descent with a fixed step size: x ← x − t·g, kept within the box."""

from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Task
from solvers.methods.smooth.parts.endings import stationary
from solvers.methods.smooth.parts.points import Point
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization


def fixed_steps(task: Task[Optimization], t: float) -> Steps["FixedStep"]:
    problem = task.problem
    here = first = Point.at_start(task)
    while here.gradient_norm > task.tolerance and not has_run_away(problem, here.x):
        x = here.x - t * here.gradient
        x = problem.box.project(x) if problem.box else x
        yield FixedStep(x=here.x, value=here.value, point=here, size=t, landing=x)
        here = Point(x, task.oracle.value(x), task.oracle.subgradient(x), problem.box)
    yield FixedStep(x=here.x, value=here.value, point=here, size=t)
    if not has_run_away(problem, here.x):
        return stationary(problem, here)
    if here.value < first.value:
        return unbounded(problem, here.x, here.value)
    advice = "It must be below 2/L, where L is the greatest curvature."
    return Ending(Status.DIVERGED, f"Each step overshoots by more than the last, so {number(t)} is too long. {advice}")


@dataclass(frozen=True, kw_only=True)
class FixedStep(Step):
    point: Point
    size: float
    landing: Vector | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        asked = Phase(
            "ask", f"{call('f', self.x)} = {say.value(self.value)}, and g = {say.slope(self.point.gradient)}."
        )
        if self.landing is None:
            return [asked]
        kept = ", within the box" * bool((self.landing != self.x - self.size * self.point.gradient).any())
        step = f"The fixed step, {number(self.size)} times {say['−g']}, leads to {vector(self.landing)}{kept}."
        return [asked, Phase("search", step)]

    def report(self) -> dict[str, Any]:
        return {"gradient_norm": self.point.gradient_norm}

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"g": sense * self.point.gradient, "step_size": self.size}
