"""A step of any of the Newton methods, as it is recorded and told, and the endings that they fraction."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Phase, Status, Step, Trouble
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.linear_algebra import norm, tidy
from solvers.methods.homotopy.parts.newton.line_search import Move
from solvers.methods.homotopy.parts.newton.root_test import RootTest

FAR = 1e30  # times the size of the start
LONGEST_CYCLE = 16
PATH_METHOD = "fixed-point-homotopy"  # offered when Newton's method fails


@dataclass(frozen=True, kw_only=True)
class NewtonStep(Step):
    move: Move | None = None  # None at the start
    before: float = math.nan  # the residual's norm before the move
    symbol: str = "F"
    epsilon: float | None = None  # of the smoothing
    jacobian: Matrix | None = None  # where the move began
    z: Vector | None = None  # the iterate, if x is its projection onto the set
    is_aimed_true: bool = False  # was only the Jacobian smoothed?

    @property
    def iterate(self) -> Vector:
        return self.x if self.z is None else self.z

    def report(self) -> dict[str, Any]:
        return {key: each for key, each in (("epsilon", self.epsilon), ("z", self.z)) if each is not None}

    def quantities(self, sense: int) -> dict[str, Any]:
        """Of the move that led here."""
        tangent = {} if self.jacobian is None else {"jacobian": self.jacobian}
        return tangent | ({"d": self.move.aim - self.move.origin, "step_size": self.move.size} if self.move else {})

    def narrate(self, say: Voice) -> list[Phase]:
        size = f"‖{self.symbol}‖"
        if self.move is None:
            smoothed = "" if self.epsilon is None else f" The kinks are rounded off by ε = {number(self.epsilon)}."
            return [Phase("begin", f"At the start {self._place()}, {size} = {number(self.value)}.{smoothed}")]
        move = self.move
        model = "linear model" if self.epsilon is None else "linear model of the smoothed equations"
        model = "linear model with the smoothed slope" if self.is_aimed_true else model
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
        return [Phase("aim", aim), Phase("move", f"{taken} leads to {self._place()}: {outcome}.")]

    def _place(self) -> str:
        if np.array_equal(self.iterate, self.x):
            return vector(tidy(self.x))
        return f"z = {vector(tidy(self.iterate))}, whose projection is {vector(tidy(self.x))}"


def defined_at(x: Vector, residual: Vector) -> Vector:
    """The residual; the run halts if it is not finite."""
    if not np.isfinite(residual).all():
        raise Halt(no_value_at(x, "F"))
    return residual


def finite_jacobian(x: Vector, jacobian: Matrix) -> Matrix:
    if not np.isfinite(jacobian).all():
        raise Halt(
            Trouble(Status.UNDEFINED, f"The Jacobian at {vector(x)} is infinite or undefined. Move the start.", x)
        )
    return jacobian


def singular_at(x: Vector) -> Ending:
    message = f"The Jacobian at {vector(x)} is singular, so the linear model has no single root. Move the start."
    return Trouble(Status.STALLED, message, x, instead=PATH_METHOD)


def solved(test: RootTest, x: Vector, residual: Vector, symbol: str = "F", point: Vector | None = None) -> Ending:
    """`point` is the solution, if x only stands for it."""
    x = x if point is None else point
    grounds = "is within the tolerance" if norm(residual) <= test.tolerance else "is no more than its rounding error"
    message = f"At {vector(tidy(x), 7)}, ‖{symbol}‖ = {number(norm(residual), 2)} {grounds}."
    return Ending(Status.CONVERGED, f"{message} There may be other solutions.")


def no_descent(
    test: RootTest,
    x: Vector,
    residual: Vector,
    symbol: str = "F",
    instead: str | None = None,
    point: Vector | None = None,
) -> Ending:
    if test.is_rounding(x, residual):
        return solved(test, x, residual, symbol, point)
    misfit = norm(residual)
    message = (
        f"No step from {vector(x)} lowers ‖{symbol}‖ = {number(misfit, 3)}: it is at a local minimum that is no "
        "solution, or at the limit of rounding. Try another start."
    )
    return Trouble(Status.STALLED, message, x, instead=instead)


def cycle_or_divergence(misfit: float, points: list[Vector]) -> Ending | None:
    *visited, x = points
    if not visited:
        return None
    if np.isinf(misfit) or norm(x) > FAR * max(1.0, norm(visited[0])):
        message = f"The points run away: the last is {vector(x)}, where ‖F‖ = {number(misfit, 3)}."
        message += " Try damping, or another start."
        return Ending(Status.DIVERGED, message, instead=PATH_METHOD)
    if (abs(x - visited[-1]) <= 1e-15 * abs(x)).all():
        message = f"Rounding keeps ‖F‖ at {number(misfit, 2)}, at {vector(x, 7)}. Loosen the tolerance."
        return Ending(Status.STALLED, message)
    for period, earlier in enumerate(visited[: -LONGEST_CYCLE - 1 : -1], start=1):
        if (abs(x - earlier) <= 1e-9 * abs(x - visited[-1]) + 1e-15 * abs(x)).all():
            message = f"The method cycles: every {counted(period, 'step')} it is back at {vector(x)}. Move the start."
            return Ending(Status.STALLED, message, instead=PATH_METHOD)
    return None
