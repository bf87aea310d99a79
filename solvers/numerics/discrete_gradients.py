"""The parameters and the bundle of Bagirov's discrete gradient method, and the method as a subroutine."""

import math
from collections.abc import Generator

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.rounding import EPSILON
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.differences import successive_differences
from solvers.numerics.hull import Hull, least_norm
from solvers.numerics.line_search import Move, doubled, ray

C = 0.2  # a probe must lower f by cλ‖w‖
SHRINK = 0.25
STREAK = 8  # moves in a row show that λ shrank too soon, as it can beside a kink, so it doubles


class Bundle:
    """The discrete gradients gathered at one point, with the distance λ and the threshold δ of the stage."""

    def __init__(self, f: BoxProblem, tolerance: float, radius: float | None, last_radius: float) -> None:
        self._f, self._tolerance, self._last = f, tolerance, last_radius
        self.radius = self._first = radius or f.length / 4
        self.threshold = math.inf  # it is set by the first discrete gradient
        self.hull: Hull | None = None
        self.is_stuck = False  # did the newest bring the hull no nearer to 0?
        self._z, self._streak = 0.0, 0

    def first_direction(self, x: Vector, d: Vector) -> Vector:
        """Any will do: d, unless the probe would leave the box."""
        is_inside = self._f.box is None or self._f.box.holds(x + self.radius * d)
        return d if is_inside else self._inwards(x) / math.sqrt(len(x))

    def increments(self, x: Vector, value: float, probe: Vector) -> tuple[Vector, int]:
        """Each zαʲeⱼ, with αⁿ = ½; and the probe's largest coordinate i, whose increment is 0."""
        # z/λ shrinks with λ, as the theory asks, but z stays long enough for f to change by more than its rounding.
        z = max(0.3 * self.radius * (self.radius / self._first) ** 1.5, 1e3 * EPSILON * abs(x).max())
        self._z = max(z, 8 * EPSILON * abs(value) / self.threshold)
        increments = min(self._z, self.radius) * 0.5 ** (np.arange(1, len(x) + 1) / len(x)) * self._inwards(probe)
        increments[i := int(abs(probe - x).argmax())] = 0
        return increments, i

    def add(self, gamma: Vector, x: Vector) -> Hull | None:
        """The hull with one more point. None if that is not finite."""
        before, self.hull = self.hull, None
        if np.isfinite(gamma).all():
            self.hull = least_norm(np.vstack([*_worth_keeping(before), gamma]), self._f.normals(x, self.radius))
            self.is_stuck = before is not None and self.hull.distance > (1 - 1e-9) * before.distance
            if self.threshold == math.inf:
                self.threshold = max(0.05 * float(np.linalg.norm(gamma)), self._tolerance)
        return self.hull

    def moved(self) -> None:
        """x has moved, so gathering begins again."""
        self.hull, self._streak = None, self._streak + 1
        if self._streak % STREAK == 0 and self.radius < self._first:
            self.radius, self.threshold = 2 * self.radius, 2 * self.threshold

    def shrink(self) -> None:
        if self.hull:
            self.radius = max(SHRINK * self.radius, min(self._last, self.radius))
            self.threshold, self.hull, self._streak = max(SHRINK * self.threshold, self._tolerance), None, 0
        else:
            self.radius *= SHRINK

    @property
    def is_last_stage(self) -> bool:
        """For a stage that has ended."""
        return self.radius <= self._last and (not self.hull or self.hull.distance <= self._tolerance or self.is_stuck)

    @property
    def is_stationary(self) -> bool:
        """Whether the last stage ended by its test, and not by rounding or a missing value."""
        return self.hull is not None and not self.is_stuck and self._z <= self.radius

    def _inwards(self, x: Vector) -> Vector:
        """The signs e: towards the middle of the box."""
        return np.ones(len(x)) if self._f.box is None else np.where(x > self._f.box.centre, -1.0, 1.0)


def _worth_keeping(hull: Hull | None) -> list[Vector]:
    """All the gradients, until there are many; then those that make up w."""
    if hull is None:
        return []
    count, size = hull.points.shape
    return list(hull.points if count < 2 * size + 10 else hull.points[hull.weights > 0])


def discrete_descent(f: BoxProblem, tolerance: float, radius: float | None = None) -> Generator[Move, None, bool]:
    """The moves that the method `discrete-gradient` makes, without its probes. Returns whether its test passed."""
    x, value, bundle = f.start, f.value(f.start), Bundle(f, tolerance, radius, f.last_radius(tolerance))
    d = np.ones(len(x)) / math.sqrt(len(x))
    while True:
        d = bundle.hull.descent if bundle.hull else bundle.first_direction(x, d)
        probe = ray(f, x, d)(bundle.radius)
        if bundle.hull and probe.value < value - C * bundle.radius * bundle.hull.distance:
            yield (move := doubled(ray(f, x, d), probe))
            x, value = move.landing, move.value
            bundle.moved()
            continue
        increments, i = bundle.increments(x, value, probe.landing)
        gamma, _ = successive_differences(f.value, probe.landing, probe.value, increments)
        gamma[i] = (probe.value - value - gamma @ (probe.landing - x)) / (probe.landing - x)[i]
        hull = bundle.add(gamma, x)
        if not hull or hull.distance <= bundle.threshold or bundle.is_stuck:
            if bundle.is_last_stage:
                return bundle.is_stationary
            bundle.shrink()
