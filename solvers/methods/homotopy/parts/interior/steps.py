"""A step of the barrier method as it is recorded and told, and its endings."""

from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Trouble
from solvers.common.wording import Voice, number, vector


@dataclass(frozen=True, kw_only=True)
class BarrierStep(Step):
    t: float
    m: int
    slacks: Vector
    aim: Vector | None = None  # where the full Newton step led; None at the start
    size: float = 0.0
    decrement: float = 0.0  # after the step
    multipliers: Vector | None = None  # at a centre
    loosening: float | None = None  # σ, in phase I

    @property
    def is_centre(self) -> bool:
        return self.multipliers is not None

    @property
    def is_inside(self) -> bool:
        return bool((self.slacks > 0).all())

    def report(self) -> dict[str, Any]:
        phase = {"phase": 2 if self.loosening is None else 1, "weight": self.t, "decrement": self.decrement}
        return phase | ({"multipliers": self.multipliers} if self.is_centre else {})

    def narrate(self, say: Voice) -> list[Phase]:
        if self.loosening is not None:
            return [Phase("enter", self._entering(self.loosening))]
        there = f"{vector(self.x)}, where f = {say.value(self.value)}"
        if self.aim is None:
            phases = [Phase("begin", f"With t = {number(self.t)} the path is sought from {there}, strictly inside.")]
        else:
            taken = "The full step" if self.size == 1 else f"To stay inside and gain, {number(self.size, 3)} of it"
            phases = [
                Phase("aim", f"For t = {number(self.t)}, Newton's step aims at {vector(self.aim)}."),
                Phase("ask", f"{taken} leads to {there}. The Newton decrement is now {number(self.decrement, 2)}."),
            ]
        return [*phases, Phase("raise", self._centre(say))] if self.is_centre else phases

    def _entering(self, loosening: float) -> str:
        broken = f"{int((self.slacks <= 0).sum())} of the {self.m} inequalities"
        if self.aim is None:
            return (
                f"At {vector(self.x)} there is no room in {broken}. Phase I loosens all by σ = {number(loosening, 3)}."
            )
        outcome = "That is strictly inside, so phase I ends." if self.is_inside else f"There is no room in {broken}."
        return f"A Newton step of phase I leads to {vector(self.x)}, with σ = {number(loosening, 3)}. {outcome}"

    def _centre(self, say: Voice) -> str:
        centre = f"This is the centre for t = {number(self.t)}, and m/t = {number(self.m / self.t, 3)}."
        if self.bound is None:
            return f"{centre} That bounds nothing, as the problem is not proved convex."
        proviso = "" if self.proved else ", if it is centred as well as it seems"
        return f"{centre} The {say['minimum']} is {say.between(self.bound, self.value)}{proviso}."


def finished(last: BarrierStep, say: Voice) -> Ending:
    if last.bound is None:
        message = f"m/t = {number(last.m / last.t, 2)} is within the tolerance. The problem is not proved convex,"
        return Ending(Status.CONVERGED, f"{message} so there is no bound, and the {say['minimum']} may be only local.")
    grounds = (
        "The problem is proved convex, and the bound allows for rounding and for imperfect centring."
        if last.proved
        else "The problem is proved convex, but the bound assumes good centring. With a box it would be proved."
    )
    return Ending(Status.CONVERGED, f"The {say['minimum']} is {say.between(last.bound, last.value)}. {grounds}")


def not_centred(x: Vector, t: float) -> Ending:
    message = (
        f"Newton's method cannot reach the centre for t = {number(t)} from {vector(x)}. It needs f and the "
        "constraints to be smooth. If they are, rounding is the limit: loosen the tolerance."
    )
    return Trouble(Status.STALLED, message, x)


def no_centre(x: Vector, t: float) -> Ending:
    message = (
        f"For t = {number(t)} the points run off to {vector(x)}, so there seems to be no centre: f is unbounded, or it "
        "levels off along a way on which a slack grows for ever. Give a box."
    )
    return Ending(Status.DIVERGED, message)


def no_interior(x: Vector) -> Ending:
    message = (
        f"Phase I ends at {vector(x)} with no point that is strictly inside every inequality. If two of them make an "
        "equality, type it with =. Otherwise loosen one, or try another start."
    )
    return Trouble(Status.STALLED, message, x)
