"""Following a student's points with the method, for as long as some right way of working leads to them.

A point is compared with the method's own. If they differ, these explanations are tried in turn: a tie that was broken
another way, another subgradient at a kink, rounding that was carried forward, and digits that were kept but not typed.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solvers.common.arrays import Vector
from solvers.teaching.checking.kinks import FAR, best_subgradient, gradients_at
from solvers.teaching.checking.steering import Lane
from solvers.teaching.checking.ties import nearest_choice
from solvers.teaching.checking.typed import Typed

CARRIED = 12  # earlier points whose rounding is carried forward
SHAKEN = 5  # and those whose hidden digits are allowed for
KINKS = 3
MOST_SHAKEN_ENTRIES = 6


class OutOfTime(Exception):
    pass


@dataclass
class Follower:
    typed: Typed
    lane: Lane
    deadline: float
    path: list[Vector] = field(default_factory=list)  # the points that were found right, as the lane has them
    doubts: list[Vector] = field(default_factory=list)  # for each, how far the student's own may be from the typed
    liberties: dict[int, str] = field(default_factory=dict)  # by step: "tie" or "kink"
    is_carrying: bool = False
    spread: Vector | float = 0.0  # of the point in hand: how far hidden digits could move it

    def allowance(self, k: int) -> Vector:
        return self.typed.allowance(k, self.typed.points[max(k - 1, 0)]) + self.spread

    def has_step(self, k: int) -> bool:
        """The lane is made longer, if it was only cut short."""
        if len(self.lane.steps) <= k and len(self.lane.steps) == self.lane.result.experiment["max_steps"]:
            self.lane = self.rerun(self.path, min(2 * k + 10, len(self.typed.points) + 1)) or self.lane
        return k < len(self.lane.steps) and self.lane.point(k).size == self.typed.points.shape[1]

    def follows(self, k: int) -> bool:
        """Whether point k can be right. If not, the lane is left as near to the student's as it can be."""
        self.spread = 0.0
        if self._settle(self.lane, k) or (k and self._by_a_kink(k)):
            return True
        if not k:
            return False
        before, earlier = self.lane, (self.path, self.is_carrying)
        if self._carry(k) and (self._settle(self.lane, k) or self._by_a_kink(k)):
            return True
        shaken = list(self._shaken(k))
        if any(self._settle(lane, k) for pair in shaken for lane in pair):
            return True
        # Of two opposite changes the lesser counts, since the other may have crossed a kink.
        own = self.lane.proposal(k)
        self.spread = sum(np.min([abs(lane.proposal(k) - own) for lane in pair], axis=0) for pair in shaken)
        if self._settle(self.lane, k):
            return True
        if len(before.steps) > k and (abs(before.proposal(k) - own) <= self.allowance(k)).all():
            self.lane, (self.path, self.is_carrying) = before, earlier  # the exact numbers make the better report
        return False

    def rerun(self, pinned: list[Vector], length: int, slopes: dict[int, Vector] | None = None) -> Lane | None:
        if time.monotonic() > self.deadline:
            raise OutOfTime
        return self.lane.steered(pinned, length, slopes)

    def choice(self, lane: Lane, k: int) -> Vector:
        doubt = max((float(each.max()) for each in self.doubts[-CARRIED:]), default=0.0)
        return nearest_choice(lane, k, self.typed.points[k], self.allowance(k), 2 * doubt)

    def _misses(self, lane: Lane | None, k: int) -> Vector:
        """In allowances."""
        if lane is None or len(lane.steps) <= k:
            return np.full(self.typed.points.shape[1], FAR)
        return np.nan_to_num((self.choice(lane, k) - self.typed.points[k]) / self.allowance(k), nan=FAR).clip(-FAR, FAR)

    def _settle(self, lane: Lane, k: int) -> bool:
        """Go on with this lane, if it leads to point k."""
        x, allowance = self.typed.points[k], self.allowance(k)
        if not (abs((choice := self.choice(lane, k)) - x) <= allowance).all():
            return False
        path = [lane.point(j) for j in range(k)] if lane is not self.lane else self.path
        if not np.array_equal(choice, lane.point(k)):
            if (moved := lane.steered([*path, choice], k + 2)) is None:
                return False
            if (abs(lane.proposal(k) - x) > allowance).any():
                self.liberties.setdefault(k, "tie")
            lane = moved
        self.lane, self.path = lane, [*path, lane.point(k)]
        is_exact = abs(choice - x) <= 1e-9 * self.typed.units[k] + 1e-15 * abs(x)
        self.doubts.append(np.where(is_exact, 0.0, self.typed.units[k] / 2))
        return True

    def _by_a_kink(self, k: int) -> bool:
        """An earlier subgradient counts too, since a method with a memory may only now show which it was."""
        size, kinks = float(abs(self.typed.points[: k + 1]).max()), 0
        for j in range(k - 1, max(k - CARRIED, 0) - 1, -1):
            reach = 1e-12 * size + self.is_carrying * float(np.linalg.norm(self.doubts[j]))
            corners = gradients_at(self.lane.result.problem, self.path[j], reach)
            if len(corners) and self._by_the_kink_at(j, corners, k):
                self.liberties[j + 1] = "kink"
                return True
            if (kinks := kinks + bool(len(corners))) == KINKS:
                break
        return False

    def _by_the_kink_at(self, j: int, corners: Vector, k: int) -> bool:
        def lane_with(g: Vector) -> Lane | None:
            return self.rerun(self.path, k + 1, {**self.lane.slopes, j: g})

        def misses(g: Vector) -> Vector:
            lane = lane_with(g)
            return np.concatenate([self._misses(lane, later) for later in range(j + 1, k + 1)])

        g = best_subgradient(corners, misses)
        return bool(abs(misses(g)).max() <= 1 and (lane := lane_with(g)) and self._settle(lane, k))

    def _as_typed(self, j: int, x: Vector) -> Vector:
        """What lies on a side of the box stays there."""
        own, box = self.path[j], self.lane.result.problem.box
        if box is None or box.low.shape != own.shape:
            return x.copy()
        return np.where((own == box.low) | (own == box.high) | (x < box.low) | (x > box.high), own, x)

    def _movable(self, k: int, count: int) -> list[int]:
        return [j for j in range(max(k - count, 1), k) if j not in self.lane.slopes]

    def _carry(self, k: int) -> bool:
        """Go on from the typed points. Returns whether that changes anything."""
        path = list(self.path)
        for j in self._movable(k, CARRIED):
            path[j] = self._as_typed(j, self.typed.points[j])
        if np.array_equal(path, self.path) or not (lane := self.rerun(path, k + 1)) or len(lane.steps) <= k:
            return False
        self.lane, self.path, self.is_carrying = lane, path, True
        return True

    def _shaken(self, k: int) -> Iterator[list[Lane]]:
        """For each rounded number of the last few points, the runs with it half a unit higher and lower."""
        for j in self._movable(k, SHAKEN)[::-1]:
            for i in np.flatnonzero(self.doubts[j])[:MOST_SHAKEN_ENTRIES]:
                lanes = []
                for sign in (1, -1):
                    x = self._as_typed(j, self.path[j] + sign * self.doubts[j][i] * np.eye(1, self.path[j].size, i)[0])
                    lane = self.rerun([*self.path[:j], x, *self.path[j + 1 :]], k + 1)
                    lanes += [lane] if lane and len(lane.steps) > k else []
                if lanes:
                    yield lanes
