"""The checks of a network's last state, of an estimate of J, and of a plan that sampling found."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Untested
from solvers.common.wording import number, numbers_apart
from solvers.core.result import Result
from solvers.problems.afield.decisions import Decisions
from solvers.problems.afield.grid import Grid
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.schedule import Schedule
from solvers.verdicts.objection import Objection, overruled


def check_network(result: Result, problem: Hopfield) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    last = result.steps[-1]
    problem = last.problem  # with the penalty that the run came to
    noise = 1e-9 * (problem.strength + problem.offset)
    for step in (problem.best_of(result.steps) or last, last):
        if fault := problem.fault(corner := problem.rounded(step.x)):
            return Objection(overruled(f"{fault}."))
        if abs((cost := problem.cost_from(energy := problem.energy(corner))) - step.value) > noise * problem.size:
            return Objection(overruled("its energy stands for {}, not {}.".format(*numbers_apart(cost, step.value))))
    for neuron, name in enumerate(problem.variables):
        if (gain := energy - problem.energy(problem.flipped(corner, neuron))) > noise:
            return Objection(overruled(f"flipping “{name}” lowers the energy by {number(gain)}."))
    return None


def check_grid(result: Result, problem: Grid) -> Objection | None:
    """Against the exact J, in every cell."""
    if result.ending.status is not Status.CONVERGED:
        return None
    last = result.steps[-1]
    errors = abs(last.x - (aim := last.aim(problem)))
    allowed = max(result.tolerance, 1e-9 * abs(aim).max())
    if isinstance(result.ending, Untested):
        if errors.max() <= allowed:
            return None
        finding = f"{problem.variables[errors.argmax()]} is still off by {number(errors.max(), 3)}."
        if not last.is_of_random_walk and last.value <= problem.overall(aim) + allowed:
            finding += f" Even so, the arrows are optimal{' from the start' * (problem.origin is not None)}."
        elif result.settings["architecture"] != "table":
            finding += " The architecture may be unable to express J."
        else:
            finding += " Allow more walks."
        return Objection(Ending(Status.BUDGET, finding))
    if errors.max() > 10 * allowed:
        finding = f"{problem.variables[errors.argmax()]} is off by {number(errors.max(), 3)}."
        return Objection(overruled(finding), float(errors.max()))
    return None


def check_search(result: Result, problem: Decisions) -> Objection | None:
    """It is local, so it cannot show that the plan is the best."""
    if result.ending.status is not Status.CONVERGED:
        return None
    best = result.steps[-1].best
    if isinstance(problem, Schedule) and (fault := fault_in(problem, best.x, best.value)):
        return Objection(overruled(f"{fault}."))
    nearby = min(problem.evaluate(each)[1] for each in (best.plan, *problem.neighbours(best.plan)))
    if nearby < best.value - max(result.given_tolerance, 1e-9 * problem.typical_value):
        gain = "one small change lowers the {} from {} to {}.".format(
            problem.MEASURE, *numbers_apart(best.value, nearby)
        )
        return Objection(overruled(f"{gain} Take more samples."))
    return None


def fault_in(problem: Schedule, starts: Vector, finish: float) -> str:
    ends, noise = starts + [job.duration for job in problem.jobs], 1e-11 * finish
    if starts.min() < 0 or abs(ends.max() - finish) > noise:
        return f"the schedule runs from {number(starts.min())} to {number(ends.max())}"
    for name, job, start in zip(problem.variables, problem.jobs, starts + noise, strict=True):
        if any(ends[k] > start for k in job.after):
            return f"{name} starts too early"
        active = [problem.jobs[k] for k in np.flatnonzero((starts <= start) & (start < ends))]
        for resource, capacity in problem.capacities.items():
            if sum(each.uses.get(resource, 0) for each in active) > capacity * (1 + 1e-9):
                return f"there is too little of {resource} when {name} starts"
    return ""
