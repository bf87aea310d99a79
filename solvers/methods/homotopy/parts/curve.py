"""A curve given by n equations H(y) = 0 in the n + 1 coordinates y = (x, t), and the points on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector


@dataclass(frozen=True)
class PathPoint:
    y: Vector
    tangent: Vector  # of length 1, pointing onwards
    determinant: float  # of ∂H/∂x: it changes sign at a fold
    orientation: float  # the determinant with the tangent as a last row: it changes sign at a branch point

    @property
    def x(self) -> Vector:
        return self.y[:-1]

    @property
    def t(self) -> float:
        return float(self.y[-1])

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
        return PathPoint(point.y, point.tangent / size, point.determinant, point.orientation * size)

    def arc(self, start: PathPoint, end: PathPoint, shares: Vector) -> Matrix:
        """Points on the cubic that leaves one point of the path and meets another along their tangents."""
        s, chord = shares[:, None], end.y - start.y
        bend = s * (1 - s) * self.length(chord) * ((1 - s) * start.tangent - s * end.tangent)
        return start.y + s**2 * (3 - 2 * s) * chord + bend


def solve_or_none(matrix: Matrix, right_side: Vector) -> Vector | None:
    """None where the equations have no single, finite solution."""
    try:
        solution: Vector = np.linalg.solve(matrix, right_side)  # type: ignore[assignment]
    except np.linalg.LinAlgError:
        return None
    return solution if np.isfinite(solution).all() else None


def solve_bordered(jacobian: Matrix, row: Vector, right_side: Vector) -> Vector | None:
    """Solve the Jacobian's n equations with one more."""
    return solve_or_none(np.concatenate([jacobian, row[None]]), right_side)


def determinant(matrix: Matrix) -> float:
    """It keeps its sign where its size would overflow or vanish."""
    sign, logarithm = np.linalg.slogdet(matrix)
    return float(sign * math.exp(min(max(logarithm, -340), 340)))


def norm(entries: Vector) -> float:
    """The 2-norm, without overflow; NaN if any entry is."""
    sizes = abs(entries)
    return math.nan if np.isnan(sizes).any() else math.hypot(*sizes.tolist())
