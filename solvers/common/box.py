"""A box: a low and a high end for each unknown."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector


@dataclass(frozen=True)
class Box:
    low: Vector
    high: Vector

    @property
    def centre(self) -> Vector:
        return (self.low + self.high) / 2

    @property
    def widths(self) -> Vector:
        return self.high - self.low

    def holds(self, x: Vector) -> bool:
        return bool(((self.low <= x) & (x <= self.high)).all())

    def project(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.low), self.high)  # a third of the time of np.clip

    def widened(self, share: float) -> "Box":
        """With this share of each width added at both ends."""
        return Box(self.low - share * self.widths, self.high + share * self.widths)

    def lowest_corner(self, slope: Vector) -> Vector:
        """Where a plane of this slope is lowest."""
        return np.where(slope > 0, self.low, self.high)

    def sample(self, count: int) -> Matrix:
        """Points spread evenly, the same every time: multiples of the powers of a generalised golden ratio."""
        size = len(self.low)
        ratio = 2.0
        for _ in range(60):  # the fixed point of r = (1 + r)^(1/(n + 1))
            ratio = (1 + ratio) ** (1 / (size + 1))
        shares = (0.5 + np.outer(np.arange(count), ratio ** -np.arange(1.0, size + 1))) % 1
        return self.low + shares * self.widths
