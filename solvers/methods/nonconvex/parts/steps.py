"""What every method of this family records: where it looked, the gradients that it gathered, and where it went."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, number, vector
from solvers.numerics.hull import Hull
from solvers.numerics.line_search import Move


@dataclass(frozen=True, kw_only=True)
class DescentStep(Step):
    hull: Hull | None
    move: Move | None = None
    radius: float | None = None  # how far it looked around
    probes: Matrix | None = None  # where it looked
    weights: tuple[float, ...] = ()  # of the constraints, if the method runs on the exact penalty function F
    penalty_term: float = 0.0  # F − f
    units: Vector | float = 1.0  # of the unknowns, in which the hull and the radius are measured
    note: str = ""  # why a run begins as it does, or begins again

    @property
    def name(self) -> str:
        return "F" if self.weights else "f"

    @property
    def merit(self) -> float:
        """The value of the function that the method runs on."""
        return self.value + self.penalty_term

    @property
    def stationarity(self) -> float | None:
        """What the method's test watches."""
        return self.hull.distance if self.hull else None

    def report(self) -> dict[str, Any]:
        return {"stationarity": self.stationarity, "radius": self.radius}

    def in_users_units(self, units: Vector) -> Self:
        move = self.move and self.move._replace(landing=self.move.landing * units)
        return replace(
            self, x=self.x * units, move=move, probes=None if self.probes is None else self.probes * units, units=units
        )

    def standing(self, say: Voice) -> str:
        if not self.weights:
            return f"{self.note} {call('f', tidy(self.x))} = {say.value(self.value)}".lstrip()
        term = f"{number(self.weights[0])}·violation" if len(set(self.weights)) == 1 else "the weighted violations"
        formula = f"The penalty function F = f {'+' if say.sense > 0 else '−'} {term}"
        return f"{self.note} {formula} is {say.value(self.merit)} at {vector(tidy(self.x))}".lstrip()

    def nearest(self, say: Voice) -> str:
        assert self.hull is not None
        w, length = say.slope(tidy(self.hull.nearest)), number(self.hull.distance, 3)
        if self.hull.uses_normals:
            return f"Less what points out of the box, the hull's nearest point to 0 is w = {w}; ‖w‖ = {length}"
        if self.hull.distance <= 1e-13 * abs(self.hull.points).max():
            return "The hull holds 0, so w = 0"
        return f"The hull's nearest point to 0 is w = {w}; ‖w‖ = {length}"

    def moving(self, say: Voice, search: str, along: str = "w") -> Phase:
        assert self.move is not None
        before, after = say.values(self.merit, self.move.value)
        length = number(math.dist(self.x, self.move.landing), 3)
        way = f"along {against(say, along)} goes {length}, to {vector(tidy(self.move.landing))}"
        return Phase("move", f"{search} {way}: {self.name} {say['falls']} from {before} to {after}.")


def tidy(x: Vector) -> Vector:
    """For a caption: an entry that is only rounding beside the others is shown as 0."""
    return np.where(abs(x) < 1e-12 * abs(x).max(), 0, x)


def against(say: Voice, name: str) -> str:
    """The way to go, given the name of a gradient: −w, or w when the user maximises."""
    return f"−{name}" if say.sense > 0 else name
