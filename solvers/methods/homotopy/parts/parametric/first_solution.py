"""Where a bifurcation diagram begins: a solution at the constant's first value, and the units of its branches."""

from itertools import islice

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Halt, Status, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.continuation.curve import Curve
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.line_search import armijo
from solvers.problems.varied import VariedEquations


def first_solution(task: Task[VariedEquations]) -> Vector:
    """By damped Newton from the start; and if that fails, along the Newton homotopy's path, either way."""
    oracle, c, sweep = task.oracle, task.problem.start, task.problem.sweep

    def f(x: Vector) -> Vector:
        return oracle.residual(np.append(x, sweep.begin))

    def slopes(x: Vector) -> Matrix:
        return oracle.jacobian(np.append(x, sweep.begin))[:, :-1]

    x, at_start = c, f(c)
    if not np.isfinite(residual := at_start).all():
        raise Halt(no_value_at(c, f"F, with {sweep.name} = {number(sweep.begin)},"))
    for count in range(200):
        if count == 8:  # no step has been yielded yet, but this search must not outlast the run's time
            oracle.enforce_deadline()
        step = solve_or_none(slopes(x), -residual) if residual.any() else np.zeros(len(x))
        if step is not None and norm(step) <= 1e-13 * norm(x) + 1e-25 * norm(c):
            return np.append(np.where(abs(x) > 1e-20 * norm(c), x + step, 0.0), sweep.begin)
        if step is None or not (move := armijo(f, x, residual, step)).size:
            if step is not None and norm(step) <= 1e-7 * max(norm(x), norm(c)):  # all that rounding allows
                return np.append(x, sweep.begin)
            break
        x, residual = move.x, move.residual

    oracle.enforce_deadline()
    units = np.append(np.full(len(c), max(1.0, norm(c))), 1.0)
    path = Curve(
        lambda u: f(u[:-1]) - (1 - u[-1]) * at_start, lambda u: np.column_stack([slopes(u[:-1]), at_start]), units
    )
    limits = Box(-1e6 * units, np.append(1e6 * units[:-1], 1.0))
    start = path.first_point(np.append(c, 0.0))
    for way in (start, start.reversed()) if start else ():
        for segment in islice(Tracker(path, way, 0.5, limits, first=0.1), 300):
            if segment.end.t == 1 and norm(f(segment.end.x)) <= task.tolerance:
                return np.append(segment.end.x, sweep.begin)
    message = (
        f"No solution was found near the start {vector(c)} with {sweep.name} = {number(sweep.begin)}. Move the start, "
        f"or begin at a value of {sweep.name} at which there is one."
    )
    raise Halt(Trouble(Status.STALLED, message, c))


def natural_units(x: Vector, jacobian: Matrix, width: float) -> Vector:
    """How far each unknown is likely to move over the range: as its first rate says, but not far from its own size."""
    rates = solve_or_none(jacobian[:, :-1], jacobian[:, -1])
    travel = np.zeros(len(x)) if rates is None else abs(rates) * width
    sizes = np.where(abs(x) > 1e-9 * np.where(travel > 0, travel, 1.0), abs(x), 0.0)
    units = np.where(sizes > 0, np.clip(travel, sizes / 4, np.maximum(4 * sizes, 1.0)), travel)
    return np.where(units > 1e-30, units, units.max() if units.max() > 1e-30 else 1.0)
