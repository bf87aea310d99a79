"""A step of any of the Newton methods, as it is recorded and told, and the endings that they share."""

from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Trouble
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.homotopy.parts.curve import norm
from solvers.methods.homotopy.parts.tidy import tidy


@dataclass(frozen=True)
class Move:
    origin: Vector
    before: float  # the residual there
    aim: Vector  # where the full step leads
    refused: tuple[Vector, ...] = ()
    share: float = 1.0
    is_newton: bool = True  # or else the cautious step


@dataclass(frozen=True, kw_only=True)
class NewtonStep(Step):
    move: Move | None = None  # None at the start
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
            else f"Newton's step fails here, so a step downhill aims at {vector(tidy(move.aim))}."
        )
        taken = "The full step"
        if move.refused:
            taken = f"After {counted(len(move.refused), 'refusal')}, {number(move.share, 3)} of the step"
        change = "falls" if self.value < move.before else "rises" if self.value > move.before else "goes"
        sharper = "" if self.epsilon is None else f", and ε is now {number(self.epsilon, 2)}"
        outcome = f"{size} {change} from {number(move.before, 3)} to {number(self.value, 3)}{sharper}"
        return [Phase("aim", aim), Phase("move", f"{taken} leads to {vector(tidy(self.x))}: {outcome}.")]


def solved(x: Vector, misfit: float, symbol: str = "F") -> Ending:
    message = f"At {vector(tidy(x), 7)}, ‖{symbol}‖ = {number(misfit, 2)} is within the tolerance."
    return Ending(Status.CONVERGED, f"{message} There may be other solutions.")


def no_descent(x: Vector, misfit: float, symbol: str = "F", instead: str | None = None) -> Ending:
    message = (
        f"No step from {vector(x)} lowers ‖{symbol}‖ = {number(misfit, 3)}: it is at a dip that is no solution, or at "
        "the limit of rounding. Try another start."
    )
    return Trouble(Status.STALLED, message, x, instead=instead)


def no_slope(x: Vector) -> Ending:
    return Trouble(Status.UNDEFINED, f"The Jacobian at {vector(x)} is infinite or undefined. Move the start.", x)
