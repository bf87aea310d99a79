"""Line searches. A line that meets the box slides along it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from solvers.common.arrays import Vector
from solvers.common.rounding import EPSILON
from solvers.numerics.backtracking import backtrack
from solvers.numerics.box_problem import BoxProblem

MOST_DOUBLINGS = 40
GOLDEN = (3 - math.sqrt(5)) / 2


class Move(NamedTuple):
    length: float
    landing: Vector
    value: float  # of the function that was searched


def ray(f: BoxProblem, x: Vector, direction: Vector) -> Callable[[float], Move]:
    def move(length: float) -> Move:
        landing = f.project(x + length * direction)
        return Move(length, landing, f.value(landing))

    return move


def doubled(along: Callable[[float], Move], move: Move) -> Move:
    """Double a step for as long as that gains."""
    for _ in range(MOST_DOUBLINGS):
        longer = along(2 * move.length)
        if not longer.value < move.value:
            break
        move = longer
    return move


def armijo(along: Callable[[float], Move], value: float, rate: float, first: float, shortest: float) -> Move | None:
    """Halve a step until it gains at least `rate` for each unit of its length."""
    return backtrack(along, lambda move: move.value < value - rate * move.length, shortest, first).accepted


def exact_search(f: BoxProblem, x: Vector, value: float, direction: Vector, guess: float) -> Move | None:
    """A lowest point of the ray, to rounding. Golden sections are used because that point is often a kink."""
    along = ray(f, x, direction)
    resolution = f.resolution(x)
    # A guess that is too short to change f in a computer's numbers gets a second try from far away.
    best = armijo(along, value, 0, guess, resolution) or armijo(along, value, 0, f.length, 2 * guess)
    if best is None:
        return None
    best = doubled(along, best)
    low, high = 0.0, 2 * best.length
    while high - low > resolution + 8 * EPSILON * high:
        far = high if high - best.length > best.length - low else low
        trial = along(best.length + GOLDEN * (far - best.length))
        if trial.value < best.value:
            best, trial = trial, best
        low, high = (trial.length, high) if trial.length < best.length else (low, trial.length)
    return best._replace(length=math.dist(best.landing, x))
