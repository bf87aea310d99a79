"""The checks of shipping and of covering."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.common.region import Region, Solver
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.problems.networks.covering import Covering
from solvers.problems.networks.shipping import Shipping
from solvers.verdicts.objection import Objection, overruled

ROUNDING = 1e-9  # relative
NUDGE = 1e-6  # of all that is shipped
MOST_SWAPS = 2000


def check_shipping(result: Result, problem: Shipping) -> Objection | None:
    if (best := problem.best_of(result.steps)) is None or not result.ending.claims_stand:
        return None
    network, flows, within = problem.network, best.x, 1e-8 * problem.total
    if (abs(flows) > network.capacities + within).any() or (network.directed and (flows < 0).any()):
        return Objection(overruled("the flow on an edge is beyond its limits."))
    if (wrong := abs(network.outflows(flows) - problem.supplies) > within).any():
        return Objection(overruled(f"the flow does not balance at {network.nodes_said(wrong)}."))
    if abs((cost := problem.cost_of(flows)) - best.value) > ROUNDING * abs(cost):
        return Objection(overruled("the flow costs {}, not {}.".format(*numbers_apart(cost, best.value))))
    if result.ending.status is not Status.CONVERGED:
        return None
    way = _way_down(problem, flows)
    trials = (flows + share * problem.total * way for share in NUDGE * 4.0 ** np.arange(10) if way.any())
    most = np.array([cost.most for cost in problem.costs])
    allowed = [each for each in trials if (abs(each) <= most).all() and not (network.directed and (each < 0).any())]
    costs = [cost, *map(problem.cost_of, allowed)]
    rise = next((k for k in range(1, len(costs)) if costs[k] > costs[k - 1]), len(costs))
    if (lowest := costs[rise - 1]) >= cost - 2 * result.tolerance - ROUNDING * abs(cost):
        return None
    finding = "moving flow round {} lowers the cost from {} to {}."
    return Objection(overruled(finding.format(network.edges_said(way != 0), *numbers_apart(cost, lowest))))


def _way_down(problem: Shipping, flows: Vector) -> Vector:
    """A circulation, of 1 or −1 on each of its edges, along which a little more flow costs least."""
    network, step, count = problem.network, NUDGE * problem.total, len(flows)
    changes, room = np.zeros((2, count)), np.zeros((2, count))
    for j, (cost, flow) in enumerate(zip(problem.costs, flows.tolist(), strict=True)):
        for side, moved in enumerate((flow + step, flow - step)):
            if (0 if network.directed else -cost.most) <= moved <= cost.most:
                changes[side, j], room[side, j] = cost(abs(moved)) - cost(abs(flow)), 1
    rows = np.array([network.outflows(each) for each in np.eye(count)]).T
    balance, nowhere = np.zeros(network.node_count), np.zeros(2 * count)
    region = Region(np.hstack([rows, -rows]), balance, balance == 0, nowhere, room.ravel(), nowhere > 0)
    found = Solver(region).minimise(np.nan_to_num(changes.ravel())).x.round()
    return found[:count] - found[count:]


def check_covering(result: Result, problem: Covering) -> Objection | None:
    """The plan must be worth what was said. Opening, shutting or moving one site must not pass the bound."""
    if not result.ending.claims_stand:
        return None
    say, bound = problem.voice, result.steps[-1].bound
    if (best := problem.best_of(result.steps)) is None:
        return (
            Objection(overruled("no plan covers every client.")) if result.ending.status is Status.CONVERGED else None
        )
    if not math.isclose(value := problem.value_of(best.x), best.value, rel_tol=ROUNDING):
        return Objection(overruled("the plan's value is {}, not {}.".format(*say.values(value, best.value))))
    none, sites = np.zeros(problem.size), np.eye(problem.size)
    moves = [(shut, opened) for shut in (none, *sites[best.x > 0.5]) for opened in (none, *sites[best.x < 0.5])]
    lowest = min(problem.value_of(best.x - shut + opened) for shut, opened in moves[:: 1 + len(moves) // MOST_SWAPS])
    if bound is not None and lowest < bound - ROUNDING * abs(bound):
        message = "The bound of {} is false: a check finds a plan with {}.".format(*say.values(bound, lowest))
        return Objection(Ending(Status.ASSUMPTION_VIOLATED, message))
    return None
