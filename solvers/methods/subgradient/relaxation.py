"""The relaxation method: find a point that satisfies convex inequalities, by stepping across the most violated one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet, contradict, wall_of
from solvers.problems import Inequalities

WALLS_TESTED = 64


def relaxation(task: Task[Inequalities], gamma: float) -> Steps["RelaxationStep"]:
    problem, constraints = task.problem, task.problem.constraints
    feasible, walls = FeasibleSet(problem), []
    x = problem.box.project(problem.start) if problem.box else problem.start
    while True:
        task.oracle.charge("value")
        violations = np.array([constraint.violation(x) for constraint in constraints])
        violated = {int(i): wall_of(constraints, int(i), x) for i in np.flatnonzero(~(violations <= task.tolerance))}
        worst = max(0.0, float(violations.max()))
        if not violated:
            yield RelaxationStep(x=x, value=worst, count=0)
            return Ending(Status.CONVERGED, "Every inequality holds at this point, within the tolerance.")

        task.oracle.charge("gradient")
        index, wall = max(violated.items(), key=lambda entry: distance_to(entry[1]))
        walls.append(wall)
        if not wall.slope.any():
            yield RelaxationStep(x=x, value=worst, count=len(violated))
            return feasible.no_room(Cuts(problem.size, [wall]))
        factor = 1.0 if constraints[index].equality else gamma  # beyond an equality is no better than before it
        foot = x - distance_to(wall) * (wall.slope / math.hypot(*wall.slope))
        trial = x + factor * (foot - x)
        landing = problem.box.project(trial) if problem.box else trial
        yield RelaxationStep(
            x=x, value=worst, count=len(violated), index=index, wall=wall, foot=foot, factor=factor, landing=landing
        )

        # The steps alone never show that there is no solution, so their walls are tested at every power of 2.
        is_stuck = np.array_equal(landing, x)
        if is_stuck or (len(walls) >= 8 and len(walls).bit_count() == 1):
            recent = Cuts(problem.size, [*feasible.linear, *walls[-WALLS_TESTED:]])
            if is_stuck or contradict(recent, problem.box):
                return feasible.no_room(recent)
        x = landing


def distance_to(wall: Cut) -> float:
    steepness = math.hypot(*wall.slope)
    return wall.value / steepness if steepness else math.inf


@dataclass(frozen=True, kw_only=True)
class RelaxationStep(Step):
    """The value is the largest violation."""

    count: int  # of the constraints that are violated
    index: int = 0
    wall: Cut | None = None
    foot: Vector | None = None  # the nearest point of the wall
    factor: float = 1.0
    landing: Vector | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        violated = f"{counted(self.count, 'constraint')}, by up to {number(self.value)}" if self.count else "none"
        phases = [Phase("ask", f"The point {vector(self.x)} violates {violated}.")]
        if self.wall is None or self.foot is None or self.landing is None:
            return phases
        farthest = f"Number {self.index + 1} is the farthest: its tangent is {number(distance_to(self.wall))} away."
        kept = ", kept in the box," * (not np.array_equal(self.landing, self.x + self.factor * (self.foot - self.x)))
        move = f"A step of {number(self.factor)} times that distance{kept} leads to {vector(self.landing)}."
        return [*phases, Phase("choose", farthest), Phase("move", move)]

    def report(self) -> dict[str, Any]:
        return {"constraint": self.index + 1 if self.wall else None}


RELAXATION = Method(
    name="relaxation",
    title="Relaxation method",
    solve=relaxation,
    takes=Inequalities,
    options=(
        Number(
            "gamma", "Factor γ", "1 stops on the boundary; more goes beyond it; 2 would reflect.", 1.5, above=0, below=2
        ),
    ),
    pseudocode=(
        Line("repeat", "from x = the start, repeat"),
        Line("ask", "test every inequality at x", 1),
        Line("choose", "p ← x projected on the farthest", 1),
        Line("move", "x ← x + γ(p − x)", 1),
        Line("stop", "until all of them hold"),
    ),
    explanation=Explanation(
        idea="Take the violated inequality that is farthest away, and step straight towards its boundary, or to its "
        "tangent if it is curved. That comes closer to every solution at once. It is Polyak's subgradient step on the "
        "largest distance, whose target is known to be 0.",
        guarantee="If the inequalities are convex and the start is a distance $R$ from a solution, one of the first "
        "$k$ points is within $R/\\sqrt{k\\gamma(2 - \\gamma)}$ of every tangent. If they are linear, the distance "
        "to the solutions falls by a fixed factor a step.",
        failure="In a narrow wedge it bounces from side to side, and gains little each time. If there is no solution "
        "it would bounce for ever, so its tangents are tested for a contradiction now and then.",
        reference="S. Agmon, and T. S. Motzkin and I. J. Schoenberg, The relaxation method for linear inequalities, "
        "Canadian Journal of Mathematics 6 (1954).",
    ),
)
