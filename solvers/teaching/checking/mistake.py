"""A wrong point, with what is needed to guess how it came about."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Halt
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Optimization
from solvers.teaching.checking.steering import Lane

LONGEST_RERUN = 200  # steps; later than this, other options are not worth the wait
Guess = tuple[str, Vector, str]  # the slip's name, where it leads, and its description


@dataclass
class Mistake:
    lane: Lane  # with a step beyond the wrong one, if the method makes it
    k: int
    x: Vector
    allowance: Vector

    @property
    def origin(self) -> Vector:
        return self.lane.point(self.k - 1)

    @property
    def expected(self) -> Vector:
        return self.lane.proposal(self.k)

    def quantity(self, key: str, k: int) -> Vector | None:
        """For the function that is minimised."""
        return self.lane.steps[k].quantities(1).get(key) if 0 <= k < len(self.lane.steps) else None

    def fits(self, z: Vector) -> bool:
        """A slip that would make no difference explains nothing."""
        is_near = (abs(z - self.x) <= 1.25 * self.allowance).all()
        return bool(is_near and (abs(z - self.expected) > self.allowance).any())

    def projected(self, z: Vector) -> Vector:
        problem = self.lane.result.problem
        with suppress(Halt):
            if isinstance(problem, Optimization) and np.isfinite(z).all():
                return FeasibleSet(problem).project(z)
        return z

    def with_options(self, **options: object) -> Vector:
        if self.k > LONGEST_RERUN:
            return np.nan * self.x
        with suppress(InputError):
            lane = self.lane.steered([self.lane.point(j) for j in range(self.k)], self.k + 1, None, **options)
            if lane and len(lane.steps) > self.k:
                return lane.point(self.k)
        return np.nan * self.x
