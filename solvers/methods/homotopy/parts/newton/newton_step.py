"""A step of any of the Newton methods, as it is recorded and told, and the endings that they fraction."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.homotopy.parts.linear_algebra import norm, tidy
from solvers.methods.homotopy.parts.newton.line_search import Move


@dataclass(frozen=True, kw_only=True)
class NewtonStep(Step):
    move: Move | None = None  # None at the start
    before: float = math.nan  # the residual's norm before the move
    symbol: str = "F"
    epsilon: float | None = None  # of the smoothing

    def report(self) -> dict[str, Any]:
        return {} if self.epsilon is None else {"epsilon": self.epsilon}

    def narrate(self, say: Voice) -> list[Phase]:
        size = f"‖{self.symbol}‖"
        if self.move is None:
            smoothed = "" if self.epsilon is None else f" The kinks are rounded off by ε = {number(self.epsilon)}."
            return [Phase("begin", f"At the start {vector(tidy(self.x))}, {size} = {number(self.value)}.{smoothed}")]
        move = self.move
        model = "linear model" if self.epsilon is None else "linear model of the smoothed equations"
        distance = number(norm(move.aim - move.origin), 3)
        aim = (
            f"The {model} is 0 at {vector(tidy(move.aim))}, which is {distance} away."
            if move.is_newton
            else f"Newton's step fails here, so a Levenberg–Marquardt step aims at {vector(tidy(move.aim))}."
        )
        taken = "The full step"
        if move.refused:
            taken = f"After {counted(len(move.refused), 'refusal')}, {number(move.size, 3)} of the step"
        change = "falls" if self.value < self.before else "rises" if self.value > self.before else "goes"
        sharper = "" if self.epsilon is None else f", and ε is now {number(self.epsilon, 2)}"
        outcome = f"{size} {change} from {number(self.before, 3)} to {number(self.value, 3)}{sharper}"
        return [Phase("aim", aim), Phase("move", f"{taken} leads to {vector(tidy(self.x))}: {outcome}.")]
