"""The corrector: Newton's method leads a guess back to the path, within a plane across it."""

import math

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint

MOST_ITERATIONS = 12
NO_VALUE = "the equations have no value there"
OVERFLOW = "the numbers grow too large for a computer"
NO_CONVERGENCE = "Newton's corrections did not settle"


class Corrector:
    """Newton's iterates, and the test of whether they have converged or failed."""

    def __init__(self, curve: Curve, guess: Vector) -> None:
        self.curve, self.points = curve, [guess]
        self.has_converged = False
        self.fault: str | None = None
        self.jacobian = np.empty((0, 0))  # the last that it used
        self._last_size, self._settled = math.inf, curve.settled + 1e-14 * curve.length(guess)

    def goes_on(self) -> bool:
        return not self.has_converged and not self.fault

    def add(self, w: Vector, residual: Vector, jacobian: Matrix) -> None:
        """The next iterate, with the residual and the Jacobian that led to it."""
        size, self.jacobian = self.curve.length(w - self.points[-1]), jacobian
        if not np.isfinite(residual).all():
            self.fault = NO_VALUE if np.isnan(residual).any() else OVERFLOW
        elif size <= self._settled:
            self.points, self.has_converged = [*(self.points[:-1] or self.points), w], True
        elif size <= self._last_size / 2 and len(self.points) < MOST_ITERATIONS:
            self.points, self._last_size = [*self.points, w], size
        else:  # slow progress means that the guess was too far off to trust where it leads
            self.fault = NO_CONVERGENCE

    def arrival(self, heading: Vector, is_exact: bool = True) -> PathPoint | None:
        """Where it converged. Unless the tangent `is_exact`, it comes from the last Jacobian, a tiny step away."""
        if not self.has_converged:
            return None
        return self.curve.point_at(self.points[-1], heading, None if is_exact else self.jacobian)


def correct(curve: Curve, w: Vector, across: Vector) -> Corrector:
    """Solve H = 0 within the plane through w that is at right angles to `across`."""
    newton = Corrector(curve, w)
    while newton.goes_on():
        r, J = curve.residual(w), curve.jacobian(w)
        w = w - curve.solve(J, across, r, 0)
        newton.add(w, r, J)
    return newton
