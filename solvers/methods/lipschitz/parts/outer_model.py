"""What the three outer approximations share: the cones that are kept, the best point, and the record of a step."""

from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Halt
from solvers.methods.lipschitz.parts.hypothesis import Point, SlopeLimit, TooSteep
from solvers.methods.lipschitz.parts.linear import NOTHING_FEASIBLE, HalfSpaces, PlaneProgram
from solvers.methods.lipschitz.parts.pyramids import Pyramids, axis_directions
from solvers.problems import Optimization


class OuterModel:
    """With a `decay` δ, step i keeps the cone of step j only while its news, f(xⱼ) − ψⱼ(xⱼ), exceeds δʲ − δⁱ.

    If f can vary by less than 1 in the whole box, news is measured in units of that, or every cone would go.
    """

    def __init__(self, problem: Optimization, limit: SlopeLimit, decay: float | None, is_global: bool = True) -> None:
        self._problem, self._limit, self._decay, self._is_global = problem, limit, decay, is_global
        self._half_spaces = HalfSpaces.of(problem)
        self.envelope = Pyramids(problem.bounds, self._half_spaces, limit.constant)
        self.best = Point(problem.start, np.inf)
        self.record: dict[str, Any] = {}  # the fields of a ConeStep that `add` can tell
        self._kept: dict[int, Point] = {}
        self._doomed: dict[int, float] = {}  # the news of the cones for which it is below δʲ
        self._turn = 0
        self._unit = min(1.0, limit.constant * float(problem.bounds.widths.max())) or 1.0

    def first_point(self) -> Vector:
        """The start, or the feasible point that is nearest to it."""
        start, box = self._problem.start, self._problem.bounds
        if self._half_spaces.hold(start):
            return start
        directions = axis_directions(len(start))
        nearest = PlaneProgram(directions, box, self._half_spaces).lowest(directions @ (box.centre - start), 1.0, box)
        if nearest.value == np.inf:
            raise Halt(NOTHING_FEASIBLE)
        return nearest.x

    def add(self, new: Point, expected: float | None) -> TooSteep | None:
        limit, constant = self._limit, self._limit.constant
        refuted = limit.meet(new)
        is_best = new.value < self.best.value and self._problem.is_feasible(new.x)
        if is_best:
            self.best = new
        self._kept[self._turn] = new
        if limit.constant != constant:
            self.envelope = Pyramids(self._problem.bounds, self._half_spaces, limit.constant)
        if self._is_global and (is_best or limit.constant != constant):
            self.envelope.ignore_above(self.best)
        for turn in self._kept if limit.constant != constant else [self._turn]:
            self.envelope.add(turn, self._kept[turn])
        dropped = () if refuted or expected is None else self._drop((new.value - expected) / self._unit)
        self.record = {
            "x": new.x,
            "value": new.value,
            "proved": limit.proved,
            "best": self.best.value,
            "constant": limit.constant,
            "earlier_constant": constant,
            "place": "" if self._turn else "To start, ",
            "expected": expected,
            "dropped": dropped,
            "kept": len(self._kept) if self._decay else None,
        }
        self._turn += 1
        return refuted

    def _drop(self, news: float) -> tuple[int, ...]:
        if self._decay is None:
            return ()
        now = self._decay**self._turn
        dropped = tuple(j for j, old_news in self._doomed.items() if old_news <= self._decay**j - now)
        for j in dropped:
            del self._kept[j], self._doomed[j]
            self.envelope.remove(j)
            self._limit.forget(j)
        if news < now:
            self._doomed[self._turn] = news
        return dropped
