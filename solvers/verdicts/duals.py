"""The check of prices: column generation goes on from the run's plans, with no ceiling on the prices."""

from dataclasses import replace

import numpy as np

from solvers.common.records import Ending, Evidence, Status, Untested
from solvers.common.wording import listed, number, numbers_apart, vector
from solvers.core.result import Result
from solvers.problems.lagrangian.dual import Dual, Recovery
from solvers.problems.lagrangian.summit import Summit, summit_of
from solvers.verdicts.objection import Objection, overruled


def check_prices(result: Result, problem: Dual) -> Objection | None:
    ending, best, say = result.ending, problem.best_of(result.steps), problem.voice
    if best is None or not ending.claims_stand:
        return None
    history = problem.history(result.steps)
    if ending.status is Status.BUDGET and history[-1].blend and history[-1].blend.is_feasible:
        return None
    if (summit := summit_of(problem.objective, (each.plan for each in history if each.plan))) is None:
        return None
    if summit.is_endless:
        return Objection(_no_plan(problem, summit))
    if ending.status is not Status.CONVERGED:
        return None
    gain = summit.height + best.value
    plain = max(1e-4 * min(1, problem.scale.value / 5), 3 * result.given_tolerance, 1e-9 * abs(best.value))
    if gain <= plain and isinstance(ending, Untested):
        return None
    if gain <= plain:  # there is no objection, but something to add
        return Objection(replace(ending, message=f"{ending.message} {_moral(problem, history[-1], -best.value)}"))
    here, there = say.values(best.value, -summit.height)
    finding = (
        f"f still {say['falls']}, from {here} at the prices {vector(best.x)} to {there} at {vector(summit.prices)}."
    )
    name = "better prices"
    evidence = Evidence(name, np.array([best.x, summit.prices]), np.array([best.value, -summit.height]))
    if not problem.is_in_box(summit.prices):
        return Objection(overruled(f"{finding} That is beyond the highest prices allowed, so raise them.", evidence))
    return Objection(overruled(finding, evidence), gain)


def _no_plan(problem: Dual, summit: Summit) -> Ending:
    relaxation = problem.relaxation
    names = [name for name, price in zip(relaxation.row_names, summit.prices, strict=True) if price]
    bound, most = numbers_apart(relaxation.sense * summit.height, relaxation.sense * relaxation.dearest)
    return Ending(
        Status.INFEASIBLE,
        f"No plan keeps the limits on {listed(names)}. At the prices {vector(summit.prices)} the bound is {bound}, "
        f"and no plan at all is worse than {most}. Prices would rise for ever.",
    )


def _moral(problem: Dual, last: Recovery, bound: float) -> str:
    """What the prices say of the plans."""
    relaxation = problem.relaxation
    if last.incumbent is None:
        return (
            "No plan that it met keeps the limits."
            if not relaxation.is_divisible
            else ("The plans that it met are too few to blend into one that keeps the limits.")
        )
    value, gap = number(relaxation.sense * last.incumbent.cost), max(0.0, last.incumbent.cost - bound)
    if gap <= 1e-7 * max(abs(bound), min(1, problem.scale.value)):
        return f"A plan that keeps the limits has that value, {value}, so it is optimal: there is no duality gap."
    return f"The best plan found that keeps the limits has the value {value}: a gap of {number(gap, 3)}."
