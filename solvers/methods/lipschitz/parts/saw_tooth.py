"""The envelope of cones in one variable: a saw, with a tooth between each two neighbouring points."""

import sys
from heapq import heapify, heappop, heappush

import numpy as np

from solvers.common.arrays import Vector
from solvers.problems import Optimization


def first_points(problem: Optimization) -> list[Vector]:
    """The two ends, and the start if one was given between them."""
    ends = [problem.bounds.low, problem.bounds.high]
    return [*ends, problem.start] if problem.start_is_given and ends[0] < problem.start < ends[1] else ends


class SawTooth:
    """The teeth are kept in a heap, so that the lowest is always at hand."""

    def __init__(self, right_end: Vector) -> None:
        self._right_end, self._slope = float(right_end[0]), 0.0
        self._values: dict[float, float] = {}
        self._teeth: list[tuple[float, float, float, float]] = []  # height, z, a, b

    def split(self, point: Vector, value: float, slope: float) -> list[tuple[float, float, float, float]]:
        """Take in a point. Returns a, f(a), b, f(b) for each interval that needs a tooth: all, if the slope is new."""
        x = float(point[0])
        neighbours = self._take_tooth(x) if self._teeth else tuple(self._values)
        intervals = [(min(x, other), max(x, other)) for other in neighbours]
        if slope != self._slope:
            intervals, self._teeth = intervals + [tooth[2:] for tooth in self._teeth], []
        self._values[x], self._slope = value, slope
        return [(a, self._values[a], b, self._values[b]) for a, b in intervals]

    def _take_tooth(self, x: float) -> tuple[float, ...]:
        """The ends of the tooth that holds x: the lowest, unless a tie was broken another way."""
        place = next((place for place, (_, _, a, b) in enumerate(self._teeth) if a <= x <= b), 0)
        if not place:
            return heappop(self._teeth)[2:]
        tooth = self._teeth.pop(place)
        heapify(self._teeth)
        return tooth[2:]

    def add_tooth(self, a: float, b: float, z: float, height: float) -> None:
        fa, fb, drop = self._values[a], self._values[b], self._slope * (b - a)
        rounding = 2 * sys.float_info.epsilon * (abs(fa) + abs(fb) + drop)
        # If one cone hides the other, the tip is at an end.
        heappush(self._teeth, (max(height, fa - drop, fb - drop) - rounding, min(max(z, a), b), a, b))

    def lowest(self) -> tuple[Vector, float]:
        if self._teeth:
            return np.array([self._teeth[0][1]]), self._teeth[0][0]
        ((x, value),) = self._values.items()  # a single cone is lowest at the far end
        return np.array([self._right_end]), value - self._slope * (self._right_end - x) * (1 + 1e-15)
