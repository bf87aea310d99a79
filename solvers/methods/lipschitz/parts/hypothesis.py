"""The checks that stand round a method whose bound rests on a constant: K for cones, M for parabolas."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

from solvers.common.records import Ending, Halt, Step, Steps, Trouble
from solvers.core.endings import gap_closed, gap_stuck
from solvers.core.method import Task
from solvers.formula.intervals import interruptible
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.methods.lipschitz.parts.records import MinorantStep, Point, UnprovedStep
from solvers.problems import Optimization


@dataclass
class Hypothesis(ABC):
    task: Task[Optimization]
    constant: float
    source: Literal["proved", "typed", "adaptive"]
    rounding: float = 0.0  # taken off the bound
    epsilon: float = 0.0
    refutation: Ending | None = None  # by the run's own values
    probes: tuple[Point, ...] = ()  # asked round the newest point, only to test the constant

    @property
    @abstractmethod
    def grounds(self) -> str:
        """What the bound rests on."""

    def given_place(self, step: MinorantStep, k: int) -> str:
        is_start = not k or step.x.tolist() == self.task.problem.start.tolist()
        return "At the start, " if is_start else "At a first point that was given, "

    def ending(self, best: float, lower: float) -> Ending:
        """Of a run whose gap has closed, or can close no further."""
        bound = min(lower, best - self.rounding)
        if best - bound > self.task.tolerance:
            return gap_stuck(best - bound)
        return gap_closed(self.task.problem.voice, best, bound, self.grounds)

    def watch(self, steps: Steps[MinorantStep]) -> Steps[MinorantStep]:
        """Complete the steps' records, and end the run if the constant is refuted or rounding holds the gap open."""
        box, constant, tip, k = self.task.problem.bounds, self.constant, None, 0
        while True:
            try:
                step = next(steps)
            except StopIteration as stop:
                return stop.value
            is_an_end = k < 2 and len(step.x) == 1 and step.x[0] in (box.low[0], box.high[0])
            bound = None if step.bound is None or self.refutation else min(step.bound, step.best - self.rounding)
            yield replace(
                step,
                bound=bound,
                proved=self.source == "proved",
                tip=None if self.refutation else step.tip,
                constant=self.constant,
                earlier_constant=constant,
                epsilon=self.epsilon,
                place="At this end of the box, " if is_an_end else self.given_place(step, k),
                probes=self.probes,
                expected=tip.value if tip and tip.x.tolist() == step.x.tolist() else None,
            )
            if self.refutation:
                return self.refutation
            gap = 0.0 if bound is None else step.best - bound
            if gap > self.task.tolerance and (step.is_stuck or gap < 1.01 * self.rounding):
                return self.ending(step.best, step.best - gap)
            constant, tip, k = self.constant, step.tip, k + 1


Assumed = TypeVar("Assumed", bound=Hypothesis)


def resting_on(
    task: Task[Optimization], find: Callable[[], Assumed | Trouble], method: Callable[[Assumed], Steps[MinorantStep]]
) -> Steps[Step]:
    """Find the constant, then watch the method's run. If there is no constant, show why instead."""
    try:
        with task.oracle.uncounted(), interruptible(task.oracle.check_clock):
            found = find()
    except Halt as halt:
        yield UnprovedStep(x=task.problem.start, value=task.oracle.value(task.problem.start))
        return halt.ending
    return (yield from show_obstacle(task, found) if isinstance(found, Trouble) else found.watch(method(found)))
