"""A Lipschitz constant proved by interval arithmetic, or the reason why none can be.

The box is cut into pieces. If f is continuous on each closed piece, the largest bound on its slope is a constant for
the whole box. Pieces are cut again while they are in doubt, or their bound is well above the steepest slope seen.

Doubt never lifts from the switch of an `if`. In one variable we close in on it until the piece is a sliver, a few
floats wide: f changes across the sliver by no more than the width of its enclosure there, which is of the size of
rounding if the two sides meet. In several variables a switch is a surface, which slivers cannot cover.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.intervals import enclose, enclose_by_cases
from solvers.methods.lipschitz.parts.proofs.bisection import Bisection, roundest_points

TIGHTNESS = 1.02  # stop when the bound is within this factor of the steepest slope seen
_WORK = 6_000_000  # in numbers computed: steps of the tape × boxes × slopes
_OVERHEAD = 1_000  # what a step costs before it has computed any
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 48
_BATCH = 512  # pieces examined in one round


@dataclass(frozen=True)
class Constant:
    """Proved for all x and y in the box where f has a value: |f(x) − f(y)| ≤ value·‖x − y‖ + jump."""

    value: float
    steepest_seen: float  # the largest slope that was sampled
    steepest_at: Vector
    pieces: int
    jump: float  # the total of the jumps that could not be ruled out, each of the size of rounding
    rounding: float  # no value that `function.value` computes in the box is further than this from f


@dataclass(frozen=True)
class Obstacle:
    """Why there is no constant, as sampling around the place suggests."""

    kind: Literal["undefined", "pole", "jump", "steep", "unproved"]
    at: Vector


@dataclass(frozen=True)
class _Pieces:
    """Boxes, one in each row, with what intervals say of each."""

    low: Matrix
    high: Matrix
    slope: Vector  # a bound above
    likely_slope: Vector  # the middle of the gradient's enclosure
    rounding: Vector
    is_proved: NDArray[np.bool_]  # continuous, with a bounded slope

    def __getitem__(self, rows: Any) -> "_Pieces":
        return _Pieces(*(getattr(self, field.name)[rows] for field in fields(self)))

    def without(self, rows: NDArray[np.intp]) -> "_Pieces":
        return self[np.delete(np.arange(len(self.low)), rows)]

    def joined(self, other: "_Pieces") -> "_Pieces":
        return _Pieces(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))


def prove_constant(function: Function, low: Vector, high: Vector, norm: float = math.inf) -> Constant | Obstacle:
    """A constant for distances in the ∞-norm or the 1-norm, over the finite box from `low` to `high`."""
    with np.errstate(all="ignore"):
        return _Proof(function, np.array(low, dtype=float), np.array(high, dtype=float), norm).run()


class _Proof:
    def __init__(self, function: Function, low: Vector, high: Vector, norm: float) -> None:
        self.function, self.low, self.high = function, low, high
        self.bisection, self.norm = Bisection(function, low, high), norm
        self.steepest_seen, self.steepest_at = 0.0, low / 2 + high / 2
        self.jump = self.sliver_rounding = 0.0

    def run(self) -> Constant | Obstacle:
        steps, rows = self.function.operations, len(self.low) + 2
        batch = int(np.clip(_WORK // (_FEWEST_ROUNDS * steps * rows), 4, _BATCH))
        rounds = int(np.clip(_WORK // (steps * (batch * rows + _OVERHEAD)), _FEWEST_ROUNDS, _MOST_ROUNDS))
        fresh = pieces = self._examined(*self.bisection.cut(self.low[None], self.high[None], batch // 2))
        for rounds_left in reversed(range(rounds)):
            self._sample_slopes(fresh)
            if obstacle := self._point_without_value(fresh[~fresh.is_proved]):
                return obstacle
            pieces = self._without_harmless_slivers(pieces)
            is_sliver = self._is_sliver(pieces)
            if np.any(is_sliver & ~pieces.is_proved):
                return self._obstacle_in(pieces[is_sliver & ~pieces.is_proved])
            chosen = self._most_pressing(pieces, is_sliver, batch)
            if not len(chosen) or not rounds_left:
                break
            fresh = self._examined(*self.bisection.cut(pieces.low[chosen], pieces.high[chosen], batch))
            pieces = pieces.without(chosen).joined(fresh)
        if not pieces.is_proved.all():
            return self._obstacle_in(pieces[~pieces.is_proved])
        value = max(self.steepest_seen, float(pieces.slope.max(initial=0)))
        rounding = max(self.sliver_rounding, float(pieces.rounding.max(initial=0)))
        return Constant(value, self.steepest_seen, self.steepest_at, len(pieces.low), self.jump, rounding)

    def _examined(self, low: Matrix, high: Matrix) -> _Pieces:
        bounds = enclose(self.function, low, high, order=1)
        likely_slope = self._slope(bounds.gradient.low + bounds.gradient.high) / 2
        slope = bounds.gradient_norm
        if self.norm == 1:
            slope = np.minimum(slope, self._slope(bounds.gradient.magnitude))
        is_proved = bounds.continuous & np.isfinite(bounds.gradient_norm) & np.isfinite(bounds.value.magnitude)
        return _Pieces(low, high, slope, likely_slope, bounds.rounding, is_proved)

    def _slope(self, gradients: Matrix) -> Vector:
        """Slopes are measured in the norm that is dual to that of distances."""
        return np.abs(gradients).max(axis=-1) if self.norm == 1 else np.abs(gradients).sum(axis=-1)

    def _is_sliver(self, pieces: _Pieces) -> NDArray[np.bool_]:
        return self.bisection.sizes(pieces.low, pieces.high) == 0

    def _most_pressing(self, pieces: _Pieces, is_sliver: NDArray[np.bool_], batch: int) -> NDArray[np.intp]:
        """Doubt comes first, and the smallest pieces first of all, so that a real obstacle is soon pinned down."""
        doubtful = np.flatnonzero(~pieces.is_proved)
        if len(doubtful):
            sizes = self.bisection.sizes(pieces.low[doubtful], pieces.high[doubtful])
            return doubtful[np.argsort(sizes, kind="stable")[: max(batch // 16, 1)]]
        target = max(TIGHTNESS * self.steepest_seen, pieces.slope[is_sliver].max(initial=0))
        loose = np.flatnonzero(pieces.slope > target)
        return loose[np.argsort(-pieces.slope[loose], kind="stable")[: max(batch // 4, 1)]]

    def _sample_slopes(self, pieces: _Pieces) -> None:
        for ranking in (pieces.slope, pieces.likely_slope):
            best = int(np.argmax(np.where(pieces.is_proved, ranking, -1)))
            if not pieces.is_proved[best]:
                return
            low, high = pieces.low[best], pieces.high[best]
            # Not at the very corners: there the slope might be that of a piece outside the box.
            for point in (low + share * (high - low) for share in (2**-30, 0.5, 1 - 2**-30)):
                slope = float(self._slope(self.function.subgradient(point)))
                if self.steepest_seen < slope <= pieces.slope[best] * TIGHTNESS:
                    self.steepest_seen, self.steepest_at = slope, point

    def _without_harmless_slivers(self, pieces: _Pieces) -> _Pieces:
        """Set aside the slivers that stand in the way but across which f hardly changes, and count them as jumps."""
        is_in_the_way = ~pieces.is_proved | (pieces.slope > TIGHTNESS * self.steepest_seen)
        rows = np.flatnonzero(self._is_sliver(pieces) & is_in_the_way & np.isfinite(pieces.slope))
        if self.bisection.is_live.sum() != 1 or not len(rows):
            return pieces
        slivers = pieces[rows]
        changes = enclose_by_cases(self.function, slivers.low, slivers.high).width
        noise = (
            pieces.rounding[pieces.is_proved].max(initial=0)
            + slivers.slope * self.bisection.sliver_width[self.bisection.is_live]
        )
        is_harmless = np.isfinite(changes) & (changes <= 64 * noise)
        for change in changes[is_harmless].tolist():
            self.jump = math.nextafter(self.jump + change, math.inf)
            self.sliver_rounding = max(self.sliver_rounding, change)
        return pieces.without(rows[is_harmless])

    def _point_without_value(self, pieces: _Pieces) -> Obstacle | None:
        points = np.vstack([roundest_points(pieces.low, pieces.high), pieces.low, pieces.high])
        failures = points[~np.isfinite(self.function.values(*points.T))] if points.size else points[:0]
        return self._obstacle_at(failures[0]) if len(failures) else None

    def _obstacle_in(self, pieces: _Pieces) -> Obstacle:
        smallest = pieces[[np.argmin(self.bisection.sizes(pieces.low, pieces.high))]]
        return self._obstacle_at(roundest_points(smallest.low, smallest.high)[0])

    def _obstacle_at(self, point: Vector) -> Obstacle:
        """Name the trouble from how f behaves at three distances, each a thousandth of the last."""
        here, reach = self.function.value(point), 100 * self.bisection.sliver_width
        moves = np.multiply.outer([1e6, 1e3, 1], np.vstack([np.diag(reach), -np.diag(reach)]))
        points = np.clip(point + moves, self.low, self.high)
        samples = self.function.values(*np.moveaxis(points, -1, 0)) * np.ones(points.shape[:2])
        low, high = np.clip([[point - reach], [point + reach]], self.low, self.high)
        bounds = enclose(self.function, low, high, order=1)

        if math.isinf(here) or (np.isinf(bounds.value.magnitude[0]) and runs_away(*samples)):
            return Obstacle("pole", point)
        if math.isnan(here):
            return Obstacle("undefined", point)
        far, near, nearest = np.nanmax(np.abs(samples - here), axis=1, initial=0)
        without_a_jump = min(0.9 * near, 2 * bounds.gradient_norm[0] * reach.max()) + 1e-15 * abs(here)
        if not bounds.continuous[0] and nearest > without_a_jump:
            return Obstacle("jump", point)
        secants_steepen = 1e6 * nearest > 1.05e3 * near > 1.1 * far
        return Obstacle("steep" if np.isinf(bounds.gradient_norm[0]) and secants_steepen else "unproved", point)


def runs_away(far: Vector, near: Vector, nearest: Vector) -> bool:
    """Whether, from some side, values keep moving one way without slowing down: even a logarithm does."""
    earlier, later = near - far, nearest - near
    keeps_going = (later / earlier > 0.9) & (np.abs(later) > 1e-9 * np.abs(nearest))
    return bool(np.any(keeps_going | np.isinf(nearest)))
