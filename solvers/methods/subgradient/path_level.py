"""The path-based level method: Polyak's step, towards a level δ below a recent record, where δ is learnt on the way."""

import math
from dataclasses import dataclass
from typing import Literal

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.endings import Stationary, explains_ending
from solvers.methods.subgradient.parts.level_set import LEVEL_SET_OPTIONS, LevelSet
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, Move, SubgradientStep, norm
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.reach import size_of
from solvers.problems import Optimization

Event = Literal["descent", "oscillation", None]


@explains_ending
def path_level(
    task: Task[Optimization], delta: float | None, max_path: float | None, cuts: int, projection: str
) -> Steps[SubgradientStep]:
    oracle, project = task.oracle, FeasibleSet(task.problem, task.oracle).project
    x, level_set = project(task.problem.start), LevelSet(task, cuts, projection)
    here = best = Cut(x, oracle.value(x), oracle.subgradient(x))  # a point, with f and g there
    max_path = max_path or size_of(task.problem) / 4
    delta, reference, path = delta or norm(here.slope) * max_path / 2, here.value, 0.0
    while here.slope.any():
        best = here if here.value < best.value else best
        origin, travelled = here, path
        event: Event = None
        if here.value <= reference - delta / 2:  # enough descent: aim lower
            event, reference, path = "descent", best.value, 0.0
        elif path > max_path:  # the level seems out of reach: aim higher, from the best point
            event, reference, path, delta, origin = "oscillation", best.value, 0.0, delta / 2, best
            if delta <= task.tolerance:
                break
        level, g = reference - delta, origin.slope
        t = (origin.value - level) / norm(g)  # Polyak's step size
        z = origin.point - t * (g / norm(g))
        move = Move(origin.point, origin.value, g, t, z, project(z))
        if level_set.is_wanted:  # project on earlier cuts, or on the feasible set, as well
            move = level_set.improve(move, level, max_path)
        yield PathLevelStep(
            x=x, value=here.value, slope=here.slope, move=move, level=level, delta=delta, event=event, path=travelled
        )
        x, path = move.landing, math.inf if move.aim and move.aim.binding is None else path + move.size
        here = Cut(x, oracle.value(x), oracle.subgradient(x))
    yield SubgradientStep(x=x, value=here.value, slope=here.slope)
    return _no_level_is_reached(delta) if here.slope.any() else Stationary()


def _no_level_is_reached(delta: float) -> Ending:
    message = f"δ is down to {number(delta, 2)}, and still no level is reached."
    return Ending(Status.STALLED, f"{message} That suggests the optimum, but does not prove it.")


@dataclass(frozen=True, kw_only=True)
class PathLevelStep(SubgradientStep):
    level: float
    delta: float
    event: Event
    path: float  # its length since the last reset, before this step

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.move is not None
        level, delta = say.values(self.level, self.value)[0], number(self.delta, 3)
        if self.event == "descent":
            news = Phase(
                "descent", f"That gains δ/2 or more, so the level moves to {level}, δ = {delta} beyond the best."
            )
        elif self.event == "oscillation":
            reason = f"A path of {number(self.path, 3)} has not gained δ/2"
            reason = reason if self.path < math.inf else "That level was out of reach"
            news = Phase(
                "halve",
                f"{reason}: δ is halved to {delta}, and x goes back to the best point, {vector(self.move.origin)}.",
            )
        else:
            news = Phase(
                "descent", f"The level is {level}, and the path towards it is {number(self.path, 3)} long so far."
            )
        step = f"The tangent meets the level after t = {number(self.move.size)}, which {self.arrival()}."
        step = f"{self.aiming(say)} That {self.arrival()}." if self.move.aim else step
        return [self.asking(say), news, Phase("move", step)]


PATH_LEVEL = Method(
    name="path-level",
    title="Path-based level method",
    solve=path_level,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        Number(
            "delta", "First δ", "How far beyond the record to aim. By default it suits the first slope.", None, above=0
        ),
        Number(
            "max_path",
            "Longest path σ",
            "How far to go towards a level before giving it up. By default it suits the box or the start.",
            None,
            above=0,
        ),
        *LEVEL_SET_OPTIONS,
    ),
    pseudocode=(
        *REPEAT_AND_ASK,
        Line("descent", "if δ/2 is gained, level ← best − δ", 1),
        Line("halve", "if path > σ, halve δ; x ← best", 1),
        Line("move", "step to where the tangent is level", 1),
    ),
    explanation=Explanation(
        idea="Polyak's step needs the optimal value. Guess it instead: aim at a level $\\delta$ below the record. If "
        "the level can be reached, a path of bounded length reaches it. So a long path without progress shows that "
        "the guess was too bold: halve $\\delta$, and go back to the best point.",
        guarantee="If $f$ is convex, the best value tends to the minimum, whatever the first $\\delta$ and $\\sigma$, "
        "and with no knowledge of the optimum. The bound of the plain method holds along the steps that were kept.",
        failure="As $\\delta$ shrinks so do the steps, and each halving takes about twice as many as the last. It "
        "gives no bound, so it cannot tell when to stop.",
        reference="U. Brännlund, On relaxation methods for nonsmooth convex optimization (thesis, 1993); J.-L. Goffin "
        "and K. C. Kiwiel, Convergence of a simple subgradient level method, Mathematical Programming 85 (1999).",
    ),
)
