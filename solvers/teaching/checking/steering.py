"""Any method, run through given points and with given subgradients, so that it says where it would go from there.

A method keeps its iterate in an array, and hands that array to the oracle. To write another point into it at that
moment moves the method, with whatever memory it has. One run shows at which question each iterate first appears.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Step
from solvers.core.oracle import Kind, Oracle
from solvers.core.result import Result
from solvers.driver import run_timed
from solvers.problems import Problem

Moment = tuple[int, int]  # the steps made so far, and the questions since the last of them
Slopes = Mapping[int, Vector]  # by step
ANNOUNCED = -1  # in place of a count of questions: the step before holds the point as its `next`
MOST_TRIES = 4


@dataclass
class Lane:
    """A run, with its first points `pinned`."""

    result: Result
    pinned: list[Vector] = field(default_factory=list)
    slopes: Slopes = field(default_factory=dict)
    asked: dict[int, list[Vector]] = field(default_factory=dict)  # by the number of steps made so far
    moved_from: dict[int, Vector] = field(default_factory=dict)

    @property
    def steps(self) -> list[Any]:
        return self.result.steps

    def point(self, k: int) -> Vector:
        return np.real(self.steps[k].x).ravel()

    def proposal(self, k: int) -> Vector:
        """Where the method went by itself, from the points before."""
        return self.moved_from.get(k, self.point(k))

    def steered(self, pinned: list[Vector], length: int, slopes: Slopes | None = None, **options: Any) -> "Lane | None":
        """The same method again, for `length` steps. None if it cannot be led through those points."""
        experiment = {**self.result.experiment, "max_steps": length}
        experiment["options"] = self.result.experiment.get("options", {}) | options
        guide = self
        for _ in range(MOST_TRIES):
            moments = {moment: k for k in range(1, len(pinned)) if (moment := guide._moment_of(k))}
            guide = run_lane(experiment, pinned, self.slopes if slopes is None else slopes, moments)
            if len(guide.steps) < len(pinned):
                return None
            if all(np.array_equal(guide.point(k), x) for k, x in enumerate(pinned)):
                return guide
        return None

    def _moment_of(self, k: int) -> Moment | None:
        if k >= len(self.steps):
            return None
        if getattr(self.steps[k - 1], "next", None) is self.steps[k].x:
            return k, ANNOUNCED
        stays = np.array_equal(self.point(k), self.point(k - 1))
        for made in (k,) if stays else (k - 1, k):  # a line search meets the point before the step is over
            for count, x in enumerate(self.asked.get(made, ())):
                if np.array_equal(x, self.point(k)):
                    return made, count
        return None


def run_lane(
    experiment: Mapping[str, Any], pinned: list[Vector], slopes: Slopes, moments: Mapping[Moment, int]
) -> Lane:
    asked: dict[int, list[Vector]] = {}
    moved_from: dict[int, Vector] = {}
    made = 0

    def move(x: Any, moment: Moment) -> None:
        k = moments.get(moment)
        is_point = k is not None and isinstance(x, np.ndarray) and x.shape == pinned[k].shape and x.flags.writeable
        if k is not None and is_point and not np.array_equal(x, pinned[k]):
            moved_from[k] = x.copy()
            x[:] = pinned[k]

    def hear(x: Any) -> None:
        if isinstance(x, np.ndarray) and x.dtype == float:
            move(x, (made, len(asked.setdefault(made, []))))
            asked[made].append(x.copy())

    def after_step(problem: Problem, step: Step) -> bool:
        nonlocal made
        if made in moved_from and np.array_equal(step.x, moved_from[made]):  # it asked about a copy
            step.x[:] = pinned[made]
        made += 1
        move(getattr(step, "next", None), (made, ANNOUNCED))
        return False

    class Steering(Oracle):
        gives_usual_slopes = not slopes

        def trial_value(self, x: Vector) -> float:
            hear(x)
            return super().trial_value(x)

        def trial_gradient(self, x: Vector) -> Vector:
            hear(x)
            own = super().trial_gradient(x)
            chosen = (slopes[k] for k in (made, made + 1) if k in slopes and np.array_equal(x, pinned[k]))
            return next(chosen, own).copy()

        def residual(self, x: Vector) -> Vector:
            hear(x)
            return super().residual(x)

        def counted(self, evaluate: Callable[..., Any], *kinds: Kind, points: Any = None) -> Callable[..., Any]:
            ask = super().counted(evaluate, *kinds, points=points)

            def heard(*arguments: Any, **named: Any) -> Any:
                hear(arguments[0] if arguments else None)
                return ask(*arguments, **named)

            return heard

    result = run_timed(experiment, after_step, Steering, is_checked=False).result
    return Lane(result, pinned, slopes, asked, moved_from)
