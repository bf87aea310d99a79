"""What a step of sequential quadratic programming records, and how a run of such steps ends."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import wraps
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps, Trouble
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.core.method import Task
from solvers.methods.smooth.parts.constrained import Solution
from solvers.methods.smooth.parts.merit import Merit, MeritSearch
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization

PATIENCE = 40  # short steps in a row that may bring neither f, the violation nor ‖∇L‖ to a new low


@dataclass(frozen=True, kw_only=True)
class SqpStep(Step):
    violation: float
    is_feasible: bool
    stationarity: float  # the length of the Lagrangian's gradient
    qp: Solution
    mu: Vector
    predicted: float  # the merit's decrease over the whole of d, if all were linear
    tangents: Matrix | None  # in one or two unknowns: f and then each constraint, as its value and its gradient
    B: Matrix | None  # likewise
    t: float | None  # none at the point that passes the test; 0 if the search failed
    trials: Matrix
    is_stuck: bool

    @classmethod
    def of(cls, merit: Merit, B: Matrix, search: MeritSearch | None = None, is_stuck: bool = False) -> Self:
        here, is_drawn = merit.here, len(B) <= 2
        return cls(
            x=here.x,
            value=here.f,
            violation=float(here.violations.max(initial=0)),
            is_feasible=here.infeasibility <= 1,
            stationarity=math.nan if merit.qp.is_restoration else math.hypot(*B @ merit.qp.d),
            qp=merit.qp,
            mu=merit.mu,
            predicted=merit.predicted,
            tangents=np.column_stack([[here.f, *here.c], [here.g, *here.A]]) if is_drawn else None,
            B=B if is_drawn else None,
            t=search.t if search else None,
            trials=search.trials if search else np.empty((0, 2)),
            is_stuck=is_stuck,
        )

    def narrate(self, say: Voice) -> list[Phase]:
        held = (
            "the constraints hold" if self.is_feasible else f"a constraint is violated by {number(self.violation, 3)}"
        )
        asked = Phase("ask", f"{call('f', self.x)} = {say.value(self.value)}{f', and {held}' * bool(len(self.mu))}.")
        multipliers = f", with λ = {vector(self.qp.multipliers, 3)}" * bool(len(self.mu))
        if self.t is None:
            gradient = f"The Lagrangian's gradient has length {number(self.stationarity, 2)}{multipliers}."
            return [asked, Phase("direction", gradient)]
        d, merit = vector(self.qp.d), "the violation" if self.qp.is_restoration else "the merit function"
        aim = f"The quadratic program gives d = {d}{multipliers}."
        if self.qp.is_restoration:
            aim = f"The linearised constraints cannot all be met, so d = {d} only lessens the violation."
        moved = f"The full step improves {merit}."
        if self.t < 1:
            moved = f"After {counted(len(self.trials) - 1, 'halving')}, t = {number(self.t, 3)} improves {merit}."
        failed = f"No step along d improves {merit}{', so forget B' * (not self.is_stuck)}."
        return [asked, Phase("direction", aim), Phase("search", moved if self.t else failed)]

    def report(self) -> dict[str, Any]:
        return {"violation": self.violation, "multipliers": self.qp.multipliers}


def with_kkt_ending(solve: Callable[..., Iterator[SqpStep]]) -> Callable[..., Steps[SqpStep]]:
    """Also ends the run early, if it runs away or makes no more progress."""

    @wraps(solve)
    def run(task: Task[Optimization], **options: Any) -> Steps[SqpStep]:
        problem, idle, restorations, was_feasible = task.problem, 0, 0, False
        records = np.full(3, np.inf)
        for step in solve(task, **options):
            yield step
            was_feasible |= step.is_feasible
            restorations += step.qp.is_restoration
            standing = np.array([step.value if step.is_feasible else np.inf, step.violation, step.stationarity])
            is_record = standing < records - np.nan_to_num(abs(records), posinf=0) * [1e-10, 1e-2, 1e-1]
            is_brisk = step.t == 1 and not step.qp.is_restoration and step.predicted > 1e-10 * abs(step.value)
            records, idle = np.where(is_record, standing, records), 0 if is_brisk or is_record.any() else idle + 1
            if step.t is not None and has_run_away(problem, step.x):
                return unbounded(problem, step.x, step.value) if was_feasible else _lost(step)
            if step.is_stuck or max(idle, restorations) > PATIENCE:
                return _stuck(step, was_feasible)
        say = problem.voice
        return Ending(
            Status.CONVERGED,
            f"The KKT conditions hold: the point is feasible, and the Lagrangian's gradient has length "
            f"{number(step.stationarity, 2)}. Unless the problem is {say['convex']}, this may be only a local "
            f"{say['minimum']}.",
        )

    return run


def _lost(step: SqpStep) -> Ending:
    message = f"The path ran away to {vector(step.x)} without meeting the constraints. Give a box, or another start."
    return Trouble(Status.DIVERGED, message, step.x)


def _stuck(step: SqpStep, was_feasible: bool) -> Ending:
    if was_feasible:
        message = (
            "The steps make no more progress, though the KKT conditions do not hold. The cause may be a kink, "
            "rounding, or active constraints whose gradients are parallel or 0."
        )
        return Ending(Status.STALLED, message)
    return Ending(
        Status.INFEASIBLE,
        f"The constraints are violated by {number(step.violation, 3)} at {vector(step.x)}, and no way to lessen that "
        "was found nearby. They may have no solution, or only one elsewhere: try another start.",
    )
