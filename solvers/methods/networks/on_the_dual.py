"""Any convex method, as a method for routing. It is shown the dual function of the tolls, and nothing else.

Behind each of its answers are the shortest paths at those tolls. Their best blend is the plan, and its cost is a
step's value. The best value of the dual function is a step's bound.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, cast

import numpy as np

from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Line, Method, Task
from solvers.core.options import Number
from solvers.methods.networks.parts.blockage import blocked_alone
from solvers.methods.networks.parts.ledger import Ledger, plan_said
from solvers.problems.lagrangian.dual import Dual
from solvers.problems.networks.routing import Routed, Routing
from solvers.problems.networks.tolls import Tolls

CLIMBERS = (
    *("kelley", "proximal-bundle", "level", "accpm", "center-of-gravity", "chebyshev-center", "volumetric-center"),
    *("ellipsoid", "subgradient", "deflected-subgradient", "path-level", "r-algorithm"),
)
NEAR_THE_TOP = 0.02  # of the model's height: with an overload left, the highest toll is then too low


def on_the_dual(method: Method) -> Method:
    @wraps(method.solve)
    def solve(task: Task[Routing], **settings: Any) -> Steps[Climb]:
        return climb(task, method, settings)

    def suits(problem: Routing) -> str | None:
        objection = method.objection(Dual(**Dual.fields(Tolls(problem))))
        return objection and f"{objection}: a toll for each edge that can be filled"

    idea = (
        "Here the unknowns are the tolls $\\lambda$, and $f$ is the least cost with tolls paid, less the tolls of "
        "full edges. It is concave and below the optimum, and load less capacity is a supergradient. "
    )
    return replace(
        method,
        title=f"{method.title}, on the tolls",
        solve=solve,
        takes=Routing,
        needs=(suits,),
        options=tuple(replace(each, scale=None) if isinstance(each, Number) else each for each in method.options),
        tolerance=1e-6,
        tolerance_on="value",
        assumption=None,
        max_steps=min(method.max_steps, 500),
        pseudocode=(
            Line("dual", "x is the tolls; to raise the bound f, it runs on −f"),
            *method.pseudocode,
            Line("blend", "at each step, blend the shortest paths seen into a plan"),
        ),
        explanation=method.explanation._replace(idea=idea + method.explanation.idea),
    )


def climb(task: Task[Routing], method: Method, settings: dict[str, Any]) -> Steps["Climb"]:
    if blockage := blocked_alone(task.problem):
        return blockage
    ledger = Ledger(task, Tolls(task.problem))
    while True:
        dual = Dual(**Dual.fields(ledger.tolls, ledger.best_prices.tolist()))
        with task.oracle.about(dual):
            ending = yield from _within_the_box(
                method.solve(replace(cast(Task[Any], task), problem=dual), **settings), dual, ledger
            )
        if ending := ending or ledger.raise_tolls(ledger.blend()):
            return ending


def _within_the_box(running: Steps[Step], dual: Dual, ledger: Ledger) -> Generator["Climb", None, Ending | None]:
    """None if the tolls must be allowed to go higher."""
    blended, blend = 0, None
    while True:
        try:
            step = next(running)
        except StopIteration as stop:
            return _short_of_the_top(stop.value, ledger)
        if not abs(step.x).max() < 1e100:
            return Ending(Status.DIVERGED, "The tolls grew beyond a computer's numbers. Take shorter steps.")
        quote = ledger.enter(ledger.tolls.quote(np.maximum(step.x, 0)))
        ledger.master.add(quote.routes)
        for asked in (plans := dual.objective.plans)[blended:]:  # those of a line search too
            ledger.master.add(asked.columns)
        blended = len(plans)
        blend, before = ledger.blend(), blend
        yield Climb(**ledger.record(blend, quote), own=step)
        if ledger.is_closed(blend):
            return ledger.ending(blend)
        if blend is not before and (ending := ledger.refutation(blend)):
            return ending
        if not blend.is_feasible and blend.height - ledger.bound <= NEAR_THE_TOP * abs(blend.height):
            return None


def _short_of_the_top(own: Ending, ledger: Ledger) -> Ending | None:
    if not own.claims_stand or not ledger.master.columns:
        return Ending(own.status, own.message)
    if not (blend := ledger.blend()).is_feasible:
        return Ending(own.status, own.message) if own.status is Status.BUDGET else None
    if own.status is Status.CONVERGED:  # the check will find the gap, and ask it to go on
        return Ending(own.status, own.message)
    gap = number(blend.plan.cost - ledger.bound, 2)
    return Ending(own.status, f"{own.message} The plan fits, and costs at most {gap} too much.")


@dataclass(frozen=True, kw_only=True)
class Climb(Routed):
    own: Step  # the method's, in the tolls

    def narrate(self, say: Voice) -> list[Phase]:
        return [*self.own.narrate(Voice(-1)), Phase("blend", f"The best blend of the paths {plan_said(self, say)}")]
