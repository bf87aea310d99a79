"""The right ways to one step of a run, where a tie or a kink leaves a choice and the earlier points are not given."""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.numerics.hull import least_norm
from solvers.teaching.checking.kinks import FAR, best_subgradient, gradients_at, usual_subgradients
from solvers.teaching.checking.steering import Lane, run_lane
from solvers.teaching.checking.ties import nearest_choice, tied_choices

MOST_WAYS = 16
BY_HAND = 8  # steps. Few work further, and the ways multiply, so a later answer must be the app's


class Ways:
    """`lanes` has the app's own run first. The others make the usual choices: a corner, the middle, the shortest."""

    def __init__(self, experiment: Mapping[str, Any], step: int) -> None:
        self.step, self.lanes = step, [run_lane({**experiment, "max_steps": step + 2}, [], {}, {})]
        self.before = self.lanes  # those that differ before the step
        with np.errstate(all="ignore"):
            for k in range(1, step + 2):
                self.before = self.lanes if k <= step else self.before
                others = (other for lane in self.lanes for other in self._forks(lane, k))
                self.lanes = list(islice(chain(self.lanes, others), MOST_WAYS))

    def _forks(self, lane: Lane, k: int) -> Iterator[Lane]:
        """The runs that part from this one on the way to point k."""
        path, length, forks = [lane.point(j) for j in range(min(k, len(lane.steps)))], self.step + 2, []
        if len(path) < k:
            return
        if len(corners := _gradients(lane, k - 1)):
            forks += [lane.steered(path, length, {**lane.slopes, k - 1: g}) for g in usual_subgradients(corners)]
        if k < len(lane.steps) and k <= self.step:
            forks += [lane.steered([*path, x], length) for x in tied_choices(lane, k)]
        seen = [lane]
        for fork in forks:
            if fork and len(fork.steps) > self.step and not any(_is_same(fork, each, k) for each in seen):
                seen.append(fork)
                yield fork

    def lead_to(self, x: Vector, within: float) -> bool:
        """With any choice in the last move, and not only the usual ones."""
        k, allowance = self.step, np.full(x.size, within)

        def reaches(lane: Lane | None) -> bool:
            return lane is not None and len(lane.steps) > k and lane.point(k).shape == x.shape

        def misses(lane: Lane | None) -> Vector:
            if not (lane and reaches(lane)):
                return np.full(x.size, FAR)
            return np.nan_to_num((nearest_choice(lane, k, x, allowance, 0.0) - x) / within, nan=FAR).clip(-FAR, FAR)

        def misses_with(g: Vector) -> Vector:
            return misses(nearest.steered([nearest.point(j) for j in range(k)], k + 1, {**nearest.slopes, k - 1: g}))

        with np.errstate(all="ignore"):
            if any(abs(misses(lane)).max() <= 1 for lane in self.before):
                return True
            kinked = [lane for lane in self.lanes if k and reaches(lane) and len(_gradients(lane, k - 1))]
            if not kinked:
                return False
            nearest = min(kinked, key=lambda lane: float(abs(lane.point(k) - x).max()))  # a search takes many runs
            return bool(abs(misses_with(best_subgradient(_gradients(nearest, k - 1), misses_with))).max() <= 1)

    def have_subgradient(self, g: Vector, within: float) -> bool:
        for lane in (each for each in self.lanes if len(each.steps) > self.step):
            corners = getattr(lane.result.problem, "sense", 1) * _gradients(lane, self.step)
            if len(corners) and corners[0].shape == g.shape and abs(least_norm(corners - g).nearest).max() <= within:
                return True
        return False


def _gradients(lane: Lane, k: int) -> Matrix:
    size = max(float(abs(lane.point(j)).max(initial=0)) for j in range(k + 1))
    return gradients_at(lane.result.problem, lane.point(k), 1e-12 * size)


def _is_same(one: Lane, other: Lane, k: int) -> bool:
    """Another slope may show only in a later point."""

    def is_close(a: Vector, b: Vector) -> bool:
        return a.shape == b.shape and bool(np.linalg.norm(a - b) <= 1e-12 * np.linalg.norm(a))

    if k - 1 in one.slopes and k - 1 in other.slopes and not is_close(one.slopes[k - 1], other.slopes[k - 1]):
        return False
    return len(one.steps) == len(other.steps) and all(
        is_close(one.point(j), other.point(j)) for j in range(len(one.steps))
    )
