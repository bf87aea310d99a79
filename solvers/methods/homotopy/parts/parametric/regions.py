"""Regions of stability: the stretches of the range over which the optimal value exists and has no jump.

For a continuous f on a bounded set, the optimal value can jump only where the feasible set itself jumps.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvers.methods.homotopy.parts.parametric.changes import Change, OptimumStep
from solvers.methods.homotopy.parts.parametric.optima import LocalSolver, Optimum
from solvers.methods.homotopy.parts.parametric.prices import prices_at

HALVINGS = 20  # of a step, to find where the feasible set vanishes


def regions_of(solver: LocalSolver, steps: Sequence[OptimumStep]) -> list[tuple[float, float]]:
    sweep, ordered = solver.problem.sweep, sorted(steps, key=lambda step: step.t)
    values = [step.value for step in steps if step.value < np.inf]
    jumps = [each.t for step in steps for each in step.changes if _breaks(solver, each, float(np.ptp(values)))]
    edges = [_edge(solver, *pair) for pair in pairwise(ordered) if np.isinf(pair[0].value) != np.isinf(pair[1].value)]
    regions: list[tuple[float, float]] = []
    for low, high in pairwise(sorted([sweep.low, *jumps, *edges, sweep.high])):
        # Feasibility changes at each edge, and nowhere else.
        is_feasible = (ordered[0].value < np.inf) == (sum(edge <= low for edge in edges) % 2 == 0)
        regions += [(low, high)] * (is_feasible and high - low > 1e-5 * sweep.width)
    return regions


def _breaks(solver: LocalSolver, change: Change, spread: float) -> bool:
    """Does the value change by more than its slopes on the two sides explain?"""
    kind, before, after, _ = change
    if kind != "jump":
        return False
    with solver.oracle.uncounted():  # at points that have been asked
        slopes = [abs(prices_at(solver, each).slope or 0.0) for each in (before, after)]
    explained = 3 * abs(after.t - before.t) * max(*slopes, spread / solver.problem.sweep.width)
    return abs(after.value - before.value) > explained + 1e-6 * (spread + solver.spread)


def _edge(solver: LocalSolver, one: OptimumStep, other: OptimumStep) -> float:
    first, second = sorted([one, other], key=lambda step: step.value)
    inside, outside = Optimum(first.x, first.t, first.value), second.t
    for _ in range(HALVINGS):
        middle = solver.descend(inside.x, (inside.t + outside) / 2)
        inside, outside = (middle, outside) if middle.value < np.inf else (inside, middle.t)
    return (inside.t + outside) / 2
