"""A force law β of straight branches. An upright one fills in each jump, and an obstacle is an upright ray."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.formula import Function

STRAIGHT = {"name", "number", "add", "negate", "multiply", "divide", "choose", "equal", "less", "abs", "max", "min"}
INSIDE = np.array([0.25, 0.75, 0.013, 0.41, 0.987])  # the first two fix a line, and the rest test it


class Branch(NamedTuple):
    """The points (u, r) with u from `low` to `high` and r = slope·u + intercept; or if upright, between two forces."""

    low: float
    high: float
    slope: float = 0.0
    intercept: float = 0.0
    forces: tuple[float, float] = (-math.inf, math.inf)  # just before and just after a jump

    @property
    def is_upright(self) -> bool:
        return self.low == self.high

    @property
    def is_obstacle(self) -> bool:
        return self.is_upright and math.inf in map(abs, self.forces)

    def overshoot(self, u: float, r: float, lengths: tuple[float, float]) -> float:
        """How far a point of its line is beyond its end, or if negative before its beginning, in these units."""
        if not self.is_upright:
            return (u - min(max(u, self.low), self.high)) / lengths[0]
        before, after = self.forces
        return math.copysign(1, after - before) * (r - min(max(r, min(self.forces)), max(self.forces))) / lengths[1]


@dataclass(frozen=True)
class Law:
    corners: Vector
    slopes: Vector  # before, between and after the corners
    intercepts: Vector
    floor: float = -math.inf
    ceiling: float = math.inf

    @classmethod
    def of(cls, function: Function) -> Self | None:
        """None unless the formula is straight between its switches and kinks."""
        tape = function.tape
        if any(varies and step.kind not in STRAIGHT for step, varies in zip(tape.steps, function.varies, strict=True)):
            return None
        rough = _corners_of(function, 1.0)  # and again, with samples on their own scale
        if rough is None or (corners := _corners_of(function, abs(rough).max(initial=0) or 1.0)) is None:
            return None
        lines = _lines(u := _samples(corners), function.values(u))
        if not lines:
            return None
        is_kept = np.append(True, (np.diff(lines[0]) != 0) | (np.diff(lines[1]) != 0))  # a switch may change nothing
        return cls(corners[is_kept[1:]], lines[0][is_kept], lines[1][is_kept])

    @cached_property
    def jumps(self) -> Vector:
        jumps = np.diff(self.slopes) * self.corners + np.diff(self.intercepts)
        size = abs(self.slopes).max() * abs(self.corners).max(initial=0) + abs(self.intercepts).max()
        return np.where(abs(jumps) > 1e-11 * size, jumps, 0.0)

    @cached_property
    def branches(self) -> list[Branch]:
        """From left to right, between the obstacles."""
        branches, ends = [], pairwise(np.clip([-math.inf, *self.corners, math.inf], self.floor, self.ceiling).tolist())
        for (low, high), slope, intercept, jump in zip(
            ends, self.slopes, self.intercepts, [*self.jumps, 0], strict=True
        ):
            if low < high:
                branches.append(Branch(low, high, slope, intercept))
            if jump and low < high < self.ceiling:
                branches.append(Branch(high, high, forces=(slope * high + intercept, slope * high + intercept + jump)))
        return [*self._ray(self.floor), *branches, *self._ray(self.ceiling)]

    def _ray(self, u: float) -> list[Branch]:
        return [Branch(u, u, forces=tuple(self.forces(u)))] if math.isfinite(u) else []

    def force(self, u: float) -> float:
        """At a jump, the middle of it; at an obstacle, that on its free side."""
        forces = self.forces(u)
        return float(np.mean(forces[np.isfinite(forces)]))

    def forces(self, u: float) -> Vector:
        """Just before u and just after it. Within an obstacle there is no limit to it."""
        sides = [np.searchsorted(self.corners, u, "left"), np.searchsorted(self.corners, u, "right")]
        forces = self.slopes[sides] * u + self.intercepts[sides]
        return np.where([u <= self.floor, u >= self.ceiling], [-np.inf, np.inf], forces)

    def energy(self, u: Vector | float) -> Vector:
        """j(u), the integral of β from 0."""
        reach = np.asarray(u)[..., None]
        ends = np.clip(np.concatenate([[-np.inf], self.corners, [np.inf]]), np.minimum(reach, 0), np.maximum(reach, 0))
        return np.sign(u) * (np.diff(ends**2) @ self.slopes / 2 + np.diff(ends) @ self.intercepts)

    @cached_property
    def split(self) -> tuple["Law", "Law"]:
        """β as one rising law minus another. The second takes all the falling slopes and the downward jumps."""
        slopes, jumps = np.maximum(-self.slopes, 0), np.maximum(-self.jumps, 0)
        intercepts = np.append(0, np.cumsum(jumps - np.diff(slopes) * self.corners))
        rising = replace(self, slopes=self.slopes + slopes, intercepts=self.intercepts + intercepts)
        return rising, replace(self, slopes=slopes, intercepts=intercepts)


def _corners_of(function: Function, length: float) -> Vector | None:
    """Between the corners found so far, the operands of the next switch or kink are straight lines."""
    tape, corners = function.tape, np.empty(0)
    for position, step in enumerate(tape.steps):
        if step.kind in ("less", "abs", "max", "min") and function.varies[position]:
            u = _samples(corners, length)
            values = tape.run_arrays([u, *function.constants.values()])
            sides = [values[i] + 0 * u for i in step.operands] + [0 * u] * (step.kind == "abs")
            ends = np.concatenate([[-np.inf], corners, [np.inf]])
            for one, other in combinations(sides, 2):
                if not (lines := _lines(u, one - other)):
                    return None
                zeros = -lines[1] / lines[0]
                corners = _merged(np.append(corners, zeros[(ends[:-1] < zeros) & (zeros < ends[1:])]))
    return corners


def _samples(corners: Vector, length: float = 1.0) -> Vector:
    """A row of points in each stretch between corners."""
    reach = 2 * abs(corners).max(initial=0) or length
    ends = np.concatenate([[-reach], corners, [reach]])
    return ends[:-1, None] + np.diff(ends)[:, None] * INSIDE


def _lines(u: Vector, values: Vector) -> tuple[Vector, Vector] | None:
    """The slope and the intercept in each row; None if one is not straight."""
    slopes = (values[:, 1] - values[:, 0]) / (u[:, 1] - u[:, 0])
    intercepts = values[:, 0] - slopes * u[:, 0]
    errors = abs(slopes[:, None] * u + intercepts[:, None] - values)
    return (slopes, intercepts) if (errors <= 1e-11 * abs(values).max()).all() else None


def _merged(corners: Vector) -> Vector:
    """In order, each once, and without the last digits, which are the rounding of the line that found it."""
    return np.unique([float(f"{each:.13g}") * (abs(each) > 1e-15 * abs(corners).max()) for each in corners])
