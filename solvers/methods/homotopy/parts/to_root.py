"""Following a homotopy from its easy end at t = 0 to a root of F at t = 1."""

from itertools import pairwise

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Line, Task
from solvers.core.options import Number
from solvers.methods.homotopy.parts.curve import Curve, PathPoint, norm
from solvers.methods.homotopy.parts.events import legs
from solvers.methods.homotopy.parts.path_step import PathStep, broken_off
from solvers.methods.homotopy.parts.predictor import first_point
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Stuck
from solvers.problems import Equations

FAR = 1e6  # times the size of the start: beyond this, a path along which t is not rising is given up
VERY_FAR = 1e15
RIPPLES = 8  # so many crests of t in a row, each lower than the last, are taken for an escape

LONGEST_STEP = Number(
    "step",
    "Longest step",
    "The longest step, where 1 is the whole way from t = 0 to t = 1.",
    0.25,
    above=1e-4,
    below=100,
)
PSEUDOCODE = (
    Line("begin", "(x, t) ← (c, 0), where H(x, t) = 0"),
    Line("repeat", "repeat"),
    Line("predict", "predict: step along the tangent", 1),
    Line("correct", "correct: Newton, back to H = 0", 1),
    Line("check", "look for a fold; adapt the step", 1),
    Line("stop", "until t = 1"),
)


def follow_to_root(task: Task[Equations], curve: Curve, direction: str, longest: float) -> Steps[PathStep]:
    c = task.problem.start
    misfit = norm(task.problem.residual(c))
    start = first_point(curve, np.append(c, 0.0))
    news = f"At t = 0 the start {vector(c)} solves the easy problem. There ‖F‖ = {number(misfit)}."
    yield PathStep(x=c, value=misfit, t=0.0, point=start, news=news)
    if misfit <= task.tolerance:
        return Ending(Status.CONVERGED, f"The start already solves the equations: ‖F‖ = {number(misfit, 2)}.")
    if start is None:
        message = "The Jacobian at the start is singular or infinite, so no single path leaves it. Move the start."
        return Trouble(Status.STALLED, message, c)

    ending = yield from _one_way(task, curve, start.reversed() if direction == "backward" else start, longest, 0)
    if direction == "both" and (isinstance(ending, Trouble) or ending.status is Status.DIVERGED):
        news = f"That way failed, so the path is taken up again at the start {vector(c)}, with t falling."
        yield PathStep(x=c, value=misfit, t=0.0, point=start, branch=1, news=news)
        ending = yield from _one_way(task, curve, start.reversed(), longest, 1)
    return ending


def _one_way(task: Task[Equations], curve: Curve, start: PathPoint, longest: float, branch: int) -> Steps[PathStep]:
    def misfit(x: Vector) -> float:
        return norm(task.problem.residual(x))

    unbounded = np.full(len(start.y), np.inf)
    crests: list[float] = []
    try:
        for leg in legs(curve, start, StepControl(longest, longest / 2), Box(-unbounded, np.append(unbounded[1:], 1))):
            turns = [special.point for special in leg.specials if leg.advance.origin.rise > 0]
            crests += [turn.t for turn in turns]
            # At a double root the path only touches t = 1.
            root = leg.end if leg.wall else next((turn for turn in turns if misfit(turn.x) <= task.tolerance), None)
            if root:
                news = f"This step reached t = 1, so the crossing is located: {vector(root.x)} is a root of F."
                fields = PathStep.fields_of(leg._replace(end=root))
                yield PathStep(**fields, value=misfit(root.x), branch=branch, news=news)
                return arrived(root.x, misfit(root.x), task.tolerance)
            yield PathStep(**PathStep.fields_of(leg), value=misfit(leg.end.x), branch=branch)
            if _escapes(start, leg.end, crests):
                return Ending(
                    Status.DIVERGED,
                    f"The path escapes: it is at {vector(leg.end.x)} with t = {number(leg.end.t)}, and is not nearing "
                    "a root. Try another start or direction; there may be no real root.",
                )
    except Stuck as stuck:
        return broken_off(stuck)
    message = "The path has closed: it is a loop through the start that never reaches t = 1. Try another start."
    return Ending(Status.STALLED, message)


def arrived(x: Vector, misfit: float, tolerance: float) -> Ending:
    found = f"The path has reached t = 1 at {vector(x, 7)}, where ‖F‖ = {number(misfit, 2)}"
    if misfit <= tolerance:
        return Ending(Status.CONVERGED, f"{found}. There may be other roots, on other paths.")
    return Ending(Status.STALLED, f"{found}. Rounding, or a jump of F, keeps that above the tolerance.")


def _escapes(start: PathPoint, there: PathPoint, crests: list[float]) -> bool:
    distance = max(abs(there.x - start.x).max() / max(1.0, abs(start.x).max()), -there.t)
    if distance > VERY_FAR or (distance > FAR and there.rise < 1e-13):
        return True
    last = crests[-RIPPLES:]
    return len(last) == RIPPLES and last[-1] < -2 and all(before > after for before, after in pairwise(last))
