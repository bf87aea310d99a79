"""The relaxation method: find a point that satisfies convex inequalities, by stepping across the most violated one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.step import norm
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Inequalities
from solvers.problems.optimization import FEASIBLE_WITHIN

PATIENCE = 8  # steps, before it is asked whether there is a solution at all


def relaxation(task: Task[Inequalities], gamma: float) -> Steps["RelaxationStep"]:
    problem, feasible = task.problem, FeasibleSet(task.problem, task.oracle)
    project = problem.box.project if problem.box else np.asarray
    k, x = 1, project(problem.start)
    while True:
        worst, violated = _violated(task, feasible, x)  # the tangent c(x) + g·(z − x) of each c ≤ 0 that x violates
        if not violated:
            yield RelaxationStep(x=x, value=worst, count=0)
            return Ending(Status.CONVERGED, "Every inequality holds at this point, within the tolerance.")
        cut = max(violated, key=distance_to)  # the farthest: c(x)/‖g‖ away
        if not cut.slope.any():
            yield RelaxationStep(x=x, value=worst, count=len(violated))
            return feasible.no_room([cut])
        p = x - distance_to(cut) * (cut.slope / norm(cut.slope))  # the projection of x on that tangent
        factor = 1.0 if problem.constraints[cut.constraint or 0].equality else gamma  # an equality has no far side
        x_next = project(x + factor * (p - x))
        yield RelaxationStep(x=x, value=worst, count=len(violated), cut=cut, foot=p, factor=factor, landing=x_next)
        is_stuck = np.array_equal(x_next, x)
        if (is_stuck or k == PATIENCE) and (ending := _proof_of_no_solution(feasible, x)):
            return ending
        if is_stuck:
            return Ending(Status.STALLED, "The box, or rounding, keeps the step from changing x. Try another start.")
        k, x = k + 1, x_next


def _violated(task: Task[Inequalities], feasible: FeasibleSet, x: Vector) -> tuple[float, list[Cut]]:
    """The largest violation, and the cuts. One oracle call answers for all the inequalities."""
    violations = task.oracle.counted(task.problem.violations, "value")(x)
    tolerances = task.tolerance * (task.problem.allowances / FEASIBLE_WITHIN)  # less for one in small units
    indices = np.flatnonzero(violations > tolerances).tolist()
    cuts = task.oracle.counted(lambda: [feasible.cut_of(i, x) for i in indices], "gradient")
    return max(0.0, float(violations.max())), cuts() if indices else []


def _proof_of_no_solution(feasible: FeasibleSet, x: Vector) -> Ending | None:
    """The steps alone never show that there is none. Cutting planes can: they leave no point to project x on."""
    try:
        feasible.project(x)
    except Halt as halt:
        return halt.ending if halt.ending.status is Status.INFEASIBLE else None
    return None


def distance_to(cut: Cut) -> float:
    return cut.value / norm(cut.slope) if cut.slope.any() else math.inf


@dataclass(frozen=True, kw_only=True)
class RelaxationStep(Step):
    """The value is the largest violation."""

    count: int  # of the constraints that are violated
    cut: Cut | None = None
    foot: Vector | None = None  # the nearest point of the cut
    factor: float = 1.0
    landing: Vector | None = None

    @property
    def number(self) -> int | None:
        """Of the inequality that the step crosses, counted from 1."""
        return None if self.cut is None or self.cut.constraint is None else self.cut.constraint + 1

    def narrate(self, say: Voice) -> list[Phase]:
        violated = f"{counted(self.count, 'constraint')}, by up to {number(self.value)}" if self.count else "none"
        phases = [Phase("ask", f"The point {vector(self.x)} violates {violated}.")]
        if self.cut is None or self.foot is None or self.landing is None:
            return phases
        farthest = f"Number {self.number} is the farthest: its tangent is {number(distance_to(self.cut))} away."
        kept = ", kept in the box," * (not np.array_equal(self.landing, self.x + self.factor * (self.foot - self.x)))
        move = f"A step of {number(self.factor)} times that distance{kept} leads to {vector(self.landing)}."
        return [*phases, Phase("choose", farthest), Phase("move", move)]

    def report(self) -> dict[str, Any]:
        return {"constraint": self.number}


RELAXATION = Method(
    name="relaxation",
    title="Relaxation method",
    solve=relaxation,
    takes=Inequalities,
    tolerance_on="ratio",
    options=(
        Number(
            "gamma",
            "Factor γ",
            "1 stops on the boundary; more goes beyond it; 2 would reflect. Equalities always use 1.",
            1.5,
            above=0,
            below=2,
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
        "it would bounce for ever, so after 8 steps a separate search looks for tangents that leave no point.",
        reference="S. Agmon, and T. S. Motzkin and I. J. Schoenberg, The relaxation method for linear inequalities, "
        "Canadian Journal of Mathematics 6 (1954).",
    ),
)
