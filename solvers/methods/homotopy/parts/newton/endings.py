"""How a Newton method ends."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.linear_algebra import norm, tidy

FAR = 1e30  # times the size of the start
LONGEST_CYCLE = 16
PATH_METHOD = "fixed-point-homotopy"  # offered when Newton's method fails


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


def solved(x: Vector, misfit: float, symbol: str = "F") -> Ending:
    message = f"At {vector(tidy(x), 7)}, ‖{symbol}‖ = {number(misfit, 2)} is within the tolerance."
    return Ending(Status.CONVERGED, f"{message} There may be other solutions.")


def no_descent(x: Vector, misfit: float, symbol: str = "F", instead: str | None = None) -> Ending:
    message = (
        f"No step from {vector(x)} lowers ‖{symbol}‖ = {number(misfit, 3)}: it is at a local minimum that is no "
        "solution, or at the limit of rounding. Try another start."
    )
    return Trouble(Status.STALLED, message, x, instead=instead)


def cycle_or_divergence(x: Vector, misfit: float, visited: list[Vector]) -> Ending | None:
    if np.isinf(misfit) or norm(x) > FAR * max(1.0, norm(visited[0])):
        message = f"The points run away: the last is {vector(x)}, where ‖F‖ = {number(misfit, 3)}. Try damping."
        return Ending(Status.DIVERGED, message, instead=PATH_METHOD)
    step_size = norm(x - visited[-1])
    if step_size <= 1e-15 * norm(x):
        message = f"Rounding keeps ‖F‖ at {number(misfit, 2)}, at {vector(x, 7)}. Loosen the tolerance."
        return Ending(Status.STALLED, message)
    for period, earlier in enumerate(visited[: -LONGEST_CYCLE - 1 : -1], start=1):
        if norm(x - earlier) <= 1e-9 * step_size:
            message = f"The method cycles: every {counted(period, 'step')} it is back at {vector(x)}. Move the start."
            return Ending(Status.STALLED, message, instead=PATH_METHOD)
    return None
