"""The search for the best value of the constant, led by the slope of the optimal value."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import Voice, number, numbers_apart
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep
from solvers.methods.homotopy.parts.parametric.optima import LocalSolver, Optimum
from solvers.methods.homotopy.parts.parametric.prices import prices_at

FINEST = 1e-6  # of the range; the local solves are no better


@dataclass(frozen=True, kw_only=True)
class SearchStep(OptimumStep):
    bracket: tuple[float, float]
    is_last: bool = False

    def special_points(self) -> list[dict[str, Any]]:
        return [{"kind": "best", "x": self.x, "t": self.t, "value": self.value}] * self.is_last

    def narrate(self, say: Voice) -> list[Phase]:
        if self.is_last:
            there = f"the {say['minimum']} is {say.value(self.value, 7)}"
            return [Phase("seek", f"The best {self.name} found is {number(self.t, 6)}, where {there}.")]
        low, high = numbers_apart(*sorted(self.bracket))
        return [Phase("seek", f"{super().narrate(say)[0].sentence} That leaves {self.name} from {low} to {high}.")]


def seek_best(solver: LocalSolver, steps: Sequence[OptimumStep]) -> Generator[SearchStep, None, Optimum]:
    """Bisection between the best value so far and its neighbour downhill. From `best`, f always falls towards `far`."""
    sweep, ends = solver.problem.sweep, [end for step in steps for change in step.changes for end in change[1:3]]
    seen = [*(Optimum(step.x, step.t, step.value) for step in steps), *ends]
    best, within = min(seen, key=lambda each: each.value), FINEST * sweep.width
    priced = solver.oracle.counted(prices_at, "gradient")

    def falls(optimum: Optimum, way: float) -> bool:
        """By the marginal value; where it has none, or a kink may be near, by a trial."""
        if (slope := priced(solver, optimum).slope) is not None and all(
            abs(optimum.t - end.t) > within for end in ends
        ):
            return slope * way < 0
        trial = float(np.clip(optimum.t + np.sign(way) * within, sweep.low, sweep.high))
        return solver.descend(optimum.x, trial).value < optimum.value - 1e-12 * solver.spread

    def record(optimum: Optimum, far: float, is_last: bool = False) -> SearchStep:
        fields: dict[str, Any] = {"sweep": sweep, "branch": len(sweep.ends), "others": (), "changes": ()}
        fields |= {"prices": priced(solver, optimum), "bracket": (best.t, far), "is_last": is_last}
        return SearchStep(x=optimum.x, value=optimum.value, t=optimum.t, is_answer=False, **fields)

    sides = [[each.t for each in seen if way * (each.t - best.t) > within] for way in (-1, 1)]
    neighbours = [min(side, key=lambda t: abs(t - best.t)) for side in sides if side]
    far = next((t for t in neighbours if falls(best, t - best.t)), best.t)
    while abs(far - best.t) > within:
        middle = solver.descend(best.x, (best.t + far) / 2)
        if middle.value > best.value + 1e-11 * (solver.spread + abs(best.value)):
            far = middle.t
        else:
            best, far = middle, far if falls(middle, far - best.t) else best.t
        yield record(middle, far)
    yield record(best, far, is_last=True)
    return best
