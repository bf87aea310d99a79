"""A line search for Wolfe's conditions: lengthen the step until it is too long, then close in by cubic interpolation.

With φ(t) the value at distance t along the ray, a step must fall enough, φ(t) ≤ φ(0) + ρ·t·φ′(0), and must flatten
enough, φ′(t) ≥ σ·φ′(0). The strong form adds φ′(t) ≤ −σ·φ′(0). After Nocedal and Wright, Numerical Optimization, §3.5.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from solvers.common.errors import InputError
from solvers.common.readers import LARGEST_COORDINATE
from solvers.core.method import Task
from solvers.core.options import Choice, Number, Option
from solvers.methods.smooth.parts.points import Point, Ray
from solvers.problems import Optimization

MOST_TRIALS = 120
ROUNDING = 64 * float(np.finfo(float).eps)  # values closer than this share of their size cannot be told apart


class Trial(NamedTuple):
    length: float
    value: float  # infinite where f or its gradient is missing, which makes the step too long
    slope: float


class Outcome(Enum):
    WOLFE = auto()
    WALL = auto()  # f was still falling where the box ends
    PARTIAL = auto()  # f fell enough, but no trial flattened enough
    FAILED = auto()
    UNBOUNDED = auto()


class Search(NamedTuple):
    ray: Ray
    start: Trial
    trials: list[Trial]
    outcome: Outcome
    taken: Trial  # the start, if the search failed
    landing: Point


@dataclass(frozen=True)
class Wolfe:
    decrease: float  # ρ
    curvature: float  # σ
    strong: bool

    @classmethod
    def of(cls, decrease: float, curvature: float, wolfe: str) -> "Wolfe":
        if decrease >= curvature:
            raise InputError(
                f"The option decrease (ρ = {decrease:g}) must be below curvature (σ = {curvature:g}), or no step "
                "need meet both conditions."
            )
        return cls(decrease, curvature, wolfe == "strong")

    def falls_enough(self, start: Trial, trial: Trial) -> bool:
        if is_lost_in_rounding(start.value, trial.value):
            # The same test for a parabola, by slopes, which rounding spares (Hager and Zhang, 2005).
            return trial.slope <= (2 * self.decrease - 1) * start.slope
        return trial.value <= start.value + self.decrease * trial.length * start.slope

    def flattens_enough(self, start: Trial, trial: Trial) -> bool:
        limit = -self.curvature * start.slope
        return -limit <= trial.slope <= (limit if self.strong else math.inf)


def is_lost_in_rounding(value: float, other: float) -> bool:
    return abs(other - value) <= ROUNDING * abs(value)


def search_along(task: Task[Optimization], wolfe: Wolfe, here: Point, ray: Ray, guess: float) -> Search:
    """The ray must lead downhill. Once `long` is found, a step that meets both conditions lies between the two ends."""
    start = Trial(0.0, here.value, float(here.gradient @ ray.unit))
    short, long, best = start, None, (start, here)
    length, trials, widths = min(guess, ray.reach), [], [math.inf, math.inf]
    for _ in range(MOST_TRIALS):
        trial, point = _try(task, ray, length)
        trials.append(trial)
        falls = point is not None and wolfe.falls_enough(start, trial)
        if point and falls:
            if wolfe.flattens_enough(start, trial):
                return Search(ray, start, trials, Outcome.WOLFE, trial, point)
            if trial.slope < 0 and length == ray.reach:
                return Search(ray, start, trials, Outcome.WALL, trial, point)
            best = (trial, point) if trial.value <= best[0].value else best
        if trial.value == -math.inf or (point and falls and abs(point.x).max() > LARGEST_COORDINATE):
            return Search(ray, start, trials, Outcome.UNBOUNDED, *best)

        earlier = short
        short, long = (trial, long) if falls and trial.slope < 0 else (short, trial)
        if long is None:
            length = min(_beyond(earlier, short), ray.reach)
            continue
        widths.append(long.length - short.length)
        length = _between(short, long, halve=widths[-1] > widths[-3] / 2)
        if any(np.array_equal(ray.point(length), ray.point(end.length)) for end in (short, long)):
            break
    if is_lost_in_rounding(here.value, best[0].value):
        return Search(ray, start, trials, Outcome.FAILED, start, here)
    return Search(ray, start, trials, Outcome.PARTIAL, *best)


def _try(task: Task[Optimization], ray: Ray, length: float) -> tuple[Trial, Point | None]:
    """The oracle would end the run where f has no value; a line search need only step back."""
    x, objective = ray.point(length), task.problem.objective
    task.oracle.charge("value")
    value = objective.value(x)
    if math.isfinite(value):
        task.oracle.charge("gradient")
        gradient = objective.subgradient(x)
        if math.isfinite(slope := float(gradient @ ray.unit)):
            return Trial(length, value, slope), Point.at(x, value, gradient, ray.box)
    return Trial(length, -math.inf if value == -math.inf else math.inf, math.nan), None


def _lowest_of_cubic(a: Trial, b: Trial) -> float:
    """The minimiser of the cubic with these two values and slopes; NaN if there is none."""
    width = np.float64(b.length - a.length)
    mean_slope = (a.slope + b.slope) / 2 if is_lost_in_rounding(a.value, b.value) else (b.value - a.value) / width
    bend = np.float64(a.slope + b.slope - 3 * mean_slope)
    root = np.sqrt(bend**2 - a.slope * b.slope)
    return float(b.length - width * (b.slope + root - bend) / (b.slope - a.slope + 2 * root))


def _beyond(earlier: Trial, short: Trial) -> float:
    lowest = _lowest_of_cubic(earlier, short)
    return min(max(lowest, 1.1 * short.length), 10 * short.length) if lowest > short.length else 10 * short.length


def _between(short: Trial, long: Trial, halve: bool) -> float:
    """Halving takes over when interpolation is slow to shrink the interval, as it is at a kink."""
    width, lowest = long.length - short.length, _lowest_of_cubic(short, long)
    if halve or math.isnan(lowest):
        return short.length + width / (2 if short.length else 10)
    return min(max(lowest, short.length + width / 1000), long.length - width / 1000)


def search_options(curvature: float, wolfe: str) -> tuple[Option, ...]:
    return (
        Number(
            "curvature",
            "Flattening σ",
            "A step must cut the slope along the line to this share of what it was. Near 0 the search is exact.",
            curvature,
            above=0,
            below=1,
        ),
        Number(
            "decrease",
            "Decrease ρ",
            "A step must gain this share of what the tangent promises. It must be below σ.",
            1e-4,
            above=0,
            below=0.5,
        ),
        Choice(
            "wolfe",
            "Wolfe conditions",
            "The strong form also refuses a step that overshoots on to a steep climb. At a kink it may refuse all.",
            wolfe,
            choices={"strong": "Strong: nearly level", "weak": "Weak: may overshoot"},
        ),
    )
