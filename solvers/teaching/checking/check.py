"""The verdict on a student's points, in words."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.common.search_tree import TreeStep
from solvers.common.wording import MOST_DIGITS, counted, number, vector
from solvers.core.result import Result, strict_json
from solvers.driver import ran_out_of_time, run_experiment
from solvers.problems.experiment import check_experiment
from solvers.teaching.checking.follow import Follower, OutOfTime
from solvers.teaching.checking.mistake import Mistake
from solvers.teaching.checking.slips import slip_in
from solvers.teaching.checking.steering import Lane, run_lane
from solvers.teaching.checking.typed import Typed, read_typed

USUAL_SECONDS = 60.0
LIBERTIES = {"tie": "another choice that the method allows", "kink": "another valid subgradient"}


@dataclass(frozen=True)
class Checked:
    result: Result  # the method's run through the points that are right
    points: Matrix
    right: int  # how many of them, from the start on
    message: str
    notices: list[str] = field(default_factory=list)
    expected: Vector | None = None  # in place of the first wrong point, if there is one
    slip: str | None = None

    def to_dict(self) -> dict[str, Any]:
        is_wrong = self.expected is not None
        return strict_json(
            {
                "first_wrong_step": self.right if is_wrong else None,
                "message": self.message,
                "given": self.points[self.right] if is_wrong else None,
                "expected": self.expected,
                "slip": self.slip,
                "right": self.right,
                "points": len(self.points),
                "notices": self.notices,
            }
        )


def check_steps(given: object, points: object, seconds: float = USUAL_SECONDS) -> Checked:
    deadline, notices = time.monotonic() + seconds, list[str]()
    experiment: dict[str, Any] = {key: value for key, value in check_experiment(given).items() if key != "goal"}
    opening = run_lane(experiment | {"max_steps": 2}, [], {}, {})
    if not opening.steps:
        raise InputError(f"The method makes no step on this problem. {opening.result.ending.message}")
    typed = _aligned(read_typed(points, opening.result, notices), opening, notices)
    experiment |= {"max_steps": len(typed.points) + 1}
    if not callable(experiment.get("method")):
        experiment["method"] = opening.result.method.name
    follower = Follower(typed, _long_enough(experiment, len(typed.points)), deadline)
    try:
        with np.errstate(all="ignore"):
            checked = _followed(follower)
    except OutOfTime:
        right = len(follower.path)
        message = f"The first {counted(right, 'point')} passed. Time ran out before the rest could be checked."
        if right < len(follower.lane.steps):
            given, due = (vector(x, 6) for x in (typed.points[right], follower.lane.proposal(right)))
            message += f" Look at step {right}: you have {given}, where the method has {due}."
        checked = Checked(follower.lane.result, typed.points, right, message)
    if checked.expected is not None and (own := _as_the_app_runs(experiment, typed)):
        checked = Checked(own, typed.points, len(typed.points), _all_right(len(typed.points)))
    return replace(checked, notices=[*checked.result.problem.notices, *notices])


def _aligned(typed: Typed, lane: Lane, notices: list[str]) -> Typed:
    def is_step(row: int, k: int) -> bool:
        if row >= len(typed.points) or k >= len(lane.steps) or lane.point(k).shape != typed.points[row].shape:
            return False
        return bool((abs(typed.points[row] - lane.point(k)) <= typed.allowance(row, lane.point(0))).all())

    if is_step(0, 0) or not is_step(0, 1):
        return typed
    if is_step(1, 0) and lane.result.method.name.startswith("piyavskii"):
        notices.append("The two ends may come in either order. Here the left one is step 0.")
        return typed.rows([1, 0, *range(2, len(typed.points))])
    notices.append("Your first point is that of step 1, so the start was put before it, as step 0.")
    return typed.after(lane.point(0))


def _long_enough(experiment: Mapping[str, Any], count: int) -> Lane:
    """A student may go on after the tolerance is met. Some methods steer by it, and for those it stays."""
    lane = run_lane(experiment, [], {}, {})
    if len(lane.steps) < count and lane.result.ending.status is Status.CONVERGED:
        longer = run_lane({**experiment, "tolerance": max(1e-12 * lane.result.tolerance, 1e-300)}, [], {}, {})
        is_same = all(np.array_equal(a.x, b.x) for a, b in zip(lane.steps, longer.steps, strict=False))
        return longer if is_same and len(longer.steps) > len(lane.steps) else lane
    return lane


def _as_the_app_runs(experiment: Mapping[str, Any], typed: Typed) -> Result | None:
    """The check of an ending may make the app run a method again, more tightly. Those points are right too."""
    result = run_experiment(experiment)
    points = [np.real(step.x).ravel() for step in result.steps[: len(typed.points)]]
    is_same = len(points) == len(typed.points) and all(
        x.shape == typed.points[k].shape and (abs(x - typed.points[k]) <= typed.allowance(k, x)).all()
        for k, x in enumerate(points)
    )
    return result if is_same else None


def _followed(follower: Follower) -> Checked:
    points = follower.typed.points
    for k in range(len(points)):
        if not follower.has_step(k):
            return _past_the_end(follower, k)
        if not follower.follows(k):
            return _wrong(follower, k)
    taken = [f"Step {k} follows from {LIBERTIES[kind]}." for k, kind in sorted(follower.liberties.items())]
    return Checked(follower.lane.result, points, len(points), " ".join([_all_right(len(points)), *taken[:3]]))


def _all_right(count: int) -> str:
    if count == 1:
        return "The start is right. Add the points that follow it."
    return f"Every step up to step {count - 1} is right, to the digits given."


def _past_the_end(follower: Follower, k: int) -> Checked:
    """A method that has arrived stays there. One that has failed says nothing of what would follow."""
    lane, points, ending = follower.lane, follower.typed.points, follower.lane.result.ending
    if ran_out_of_time(lane.result):
        raise OutOfTime
    best = min(range(k), key=lambda j: lane.steps[j].value)
    repeats = [j for j in range(k - 2) if np.allclose(lane.point(j), lane.point(k - 1), rtol=1e-9, atol=0)]
    for later in range(k, len(points)):
        if repeats and lane.result.method.name == "newton":  # it has no memory, so it would go on cycling
            x = lane.point(repeats[-1] + (later - repeats[-1]) % (k - 1 - repeats[-1]))
            if (abs(points[later] - x) <= follower.allowance(later)).all():
                continue
            message = f"Step {later} is wrong: the method cycles, so it should be {vector(x)}."
            return Checked(lane.result, points, later, message, expected=x)
        if any((abs(points[later] - lane.point(j)) <= follower.allowance(later)).all() for j in (k - 1, best)):
            continue
        stop = f"the method stops at step {k - 1}"
        if ending.status is Status.CONVERGED and len(lane.steps) == k:
            message = f"Step {later} is wrong: {stop}, at {vector(lane.point(k - 1))}, since its test has passed."
            return Checked(lane.result, points, later, message, expected=lane.point(k - 1), slip="past the end")
        why = f"There {stop}. {ending.message}" if len(lane.steps) == k else "Then its points change in size."
        return Checked(lane.result, points, later, f"{_all_right(later)} The rest were not checked. {why}")
    return Checked(lane.result, points, len(points), f"{_all_right(len(points))} The method stops at step {k - 1}.")


def _wrong(follower: Follower, k: int) -> Checked:
    x, lane = follower.typed.points[k], follower.lane
    if len(lane.steps) == k + 1:
        lane = lane.steered(follower.path, k + 2) or lane
    expected, digits = lane.proposal(k), min(max(follower.typed.digits + 1, 4), 6)
    i = int((abs(x - expected) / follower.allowance(k)).argmax())
    while digits < MOST_DIGITS and number(x[i], digits) == number(expected[i], digits):
        digits += 1
    sentences = [f"Step {k} is wrong: you have {vector(x, digits)}, but it should be {vector(expected, digits)}."]
    if len(x) > 4:
        sentences += [f"Entry {i + 1} is {number(x[i], digits)}, and should be {number(expected[i], digits)}."]
    if k:
        slip, description = slip_in(Mistake(lane, k, x, follower.allowance(k)))
    else:
        advice = " Check the start and the box." * bool(lane.result.problem.start.size)
        slip, description = None, f"The list must begin with the method's first point.{advice}"
    is_random = lane.result.method.is_random and not lane.result.method.is_brought
    sentences += [description, "The method draws random numbers, so only its own run fits." * is_random]
    if k and not slip and isinstance(lane.steps[k], TreeStep):
        sentences += ["If you split or took the nodes in another order, you may be right: only this order is checked."]
    return Checked(lane.result, follower.typed.points, k, " ".join(filter(None, sentences)), [], expected, slip)
