"""A line search for Wolfe's conditions: lengthen the step until it is too long, then close in by cubic interpolation.

With φ(t) the value at distance t along the ray, sufficient decrease is φ(t) ≤ φ(0) + ρ·t·φ′(0), and the curvature
condition is φ′(t) ≥ σ·φ′(0); its strong form adds φ′(t) ≤ −σ·φ′(0). Nocedal and Wright, Numerical Optimization, §3.5.
Goldstein's second condition needs no slope at the trial: φ(t) ≥ φ(0) + σ·t·φ′(0).
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.readers import LARGEST_COORDINATE
from solvers.core.method import Task
from solvers.core.options import Choice, Number, Option
from solvers.methods.smooth.parts.points import Point, Ray
from solvers.problems import Optimization

MOST_TRIALS = 120
ROUNDING = 64 * float(np.finfo(float).eps)  # values closer than this fraction of their size cannot be told apart
CURVATURE_HELP = "A step must cut the slope along the line to this fraction of what it was. Near 0 the search is exact."
DECREASE_HELP = "A step must gain this fraction of what the tangent promises: Armijo's condition. It must be below σ."


class Trial(NamedTuple):
    length: float
    value: float  # infinite where f or its gradient is missing, which makes the step too long
    slope: float


class Outcome(Enum):
    WOLFE = auto()
    BOUND = auto()  # f was still falling where the box ends
    PARTIAL = auto()  # f fell enough, but no trial flattened enough
    FAILED = auto()
    UNBOUNDED = auto()


class LineSearch(NamedTuple):
    origin: Point
    d: Vector
    ray: Ray
    start: Trial
    trials: list[Trial]
    outcome: Outcome
    taken: Trial  # the start, if the search failed
    end: Point

    @property
    def s(self) -> Vector:
        """The step."""
        return self.end.x - self.origin.x

    @property
    def failed(self) -> bool:
        return self.outcome is Outcome.FAILED


class Wolfe(NamedTuple):
    decrease: float  # ρ
    curvature: float  # σ
    strong: bool
    goldstein: bool = False  # his second condition, in place of that on the slope

    @classmethod
    def of(cls, decrease: float, curvature: float, wolfe: str, **others: object) -> "Wolfe":
        return cls(decrease, curvature, wolfe == "strong", wolfe == "goldstein")

    def falls_enough(self, start: Trial, trial: Trial) -> bool:
        if is_lost_in_rounding(start.value, trial.value):
            # The same test for a parabola, by slopes, which rounding spares (Hager and Zhang, 2005).
            return trial.slope <= (2 * self.decrease - 1) * start.slope
        return trial.value <= start.value + self.decrease * trial.length * start.slope

    def flattens_enough(self, start: Trial, trial: Trial) -> bool:
        if self.goldstein and is_lost_in_rounding(start.value, trial.value):
            return trial.slope >= (2 * self.curvature - 1) * start.slope
        if self.goldstein:
            return trial.value >= start.value + self.curvature * trial.length * start.slope
        limit = -self.curvature * start.slope
        return -limit <= trial.slope <= (limit if self.strong else math.inf)


def is_lost_in_rounding(value: float, other: float) -> bool:
    return abs(other - value) <= ROUNDING * abs(value)


class WolfeSearch:
    def __init__(self, task: Task[Optimization], decrease: float, curvature: float, wolfe: str) -> None:
        if decrease >= curvature:
            raise InputError(
                f"Sufficient decrease (ρ = {decrease:g}) must be below curvature (σ = {curvature:g}), or no step "
                "need meet both conditions."
            )
        self.oracle, self.wolfe = task.oracle, Wolfe.of(decrease, curvature, wolfe)
        self.guess = max(1.0, 1e-3 * math.hypot(*task.problem.start))

    def __call__(self, here: Point, d: Vector, try_whole: bool = False) -> LineSearch:
        """d must lead downhill. The first trial is the whole of d, or else as long as the last step."""
        ray = Ray(here.x, d, here.box)
        start, trials = Trial(0.0, here.value, float(here.gradient @ ray.unit)), list[Trial]()
        outcome, taken, end = self._search(here, ray, start, math.hypot(*d) if try_whole else self.guess, trials)
        if outcome is Outcome.WOLFE:
            self.guess = taken.length
        return LineSearch(here, d, ray, start, trials, outcome, taken, end)

    def _search(
        self, here: Point, ray: Ray, start: Trial, guess: float, trials: list[Trial]
    ) -> tuple[Outcome, Trial, Point]:
        """Once `long` is found, a step that meets both conditions lies between `short` and it."""
        short, long, best = start, None, (start, here)
        length, widths = min(guess, ray.reach), [math.inf, math.inf]
        for _ in range(MOST_TRIALS):
            trial, point = self._try(ray, length)
            trials.append(trial)
            falls = point is not None and self.wolfe.falls_enough(start, trial)
            is_short = falls and (trial.slope < 0 or self.wolfe.goldstein)
            if point and falls:
                if self.wolfe.flattens_enough(start, trial):
                    return Outcome.WOLFE, trial, point
                if is_short and length == ray.reach:
                    return Outcome.BOUND, trial, point
                best = (trial, point) if trial.value <= best[0].value else best
            if trial.value == -math.inf or (point and falls and abs(point.x).max() > LARGEST_COORDINATE):
                return Outcome.UNBOUNDED, *best

            earlier = short
            short, long = (trial, long) if is_short else (short, trial)
            if long is None:
                length = min(2 * length if self.wolfe.goldstein else _beyond(earlier, short), ray.reach)
                continue
            widths.append(long.length - short.length)
            # Goldstein's band need not hold the minimiser, at which interpolation aims.
            length = _between(short, long, halve=self.wolfe.goldstein or widths[-1] > widths[-3] / 2)
            if any(np.array_equal(ray.point(length), ray.point(end.length)) for end in (short, long)):
                break
        if is_lost_in_rounding(here.value, best[0].value):
            return Outcome.FAILED, start, here
        return Outcome.PARTIAL, *best

    def _try(self, ray: Ray, length: float) -> tuple[Trial, Point | None]:
        x = ray.point(length)
        if math.isfinite(value := self.oracle.trial_value(x)):
            gradient = self.oracle.trial_gradient(x)
            if math.isfinite(slope := float(gradient @ ray.unit)):
                return Trial(length, value, slope), Point(x, value, gradient, ray.box)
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
        Number("curvature", "Curvature σ", CURVATURE_HELP, curvature, above=0, below=1),
        Number("decrease", "Sufficient decrease ρ", DECREASE_HELP, 1e-4, above=0, below=0.5),
        Choice(
            "wolfe",
            "Wolfe conditions",
            "The strong form also refuses a step that overshoots on to a steep climb. At a kink it may refuse all. "
            "Goldstein's form asks instead that f gain at most the fraction σ of the tangent's promise; with σ below ½ "
            "that shuts out the minimum of a parabola.",
            wolfe,
            choices={
                "strong": "Strong: nearly level",
                "weak": "Weak: may overshoot",
                "goldstein": "Goldstein: between two lines",
            },
        ),
    )
