"""The first point of a path on a graph whose jumps are filled in."""

from contextlib import suppress

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Halt, Status, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.laws.cells import Cell
from solvers.methods.homotopy.parts.laws.switches import Switched
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.parametric.diagram import first_solution, natural_units
from solvers.problems.varied import VariedEquations

OTHER_LOADS = (0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875, 1.0, 0.0)  # as fractions of the range


def first_filled_solution(task: Task[VariedEquations], switched: Switched) -> tuple[Cell, Vector]:
    """A law that is flat beyond its jumps bears only some loads. So if the first has no solution, others are tried."""
    problem, oracle, sweep = task.problem, task.oracle, task.problem.sweep
    box = problem.box or Box(np.full(problem.size, -np.inf), np.full(problem.size, np.inf))
    region = Box(np.append(box.low, sweep.low), np.append(box.high, sweep.high))

    def solution_near(u: Vector) -> tuple[Cell, Vector] | None:
        units = box.widths if problem.box else _units(task, switched, u)
        found = Cell.at(switched, oracle, region, np.append(units, sweep.width), u).solution_near(u)
        x = found[1][: problem.size] if found else problem.start
        return found if norm(x - box.project(x)) <= 1e-12 * max(1.0, norm(x)) else None

    found = solution_near(np.append(problem.start, sweep.begin))
    with suppress(Halt):
        found = found or solution_near(first_solution(task))
    oracle.check_clock()
    if found:
        return found
    where = f"{vector(problem.start)} with {sweep.name} = {number(sweep.begin)}{', in the box' * bool(problem.box)}"
    for t in (sweep.low + fraction * sweep.width for fraction in OTHER_LOADS):
        if t != sweep.begin and (found := solution_near(np.append(problem.start, t))):
            task.notices.append(
                f"No solution was found near the start {where}, so the path begins at {sweep.name} = {number(t)}."
            )
            return found
    message = f"No solution was found near the start {where}, nor at other values across the range. Move it."
    raise Halt(Trouble(Status.STALLED, message, problem.start))


def _units(task: Task[VariedEquations], switched: Switched, u: Vector) -> Vector:
    """How far each unknown is likely to move. An obstacle that moves takes its node along."""
    width = task.problem.sweep.width
    units = natural_units(u[:-1], task.oracle.jacobian(u), width)
    if travel := width * max((abs(each.rate) for each in switched.obstacles), default=0):
        return np.full(len(units), travel)
    return np.maximum(units, units.max() * (1 if task.problem.vectors else 0.01))
