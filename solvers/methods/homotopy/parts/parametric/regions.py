"""Regions of stability: the stretches of the range over which the feasible set is not empty, and moves continuously.

If the constraints are convex in x and the constant together, the set's graph is convex. With only one constant such a
set cannot jump, as the graph holds the segment from any of its points to any other. Otherwise jumps are searched for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solvers.common.records import Status
from solvers.common.wording import counted, number, vector
from solvers.formula.convexity import prove_convex
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.methods.homotopy.parts.parametric.changes import MARGIN, OptimumStep
from solvers.methods.homotopy.parts.parametric.optima import LocalSolver, Optimum
from solvers.methods.homotopy.parts.parametric.set_jumps import Survey, survey_of
from solvers.problems.varied import Crossed, Sweep

HALVINGS = 20  # of a step, to find where the feasible set vanishes


@dataclass(frozen=True)
class Surveyed(Crossed):
    survey: Survey


def with_regions(solver: LocalSolver, steps: Sequence[OptimumStep], status: Status, message: str) -> Crossed:
    """The ending, which tells of the feasible set if that moves."""
    sweep = solver.problem.sweep
    is_fixed = not any(sweep.name in each.names for each in solver.problem.formulas[1:])  # the first is f
    if is_fixed or all(step.value == np.inf for step in steps):
        return Crossed(status, message, _regions(solver, steps, []), "proved" if is_fixed else "sampled")
    if solver.oracle.counted(_has_convex_graph)(solver):
        message += f" As the constraints are convex, in {sweep.name} too, the feasible set cannot jump."
        return Crossed(status, message, _regions(solver, steps, []), "proved")
    survey = survey_of(solver, steps)
    regions = _regions(solver, steps, [each.t for each in survey.jumps])
    return Surveyed(status, f"{message} {_tell_of(survey, regions, sweep)}", regions, "sampled", survey)


def _has_convex_graph(solver: LocalSolver) -> bool:
    return all(
        function.affine() is not None or (not equality and prove_convex(function, solver.joint.box))
        for function, equality in solver.joint.constraints
    )


def _tell_of(survey: Survey, regions: list[tuple[float, float]], sweep: Sweep) -> str:
    def rounded(t: float) -> str:
        return number(round(t, 3 - math.floor(math.log10(sweep.width))) + 0.0)

    seen = f"as far as {len(survey.probes)} probes can see"
    if not survey.jumps:
        return f"The feasible set has no jump, {seen}."
    (t, witness, way), *others = survey.jumps
    again = f" It jumps again at {', '.join(rounded(each.t) for each in others[:4])}{', …' * (len(others) > 4)}."
    return (
        f"The feasible set jumps at {sweep.name} = {rounded(t)}: it holds {vector(tidy(witness), 3)}, but just "
        f"{'above' if way > 0 else 'below'} that value nothing near it.{again * bool(others)} That leaves "
        f"{counted(len(regions), 'region')} of stability, {seen}."
    )


def _regions(solver: LocalSolver, steps: Sequence[OptimumStep], jumps: list[float]) -> list[tuple[float, float]]:
    sweep, ordered = solver.problem.sweep, sorted(steps, key=lambda step: step.t)
    edges = [_edge(solver, *pair) for pair in pairwise(ordered) if (pair[0].value < np.inf) != (pair[1].value < np.inf)]
    regions: list[tuple[float, float]] = []
    for low, high in pairwise(sorted([sweep.low, *jumps, *edges, sweep.high])):
        # Feasibility changes at each edge, and nowhere else.
        is_feasible = (ordered[0].value < np.inf) == (sum(edge <= low for edge in edges) % 2 == 0)
        regions += [(low, high)] * (is_feasible and high - low > MARGIN * sweep.width)
    return regions


def _edge(solver: LocalSolver, one: OptimumStep, other: OptimumStep) -> float:
    first, second = sorted([one, other], key=lambda step: step.value)
    inside, outside = Optimum(first.x, first.t, first.value), second.t
    for _ in range(HALVINGS):
        middle = solver.descend(inside.x, (inside.t + outside) / 2)
        inside, outside = (middle, outside) if middle.value < np.inf else (inside, middle.t)
    return (inside.t + outside) / 2
