"""What the subgradient methods share: asking, stepping with projection, and saying why a walk ended."""

import math
from typing import TypeVar

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status, Steps
from solvers.core.method import Task
from solvers.formula.convexity import prove_convex
from solvers.methods.cutting_planes.parts.duals import dual_behind
from solvers.methods.cutting_planes.parts.reference import reference_optimum
from solvers.methods.subgradient.parts.rules import Stride
from solvers.methods.subgradient.parts.step import Move, SubgradientStep
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization

AnyWalkStep = TypeVar("AnyWalkStep", bound=SubgradientStep)


class Walk:
    def __init__(self, task: Task[Optimization]) -> None:
        self.task, self.problem = task, task.problem
        self.feasible = FeasibleSet(task.problem)
        self.last: SubgradientStep | None = None
        self.best = math.inf
        self._dual = dual_behind(task.problem)

    @property
    def start(self) -> Vector:
        return self.feasible.project(self.problem.start)

    def ask(self, x: Vector) -> SubgradientStep:
        value, slope = self.task.oracle.value(x), self.task.oracle.subgradient(x)
        if value < self.best and self.last and has_run_away(self.problem, x):
            raise Halt(unbounded(self.problem, x, value))
        self.best = min(self.best, value)
        self.last = SubgradientStep(
            x=x,
            value=value,
            slope=slope,
            previous=self.last.value if self.last else None,
            was_moved=not self.last and not np.array_equal(x, self.problem.start),
            plan=self._dual.plan_for(x, -slope) if self._dual else None,
        )
        return self.last

    def move(self, x: Vector, direction: Vector, stride: Stride) -> Move:
        trial = x - stride.length * (direction / math.hypot(*direction))
        return Move(x, stride, direction, trial, self.feasible.project(trial))

    def dead_end(self, here: SubgradientStep, move: Move) -> Ending | None:
        """The ending, if a step along −g goes nowhere."""
        x, g, box, length = here.x, here.slope, self.problem.box, move.stride.length
        is_undone = self.problem.constraints and math.dist(move.landing, x) + 1e-16 * abs(x).max() <= 1e-13 * length
        if is_undone or (box and not np.any(g * (x - box.lowest_corner(g)))):
            return self.at_rest("The step leads straight out of the feasible set")
        if np.array_equal(move.landing, x):
            return Ending(Status.STALLED, "The step is too short to change x in a computer's numbers. Lengthen it.")
        return None

    def at_rest(self, sign: str = "The slope is 0") -> Ending:
        say = self.problem.voice
        if prove_convex(self.problem.objective, self.feasible.hull) and self.feasible.is_proved_convex():
            return Ending(Status.CONVERGED, f"{sign}, and f is proved {say['convex']}, so this is a {say['minimum']}.")
        if self.last and self.last.value - self.best > self.task.tolerance:
            reason = f"but an earlier point was better, so f is not {say['convex']}"
            return Ending(Status.ASSUMPTION_VIOLATED, f"{sign}, {reason}. Try shorter steps, or another start.")
        claim = f"a {say['minimum']}, if f is {say['convex']}" + " and the set convex" * bool(self.feasible.curved)
        return Ending(Status.CONVERGED, f"{sign}, so this point is stationary: {claim}.")

    def to_its_end(self, steps: Steps[AnyWalkStep], has_test: bool) -> Steps[AnyWalkStep]:
        """The same steps. If they stop short of a verdict, the ending says what can be said."""
        try:
            ending = yield from steps
        except Halt as halt:
            ending = halt.ending
        if ending.status in (Status.BUDGET, Status.STALLED) and self.problem.box is None:
            check = reference_optimum(self.problem)  # short steps would take for ever to show that there is no bottom
            if type(check) is Ending and check.status is Status.DIVERGED:
                return Ending(Status.DIVERGED, f"A separate check with longer steps finds that {check.message}")
        if ending.status is Status.BUDGET and not has_test:
            message = "These steps have no test of convergence, and go on until stopped. Only shrinking steps settle."
            return Ending(Status.BUDGET, message)
        return ending
