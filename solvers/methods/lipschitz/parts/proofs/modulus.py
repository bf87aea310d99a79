"""The pairs (ε, K) with |f(x) − f(y)| ≤ K·|x − y| + ε on an interval, proved from the formula.

For a given K, the least ε is the most that f(x) − K·x, or −f(x) − K·x, ever climbs from left to right. Interval
arithmetic bounds both on each piece of a partition, which is finest where f is steepest. This comes within a few per
cent of the least K, κ(ε); Vanderbei's rules for sums, products and compositions lose more at every operation.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.formula import Function
from solvers.formula.intervals import Interval, enclose
from solvers.methods.lipschitz.parts.proofs.bisection import roundest_points

_FIRST_PIECES = 256
_PIECES_CUT, _PARTS = 24, 16  # in each round, and of each
_MOST_ROUNDS = 20
_SHARE = 0.002  # of ε, that doubt about one piece may use up
_SLOPE_SHARE = 0.05  # a slope that is known this closely needs no more pieces
_FLATTEST, _STEEPEST = 1e-9, 1e18  # the range searched for K, in units of f's range over the interval's length


@dataclass(frozen=True)
class Modulus:
    nodes: Vector
    heights: Vector  # f at the nodes
    values: Interval  # f on each piece between two nodes
    slopes: Interval  # unbounded where f is not proved continuous
    rounding: float

    @property
    def unit(self) -> float:
        return max(float(self.heights.max()) - float(self.heights.min()), 1e-100) / float(np.ptp(self.nodes))

    def epsilon(self, constant: float) -> float:
        """An ε that is proved to go with this K, even for values of f as they are computed."""
        if not (math.isfinite(self.rounding) and np.isfinite(self.heights).all()):
            return math.inf
        with np.errstate(all="ignore"):
            climb = max(
                self._climb(self.heights, self.values, self.slopes, constant),
                self._climb(-self.heights, -self.values, -self.slopes, constant),
            )
        sizes = constant * float(np.ptp(self.nodes)) + float(self.values.magnitude.max())
        return climb + 4 * self.rounding + 8 * sys.float_info.epsilon * sizes

    def constant(self, epsilon: float) -> float | None:
        """Nearly the least K that is proved to go with this ε; None if there is none."""
        low, high = 0.0, _FLATTEST * self.unit
        while not self.epsilon(high) <= epsilon:
            low, high = high, 16 * high
            if not 0 < high < _STEEPEST * self.unit:  # as it never is, if f lacks a value somewhere
                return None
        while low and high > 1.002 * low:
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (low, middle) if self.epsilon(middle) <= epsilon else (middle, high)
        return high

    def worst_chord(self, constant: float) -> tuple[int, int]:
        """The two nodes between which f changes most beyond what K allows."""
        chords = []
        for sign in (1, -1):
            tilted = sign * self.heights - constant * (self.nodes - self.nodes[0])
            climbs = tilted - np.minimum.accumulate(tilted)
            end = int(climbs.argmax())
            chords.append((climbs[end], int(tilted[: end + 1].argmin()), end))
        return max(chords)[1:]

    def _climb(self, heights: Vector, values: Interval, slopes: Interval, constant: float) -> float:
        ramp, widths = constant * (self.nodes - self.nodes[0]), np.diff(self.nodes)
        tilted = heights - ramp
        rise, fall = np.maximum(slopes.high - constant, 0) * widths, np.maximum(constant - slopes.low, 0) * widths
        tops = np.minimum.reduce([tilted[:-1] + rise, tilted[1:] + fall, values.high - ramp[:-1]])
        bottoms = np.maximum.reduce([tilted[1:] - rise, tilted[:-1] - fall, values.low - ramp[1:]])
        within_a_piece = np.minimum(rise, values.high - values.low).max()
        return float(np.max(tops[1:] - np.minimum.accumulate(bottoms)[:-1], initial=within_a_piece))


def prove_modulus(function: Function, low: Vector, high: Vector, epsilon: float) -> Modulus:
    """Fine enough for an ε of about this size. The pair holds where f has a value; it needs one at every node."""
    ends = np.unique(np.linspace(low[0], high[0], _FIRST_PIECES + 1))
    with np.errstate(all="ignore"):
        pieces = _examined(function, ends[:-1], ends[1:])
        usual_slope = float(np.quantile(np.maximum(pieces[4], -pieces[5]), 0.9, method="lower"))
        for _ in range(_MOST_ROUNDS):
            left, right, least, most, flattest, steepest, rounding = pieces
            doubt = np.minimum(most - least, (steepest - flattest) * (right - left))
            sureness = np.maximum(np.maximum(flattest, -steepest), usual_slope)
            doubt = np.maximum(np.where(steepest - flattest < _SLOPE_SHARE * sureness, 0, doubt), 4 * rounding)
            loose = np.flatnonzero((doubt > _SHARE * epsilon) & (np.nextafter(left, np.inf) < right))
            if not len(loose):
                break
            # The steepest pieces decide K, so they come first.
            ranks = np.lexsort((-doubt[loose], -np.maximum(-flattest, steepest)[loose]))
            chosen = loose[ranks[:_PIECES_CUT]]
            cuts = np.linspace(left[chosen], right[chosen], _PARTS + 1)
            # A guard's switch is most often at a round number. With a node there, no piece lies on both sides of it.
            cuts = np.sort(np.vstack([cuts, roundest_points(left[chosen], right[chosen])]), axis=0)
            is_piece = cuts[:-1] < cuts[1:]
            fresh = _examined(function, cuts[:-1][is_piece], cuts[1:][is_piece])
            pieces = np.hstack([np.delete(pieces, chosen, axis=1), fresh])
        left, _, least, most, flattest, steepest, rounding = pieces[:, pieces[0].argsort()]
    nodes = np.append(left, high[0])
    values, slopes = Interval(least, most), Interval(flattest, steepest)
    return Modulus(nodes, function.values(nodes), values, slopes, float(rounding.max()))


def _examined(function: Function, left: Vector, right: Vector) -> Vector:
    """A column for each piece: its ends, and bounds on f, on its slope and on its rounding."""
    bounds = enclose(function, left[:, None], right[:, None], order=1)
    slopes = bounds.gradient[:, 0]
    flattest, steepest = np.where(bounds.continuous, slopes.ends(), [[-np.inf], [np.inf]])
    # Where f is not proved continuous only its enclosure is used, and that holds the computed values too.
    rounding = np.where(bounds.continuous | np.isinf(bounds.value.magnitude), bounds.rounding, 0.0)
    return np.array([left, right, bounds.value.low, bounds.value.high, flattest, steepest, rounding])
