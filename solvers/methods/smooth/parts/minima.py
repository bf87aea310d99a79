"""The runs of a multistart, the minima that they found, and their records."""

from dataclasses import dataclass, replace
from typing import Any

from solvers.common.arrays import Matrix
from solvers.common.records import Ending, Phase, Status, Step, Trouble
from solvers.common.wording import Voice, call, counted, vector
from solvers.core.method import Task
from solvers.problems import Optimization

WORK = 1_500_000  # local steps × their cost, after which no further run is begun


@dataclass(frozen=True)
class LocalRun:
    path: Matrix
    last: Step | None  # none if the run found no feasible point, or ran away
    ending: Ending


class Minima:
    """The ends of the runs so far. Those of one value count as one minimum, as they may lie along a level valley."""

    def __init__(self, task: Task[Optimization]) -> None:
        self.task, self.runs, self.values, self.arrivals = task, list[LocalRun](), list[float](), 0

    def beginning(self) -> Step:
        """Known at once, so that the clock can stop even the first run."""
        x = self.task.problem.start
        self._standing = Beginning(x=x, value=self.task.oracle.trial_value(x))
        return self._standing

    def _agree(self, value: float, other: float) -> bool:
        return abs(value - other) <= 1e-9 * abs(value) + 1e-5 * self.task.problem.scale.shrinkage("value")

    def add(self, run: LocalRun) -> "RunStep":
        self.runs.append(run)
        end, is_new = run.last or self._standing, False
        if run.ending.status is Status.CONVERGED:
            is_new = not any(self._agree(end.value, value) for value in self.values)
            self.values, self.arrivals = self.values + [end.value] * is_new, self.arrivals + 1
        return RunStep(
            x=end.x,
            value=end.value,
            path=run.path,
            status=run.ending.status,
            has_end=bool(run.last),
            is_new=is_new,
            minima=len(self.values),
        )

    @property
    def is_futile(self) -> bool:
        """The first run found no minimum at all, or the runs have cost too much."""
        problem = self.task.problem
        formulas = [problem.objective, *(each.function for each in problem.constraints)]
        cost = 400 + sum(each.cost for each in formulas) + problem.size**2
        steps = sum(len(run.path) for run in self.runs) + self.task.oracle.calls["value"] / 8
        return self._is_unbounded(self.runs[0]) or cost * steps > WORK

    @staticmethod
    def _is_unbounded(run: LocalRun) -> bool:
        return run.ending.status is Status.DIVERGED and not isinstance(run.ending, Trouble)

    def ending(self) -> Ending:
        say, runs = self.task.problem.voice, counted(len(self.runs), "run")
        ends = [(run.last.value, run) for run in self.runs if run.last]
        runaway = next(filter(self._is_unbounded, self.runs), None)
        first = self._standing  # if the start itself beats every end, then no end is the answer
        if self.task.problem.is_feasible(first.x):
            ends = [(value, run) for value, run in ends if value < first.value or self._agree(value, first.value)]
        if not ends:
            ending = (runaway or self.runs[0]).ending
            others = f" None of {runs} from different starts did better." * (len(self.runs) > 1)
            return replace(ending, message=ending.message + others)
        lowest, best = min(ends, key=lambda end: end[0])
        hits = sum(run.ending.status is Status.CONVERGED and self._agree(lowest, value) for value, run in ends)
        if not hits:
            return Ending(Status.STALLED, f"Of {runs}, the best did not converge. {best.ending.message}")
        doubt = "Nothing proves that no better one exists."
        if lost := [run for run in self.runs if run.ending.status is Status.DIVERGED]:
            doubt = f"It may be only local: from {vector(lost[0].path[0])}, the path runs away."
        if runaway:
            doubt = f"It is only local: from {vector(runaway.path[0])}, f {say['falls']} without limit."
        found = f"Of {runs}, {hits} ended at a KKT point with the best value found, {say.value(lowest, 6)}."
        if len(self.values) > 1:
            found += f" In all, KKT points with {len(self.values)} values were found."
        return Ending(Status.CONVERGED, f"{found} {doubt}")


@dataclass(frozen=True, kw_only=True)
class Beginning(Step):
    def narrate(self, say: Voice) -> list[Phase]:
        return [
            Phase("begin", f"The first start is the given one, where {call('f', self.x)} = {say.value(self.value)}.")
        ]


@dataclass(frozen=True, kw_only=True)
class RunStep(Step):
    """A whole local run. If it has no end to show, x is the first start."""

    path: Matrix
    status: Status
    has_end: bool
    is_new: bool
    minima: int

    def narrate(self, say: Voice) -> list[Phase]:
        began = f"From {vector(self.path[0])}, the local method"
        if not self.has_end:
            fate = {Status.DIVERGED: "runs away", Status.UNDEFINED: "cannot begin, as a value or a slope is missing"}
            return [Phase("run", f"{began} {fate.get(self.status, 'finds no feasible point')}.")]
        reached = (
            f"{began} takes {counted(len(self.path) - 1, 'step')} to {call('f', self.x)} = {say.value(self.value)}."
        )
        news = f"That value is {'new' if self.is_new else 'known'}: {self.minima} found so far."
        return [
            Phase("run", reached),
            Phase("count", news if self.status is Status.CONVERGED else "It did not converge."),
        ]

    def report(self) -> dict[str, Any]:
        return {"start": self.path[0], "local_status": self.status.value}
