"""The check of a routing: its paths are added up afresh, and its tolls are asked for their bound."""

import numpy as np

from solvers.common.records import Ending, Status
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.problems.networks.routing import Leg, Routed, Routing, loads_of
from solvers.problems.networks.tolls import Tolls
from solvers.verdicts.objection import Objection, overruled

WITHIN = 1e-7  # of an amount or a capacity


def check_routing(result: Result, problem: Routing) -> Objection | None:
    best = problem.best_of(result.steps)
    fault = _fault_of(best, problem) if isinstance(best, Routed) else "no plan keeps the capacities."
    if result.ending.status is Status.INFEASIBLE and not fault:
        return Objection(Ending(Status.STALLED, "The method found that nothing fits, but one of its own plans does."))
    if result.ending.status is not Status.CONVERGED:
        return None
    if fault or best is None:
        return Objection(overruled(fault))
    tolls = Tolls(problem)
    prices = np.maximum(result.steps[-1].best_tolls[tolls.edges], 0)
    bound = tolls.quote(prices).bound
    if (gap := best.value - bound) > 1.001 * problem.gap_allowed(result.given_tolerance, best.value):
        finding = "the plan costs {}, and the tolls prove only {}.".format(*numbers_apart(best.value, bound))
        return Objection(overruled(finding), gap)
    return None


def _fault_of(step: Routed, problem: Routing) -> str:
    network, loads = problem.network, loads_of(problem.network, step.legs)
    for k, (source, sink, amount) in enumerate(problem.demands):
        legs = [leg for leg in step.legs if leg.demand == k]
        if (
            not all(_leads(leg, source, sink) for leg in legs)
            or abs(sum(leg.amount for leg in legs) / amount - 1) > WITHIN
        ):
            return f"the demand from {network.names[source]} to {network.names[sink]} is not carried in full."
        if loads_of(network, legs).max() > (problem.share + WITHIN) * amount:
            return f"an edge has too large a share of the demand from {network.names[source]} to {network.names[sink]}."
    if (over := loads > (1 + WITHIN) * network.capacities).any():
        return f"the plan overloads {network.edges_said(over)}."
    cost = float(network.costs @ loads)
    return (
        ""
        if abs(cost - step.value) <= WITHIN * cost
        else "the plan costs {}, not {}.".format(*numbers_apart(cost, step.value))
    )


def _leads(leg: Leg, source: int, sink: int) -> bool:
    return leg.amount >= 0 and [*(arc.tail for arc in leg.path), sink] == [source, *(arc.head for arc in leg.path)]
