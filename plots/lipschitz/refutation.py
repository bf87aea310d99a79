"""Why a constant K is wrong: two points of the graph, and the slope between them."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.records import Status, Trouble
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.methods.lipschitz.parts.lipschitz_constant import TooSteep
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.problems import Optimization

NEARLY_STEEPEST = 0.6  # a longer chord is easier to see, and worth some slope


class Chord(NamedTuple):
    high: Point
    low: Point
    slope: float  # after ε is taken off
    constant: float

    @property
    def label(self) -> str:
        return "slope {} > K = {}".format(*numbers_apart(self.slope, self.constant))


def refuting_chord(result: Result) -> Chord | None:
    """The chord that ended the run; or else one to the point that it missed, or across the place that is too steep."""
    ending, problem, last = result.ending, result.problem, result.steps[-1] if result.steps else None
    if ending.status is not Status.ASSUMPTION_VIOLATED or not isinstance(last, MinorantStep) or last.symbol != "K":
        return None
    assert isinstance(problem, Optimization)
    if isinstance(ending, TooSteep):
        pairs = [(ending.first, ending.second)]
    elif ending.evidence and ending.evidence.values is not None:
        missed = Point(ending.evidence.points[-1], float(ending.evidence.values[-1]))
        pairs = [(Point(step.x, step.value), missed) for step in result.steps]
    else:
        pairs = _across(problem, ending) if isinstance(ending, Trouble) else []
    norm = 1 if result.method.name == "cones-l1" else math.inf
    chords = []
    for pair in pairs:
        low, high = sorted(pair, key=lambda point: point.value)
        if run := float(np.linalg.norm(high.x - low.x, norm)):
            chords.append(Chord(high, low, (high.value - low.value - last.epsilon) / run, last.constant))
    chords = [chord for chord in chords if last.constant < chord.slope < math.inf]
    steepest = max((chord.slope for chord in chords), default=0)
    return next((chord for chord in chords if chord.slope >= NEARLY_STEEPEST * steepest), None)


def _across(problem: Optimization, trouble: Trouble) -> list[tuple[Point, Point]]:
    """Chords about the place, the longest first: along the steepest way in the ∞-norm, and in the 1-norm."""
    box, slope = problem.bounds, np.nan_to_num(problem.objective.subgradient(trouble.at))
    ways = np.sign(slope), np.eye(problem.size)[abs(slope).argmax()]
    offsets = np.array([reach * way for reach in box.widths.min() / 8 * 0.7 ** np.arange(40) for way in ways])
    ends = [box.project(trouble.at + side * offsets) for side in (-1, 1)]
    before, after = (map(Point, x, problem.objective.values(*x.T).tolist()) for x in ends)
    return list(zip(before, after, strict=True))
