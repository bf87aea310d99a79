"""Where to split a box."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.box import Box
from solvers.common.wording import number, numbers_apart
from solvers.methods.branching.parts.relaxation import Relaxed
from solvers.problems import Optimization
from solvers.problems.optimization import WHOLE_WITHIN

NARROWEST = 1e-14  # share of its first width, below which a side is not split
LEAST_BLAME = 1e-3  # so that in the end every side is split


class Split(NamedTuple):
    unknown: int
    name: str
    below: float  # one part ends here
    above: float  # and the other begins here
    fraction: float | None  # the value that a whole unknown had, if it was not whole
    labels: tuple[str, str]

    def parts(self, box: Box) -> list[tuple[str, Box]]:
        high, low = box.high.copy(), box.low.copy()
        high[self.unknown], low[self.unknown] = self.below, self.above
        return [(self.labels[0], Box(box.low, high)), (self.labels[1], Box(low, box.high))]


def first_box(problem: Optimization) -> Box:
    """The side of a whole unknown ends at whole numbers."""
    box, is_whole = problem.bounds, problem.must_be_whole
    return Box(np.where(is_whole, np.ceil(box.low), box.low), np.where(is_whole, np.floor(box.high), box.high))


def choose_split(problem: Optimization, box: Box, relaxed: Relaxed, in_the_middle: bool) -> Split | None:
    """On the whole unknown that is farthest from whole; else on the side that most spoils the bound. None if the box
    is too small."""
    x, shares = relaxed.x, box.widths / problem.bounds.widths
    fractions = abs(x - problem.rounded(x))
    if fractions.max() > WHOLE_WITHIN and relaxed.blame is not None:
        j = int(np.argmax(fractions.round(12)))
        return _between_wholes(problem, j, math.floor(x[j]), float(x[j]))
    is_wide = (shares > NARROWEST) & (box.widths > 16 * np.spacing(np.maximum(-box.low, box.high)))
    is_wide |= problem.must_be_whole & (box.widths > 0)
    if not is_wide.any():
        return None
    j = int(np.argmax(is_wide * shares * (1 if relaxed.blame is None else relaxed.blame + LEAST_BLAME)))
    low, high, width = box.low[j], box.high[j], box.widths[j]
    # At the relaxation's point the envelopes become exact; but a sliver would gain little.
    at = box.centre[j] if in_the_middle else float(np.clip(x[j], low + width / 5, high - width / 5))
    if problem.must_be_whole[j]:
        return _between_wholes(problem, j, math.floor(at), None)
    at = float(at if in_the_middle else round(at, 2 - math.ceil(math.log10(width)))) + 0.0
    name, text = problem.variables[j], numbers_apart(at, low, high)[0]
    return Split(j, name, at, at, None, (f"{name} ≤ {text}", f"{name} ≥ {text}"))


def _between_wholes(problem: Optimization, j: int, below: int, fraction: float | None) -> Split:
    name = problem.variables[j]
    labels = f"{name} ≤ {number(below, 16)}", f"{name} ≥ {number(below + 1, 16)}"
    if problem.bounds.low[j] > -1 and problem.bounds.high[j] < 2:  # a yes or a no
        labels = f"{name} = 0", f"{name} = 1"
    return Split(j, name, below, below + 1, fraction, labels)
