"""What the methods that divide the box share: a step that asks for several values, and a test for giving up."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import Voice, call, counted
from solvers.core.method import Task
from solvers.core.options import Number
from solvers.methods.lipschitz.parts.assumptions import missed, point_below
from solvers.methods.lipschitz.parts.records import Point
from solvers.problems import Optimization


@dataclass(frozen=True, kw_only=True)
class RoundStep(Step):
    """`x` and `value` are those of the best of its points."""

    points: Matrix
    values: Vector
    best: float

    def report(self) -> dict[str, Any]:
        return {"asked": len(self.points)}

    def outcome(self, say: Voice) -> str:
        found, best = say.values(self.value, self.best)
        verdict = "the best so far" if self.value <= self.best else f"against the best {best}"
        among = f"the {say['lowest']} is " if len(self.points) > 1 else ""
        return f"{among}{call('f', self.x)} = {found}, {verdict}."


def round_of(points: list[Point]) -> dict[str, Any]:
    """The fields of a `RoundStep` that its points tell."""
    (x, value), (places, values) = min(points, key=lambda point: point.value), zip(*points, strict=True)
    return {"x": x, "value": value, "points": np.array(places), "values": np.array(values)}


def halves(box: Box, side: int) -> list[Box]:
    is_side = np.arange(len(box.low)) == side
    return [
        Box(box.low, np.where(is_side, box.centre, box.high)),
        Box(np.where(is_side, box.centre, box.low), box.high),
    ]


PATIENCE = Number(
    "patience",
    "Patience",
    "The method has no bound, so it stops when this many steps in a row have gained no more than the tolerance.",
    100,
    above=0,
    whole=True,
)


class StallTest:
    """With `gradients`, it also ends once so many have been asked for since the last gain."""

    def __init__(self, task: Task[Optimization], patience: int, gradients: float = np.inf) -> None:
        self._task, self._patience, self._gradients = task, patience, gradients
        self._mark, self._idle, self._asked = np.inf, 0, 0

    def ending(self, best: float) -> Ending | None:
        """To be called once after each step."""
        problem, oracle, tolerance = self._task.problem, self._task.oracle, self._task.tolerance
        self._idle += 1
        if best < self._mark - tolerance:
            self._mark, self._idle, self._asked = best, 0, oracle.calls["gradient"]
        if self._idle < self._patience and (oracle.calls["gradient"] - self._asked < self._gradients or self._idle < 4):
            return None
        say = problem.voice
        idle = f"In {counted(self._idle, 'step')} the best value, {say.value(best)}, has gained at most the tolerance"
        with oracle.uncounted():
            if (point := point_below(problem, best - tolerance, problem.bounds)) is None:
                return Ending(Status.CONVERGED, f"{idle}. That proves nothing: this method gives no bound.")
        found = f"a plain sample of the box finds {call('f', point.x)} = {say.value(point.value)}"
        return Ending(Status.STALLED, f"{idle}, yet {found}. Raise the patience.", evidence=missed(point))
