"""A curve of n equations H(u) = 0 in u = (x, t): its tangents, and the corrector that leads a guess back to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.linear_algebra import determinant, solve_or_none

MOST_ITERATIONS = 12
NO_VALUE = "the equations have no value there"
OVERFLOW = "the numbers grow too large for a computer"
JUMP = "the equations jump there"
NO_CONVERGENCE = "Newton's corrections did not settle"


@dataclass(frozen=True)
class PathPoint:
    u: Vector
    tangent: Vector  # of length 1, pointing onwards
    determinant: float  # of ∂H/∂x: it changes sign at a fold
    orientation: float  # the determinant with the tangent as a last row: it changes sign at a branch point

    @property
    def x(self) -> Vector:
        return self.u[:-1]

    @property
    def t(self) -> float:
        return float(self.u[-1])

    @property
    def rise(self) -> float:
        """How fast t grows along the path."""
        return float(self.tangent[-1])

    def reversed(self) -> Self:
        return replace(self, tangent=-self.tangent, orientation=-self.orientation)


@dataclass(frozen=True)
class Curve:
    residual: Callable[[Vector], Vector]
    jacobian: Callable[[Vector], Matrix]  # n rows and n + 1 columns
    units: Vector  # of each coordinate: lengths and angles are measured in these, so that x and t weigh alike
    settled: float = 1e-9  # Newton's error after a step this small is far smaller still
    jump_between: Callable[[Vector, Vector], float | None] | None = None  # the fraction of the way at which H jumps

    def length(self, displacement: Vector) -> float:
        return math.hypot(*(displacement / self.units).tolist())

    def normal(self, direction: Vector) -> Vector:
        """The row a for which a·d is the part of d along `direction`."""
        return direction / self.units / self.units

    def axis(self, index: int) -> Vector:
        """The direction, of length 1, in which only this coordinate grows."""
        direction = np.zeros(len(self.units))
        direction[index] = self.units[index]
        return direction

    def widened(self, travel: Vector) -> Self:
        """A coordinate that has moved by more than its unit is measured by how far it has moved."""
        return replace(self, units=np.maximum(self.units, abs(travel)))

    def measured(self, point: PathPoint) -> PathPoint:
        """The same point, with a tangent of length 1 in this curve's units."""
        size = self.length(point.tangent)
        return PathPoint(point.u, point.tangent / size, point.determinant, point.orientation * size)

    def arc(self, start: PathPoint, end: PathPoint, fractions: Vector) -> Matrix:
        """Points on the cubic that leaves one point of the path and meets another along their tangents."""
        s, chord = fractions[:, None], end.u - start.u
        bend = s * (1 - s) * self.length(chord) * ((1 - s) * start.tangent - s * end.tangent)
        return start.u + s**2 * (3 - 2 * s) * chord + bend

    def solve(self, jacobian: Matrix, v: Vector, r: Vector | float, s: float) -> Vector:
        """The d for which jacobian·d = r and v·d = s; NaN if there is no single one."""
        right_side = np.full(len(v), float(s))
        right_side[:-1] = r
        d = solve_or_none(np.concatenate([jacobian, self.normal(v)[None]]), right_side)
        return np.full(len(v), np.nan) if d is None else d

    def point(self, u: Vector, jacobian: Matrix, tangent: Vector) -> PathPoint | None:
        """None if the path has no single tangent there."""
        if not 0 < (size := self.length(tangent)) < math.inf:
            return None
        orientation = determinant(np.concatenate([jacobian, self.normal(tangent / size)[None]]))
        return PathPoint(u, tangent / size, determinant(jacobian[:, :-1]), orientation)

    def point_at(self, u: Vector, heading: Vector, jacobian: Matrix | None = None) -> PathPoint | None:
        """The point u of the path, with the tangent that keeps to `heading`."""
        jacobian = self.jacobian(u) if jacobian is None else jacobian
        return self.point(u, jacobian, self.solve(jacobian, heading, 0, 1))

    def first_point(self, u: Vector) -> PathPoint | None:
        """With no heading yet, the tangent is the Jacobian's null vector, turned so that t does not fall."""
        jacobian = self.jacobian(u)
        scaled = jacobian * self.units
        sizes = abs(scaled).max(axis=1, keepdims=True)
        if not np.isfinite(scaled).all() or not sizes.all():
            return None
        _, singular_values, rows = np.linalg.svd(scaled / sizes)
        if singular_values[-1] < 1e-13 * singular_values[0]:
            return None
        point = self.point_at(u, rows[-1] * self.units, jacobian)
        return point.reversed() if point and point.rise < 0 else point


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
