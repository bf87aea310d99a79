"""Convex functions and planes that are proved to lie under a function on a box.

The αBB underestimator of g on [l, u] is g(x) − Σ αᵢ(xᵢ − lᵢ)(uᵢ − xᵢ) (Adjiman, Dallwig, Floudas and Neumaier, 1998).
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.formula.intervals import Interval


@dataclass(frozen=True)
class Sag:
    """What is taken from g to make it convex."""

    alpha: Vector
    box: Box

    def sag(self, x: Matrix) -> Vector:
        return ((x - self.box.low) * (self.box.high - x)) @ self.alpha

    def tilt(self, x: Matrix) -> Vector:
        return self.alpha * ((x - self.box.low) - (self.box.high - x))

    def planes(self, points: Matrix, value: Interval, slope: Interval) -> tuple[Matrix, Vector]:
        """The underestimator's tangents at the points, given g and its gradient there."""
        growth = (len(self.alpha) + 6) * EPSILON
        tilt, doubt = self.tilt(points), growth * self.alpha * self.box.widths
        heights = value.low - self.sag(points) * (1 + growth)
        return planes_under(points, heights, slope + Interval(tilt - doubt, tilt + doubt), self.box)


def gershgorin(hessian: Interval, widths: Vector) -> Vector:
    """αᵢ = max(0, −½(min Hᵢᵢ − Σⱼ max|Hᵢⱼ|·dⱼ/dᵢ)), over j ≠ i, where d holds the box's widths."""
    is_free = widths > 0
    others = np.where(is_free & ~np.eye(len(widths), dtype=bool), hessian.magnitude * widths, 0).sum(axis=1) / widths
    alpha = (others * (1 + (len(widths) + 4) * EPSILON) - hessian.low.diagonal()) / 2 * (1 + 2 * EPSILON)
    return np.where(is_free, np.maximum(alpha, 0), 0.0)


def planes_under(points: Matrix, heights: Vector, slopes: Interval, box: Box) -> tuple[Matrix, Vector]:
    """(s, c) with s·z + c ≤ height + g·(z − point) on the box, whichever of the slopes g is. A row for each point."""
    middle = (slopes.low + slopes.high) / 2
    doubt = np.maximum(slopes.high - middle, middle - slopes.low) * np.maximum(box.high - points, points - box.low)
    sizes = abs(heights) + (abs(middle * points) + doubt).sum(axis=1)
    return middle, heights - (middle * points + doubt).sum(axis=1) - (points.shape[1] + 5) * EPSILON * sizes
