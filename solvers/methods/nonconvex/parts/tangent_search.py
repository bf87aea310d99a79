"""A line search on a convex function, which either gains ε or finds tangents that show it cannot."""

import math
from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.cuts import Cut

MOST_TRIALS = 60


def tangent_search(task: Subproblem, here: Cut, d: Vector, epsilon: float, t: float) -> list[Cut]:
    """The tangents on either side of the ray's lowest point, from a first trial at the distance t."""
    x, (wall, normal) = here.point, _wall(task, here.point, d)
    low, high, falling, rising = 0.0, math.inf, here, None
    for _ in range(MOST_TRIALS):
        t = min(t, wall)
        if (value := task.f.value(z := task.f.project(x + t * d))) == math.inf:
            high, t = t, (low + t) / 2
            continue
        cut = Cut(z, value, task.oracle.subgradient(z))
        if cut.slope @ d >= 0:
            high, rising = t, cut
        elif t == wall:  # within the box, a tangent may lean on its side as much as it likes
            return [cut, replace(cut, slope=cut.slope - normal * (cut.slope @ d) / (normal @ d))]
        else:
            low, falling = t, cut
        if rising is None:
            t = min(2 * t, (t + high) / 2)
            continue
        down, up = float(falling.slope @ d), float(rising.slope @ d)
        t = float(falling.at(x) - rising.at(x)) / (up - down) if up > down else low  # where the two tangents cross
        floor = float(falling.at(x + t * d))  # nothing on the ray is lower
        if floor >= here.value - 0.5 * epsilon or min(falling.value, rising.value) - floor <= 0.005 * epsilon:
            break
        t = min(max(t, low + 0.01 * (high - low)), high - 0.01 * (high - low))
    return [cut for cut in (falling, rising) if cut and cut is not here]


def _wall(task: Subproblem, x: Vector, d: Vector) -> tuple[float, Vector]:
    """How far the ray runs within the box, and the normal of the side that it meets."""
    if (box := task.f.box) is None:
        return math.inf, np.zeros(len(x))
    room = np.where(abs(d) > 1e-9, (np.where(d > 0, box.high, box.low) - x) / d, math.inf)
    return float(room.min()), np.sign(d) * (np.arange(len(x)) == room.argmin())
