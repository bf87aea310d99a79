"""The check of a root: Newton's method, started there, must settle at once. A small residual shows nothing."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Evidence, Status
from solvers.common.wording import number, vector
from solvers.core.result import Result
from solvers.formula.intervals import enclose
from solvers.numerics.analytic import Analytic, complex_vector
from solvers.numerics.backtracking import backtrack
from solvers.numerics.linear_systems import least_squares, sizes_along
from solvers.numerics.projection import projection
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity
from solvers.problems.equations import SolvingStep
from solvers.problems.obstacles import Obstructed
from solvers.problems.overdetermined import Overdetermined
from solvers.problems.varied import VariedEquations
from solvers.verdicts.objection import Objection, overruled

NEWTON_STEPS = 60
ACCURATE = 1e-6  # the error of a root that is not worth going on for, on its own scale
WRONG = 1e-2  # and that of a point which cannot be called one


class System(NamedTuple):
    linearized: Callable[[Vector], tuple[Vector, Matrix]]  # the residual and its Jacobian
    rounding: Callable[[Vector], Vector]  # a bound on the residual's error
    short_lengths: Vector


def check_roots(result: Result, problem: Equations) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    if isinstance(result.steps[0], SolvingStep) and result.steps[0].fills_jumps:
        return _check_filled(result, problem)
    if isinstance(problem, VariedEquations):
        return _check_branches(result, problem)
    answer = problem.answer(result.steps, result.ending)
    listed = [*answer.get("roots", []), *([answer] if "x" in answer else [])]
    claimed = np.unique([*answer["solutions"], *(each["x"] + 1j * each.get("x_imag", 0) for each in listed)], axis=0)
    system = system_of(problem)
    objections = filter(
        None, (_check_complex(problem, z) if z.imag.any() else _check_root(result, system, z.real) for z in claimed)
    )
    return max(objections, key=lambda each: each.ending is not result.ending, default=None)


def _check_branches(result: Result, problem: VariedEquations) -> Objection | None:
    """The end of each branch, and its point of largest residual, must lie on the curve, on the scale of the diagram."""
    points = np.array([[*step.x, step.t] for step in result.steps])
    lengths = np.maximum(np.ptp(points, axis=0), 1e-3 * problem.scale.short_lengths)
    ends = {step.branch: k for k, step in enumerate(result.steps)}.values()
    for u in points[[int(np.argmax([step.value for step in result.steps])), *ends]]:
        residual, slopes = problem.residual(u), np.nan_to_num(abs(problem.jacobian(u)), posinf=1e300)
        sizes = np.maximum(slopes @ lengths, 1e-3 * np.array(problem.scale.functions))
        if not (abs(residual) <= max(WRONG / 10, math.sqrt(result.given_tolerance)) * sizes).all():
            place = f"{vector(u[:-1])} at {problem.sweep.name} = {number(u[-1])}"
            finding = f"{place} is no solution: there ‖F‖ = {number(math.hypot(*residual), 2)}."
            return Objection(
                replace(overruled(finding), instead="arclength" if result.method.name != "arclength" else None)
            )
    return None


def _check_filled(result: Result, problem: Equations) -> Objection | None:
    """On a jump F is not 0. But in a tiny box round each point, every equation's range must hold 0.

    At an obstacle it need only hold a force that pushes away from it.
    """
    if isinstance(problem, VariedEquations):
        points = np.array([[*step.x, step.t] for step in result.steps])
    elif "x" in (answer := problem.answer(result.steps, result.ending)):
        points = np.array([*answer["solutions"], answer["x"]])
    else:
        return None
    lengths = np.maximum(abs(points).max(axis=0), 1e-3 * problem.scale.short_lengths)
    reach = max(ACCURATE, math.sqrt(result.given_tolerance)) * lengths
    is_pushed = np.zeros((2, problem.size, len(points)), dtype=bool)  # may an obstacle make up for F < 0; for F > 0?
    if isinstance(problem, Obstructed):
        for each in problem.obstacles:
            depths = each.side * (points[:, each.node] - each.place - each.rate * points[:, problem.size :].sum(axis=1))
            for u in points[depths > reach[each.node]]:
                return Objection(overruled(f"{vector(u)} is inside an obstacle."))
            is_pushed[int(each.side * problem.sign < 0), each.node] |= depths >= -reach[each.node]
    for i, function in enumerate(problem.functions):
        F = enclose(function, points - reach, points + reach).value
        for u in points[((F.high < 0) & ~is_pushed[0, i]) | ((F.low > 0) & ~is_pushed[1, i])]:
            return Objection(overruled(f"{vector(u)} does not solve equation {i + 1}, even with its jumps filled in."))
    return None


def _check_complex(problem: Equations, z: NDArray[np.complex128]) -> Objection | None:
    """The same check, on the real and imaginary parts."""
    F, n = Analytic(problem), len(z)

    def linearized(u: Vector) -> tuple[Vector, Matrix]:
        values, J = F.values(u[:n] + 1j * u[n:]), F.jacobian(u[:n] + 1j * u[n:])
        return np.append(values.real, values.imag), np.block([[J.real, -J.imag], [J.imag, J.real]])

    system = System(
        linearized, lambda u: np.tile(F.rounding(u[:n] + 1j * u[n:]), 2), np.tile(problem.scale.short_lengths, 2)
    )
    if _is_rounding(system, u := np.append(z.real, z.imag)):
        return None
    path, has_settled = newton_path(system, u)
    way = abs(path[-1] - u)
    if (
        has_settled
        and (np.hypot(way[:n], way[n:]) <= WRONG * np.maximum(abs(z), 1e-4 * system.short_lengths[:n])).all()
    ):
        return None
    return Objection(overruled(f"{complex_vector(z)} is no root: Newton's method does not settle there."))


def _is_rounding(system: System, x: Vector) -> bool:
    residual, jacobian = system.linearized(x)
    noise = 4 * system.rounding(x) + 1e-15 * np.nan_to_num(abs(jacobian), posinf=0) @ abs(x)
    return bool((abs(residual) <= noise).all())


def _check_root(result: Result, system: System, x: Vector) -> Objection | None:
    if system.linearized(x)[0].any() and _is_rounding(system, x):  # Newton's steps from there would be noise
        return None
    path, has_settled = newton_path(system, x)
    error, evidence = _error(system, x, path[-1]), Evidence("Newton's steps from there", np.array(path))
    if not has_settled:
        finding = (
            f"at {vector(x)} the equations are small, but Newton's method does not settle there: it "
            + (f"moves on to {vector(path[-1])}" if len(path) > 1 else "finds no step")
            + ". There is no root nearby."
        )
        return Objection(overruled(finding, evidence))
    start = result.problem.start  # without a box, the way from it may show that the problem is narrower than it seems
    is_narrow = result.problem.box is None and x.shape == start.shape and abs(start).max() > 10
    if error <= ACCURATE * (min(1, max(1e-4, abs(x - start).max())) if is_narrow else 1):
        return None
    if error <= max(WRONG, math.sqrt(result.given_tolerance)):
        return None if result.given_tolerance else Objection(result.ending, error)
    distance = number(math.dist(x, path[-1]), 2)
    finding = f"{vector(x)} is no root. Newton's method goes on to {vector(path[-1])}, {distance} away."
    return Objection(overruled(finding, evidence), error)


def _error(system: System, x: Vector, root: Vector) -> float:
    """Relative for an entry that is small but not 0, and otherwise in short lengths."""
    errors, usual = abs(x - root), np.maximum(np.minimum(system.short_lengths, 1), 1e-6 * abs(root))
    sizes = np.where(abs(root) > 1e-2 * errors + 1e-12 * usual, np.minimum(abs(root), usual), usual)
    return float((errors / np.maximum(sizes, 1e-6 * abs(root))).max())


def newton_path(system: System, x: Vector) -> tuple[list[Vector], bool]:
    """Damped Newton's method, with each equation on its own scale; and whether it ended at a root."""
    path, first_size = [x], 0.0
    for _ in range(NEWTON_STEPS):
        residual, jacobian = system.linearized(x)
        jacobian = np.nan_to_num(jacobian, posinf=0, neginf=0) * system.short_lengths
        if not residual.any() or not np.isfinite(residual).all():
            # Far out, a function that only tends to 0 underflows.
            return path, not residual.any() and (bool(jacobian.any()) or _is_short(system, path[0], x, 1))
        rows = sizes_along(jacobian, 1)
        columns = sizes_along(jacobian / rows[:, None], 0)
        step = least_squares(jacobian / rows[:, None] / columns, -residual / rows) / columns
        is_explained = _size(residual + jacobian @ step, rows) <= _size(residual, rows) / 2
        first_size, step = first_size or abs(step).max(), step * system.short_lengths
        has_shrunk = abs(step / system.short_lengths).max() <= 1e-4 * first_size
        if is_explained and _is_short(system, x, x + step, 1e-9 if has_shrunk else 1e-14):
            return [*path, x + step], True
        there = _damped(system, x, step, _size(residual, rows), rows)
        if there is None:
            break
        path.append(x := there)
    has_crept = len(path) > NEWTON_STEPS and _is_short(system, path[-2], x, 1e-3 * ACCURATE**0.5)  # to a multiple root
    return path, bool(has_crept and _is_short(system, path[0], x, 1e3)) or _is_rounding(system, x)


def _damped(system: System, x: Vector, step: Vector, size: float, rows: Vector) -> Vector | None:
    def is_lower(trial: Vector) -> bool:
        return _size(system.linearized(trial)[0], rows) < 0.9 * size

    return backtrack(lambda t: x + t * step, is_lower, shortest=0.1).accepted


def _size(residual: Vector, rows: Vector) -> float:
    return float(np.hypot.reduce(residual / rows, initial=0))


def _is_short(system: System, x: Vector, y: Vector, fraction: float) -> bool:
    return bool((abs(x - y) <= fraction * np.minimum(system.short_lengths, 1) + 1e-15 * abs(x)).all())


def system_of(problem: Equations | Overdetermined) -> System:
    def rounding(x: Vector) -> Vector:
        bounds = [enclose(function, x[None], x[None]).value.width[0] for function in problem.functions]
        return np.nan_to_num(np.array(bounds), posinf=0)

    def linearized(x: Vector) -> tuple[Vector, Matrix]:
        residual, jacobian = problem.residual(x), problem.jacobian(x)
        if not isinstance(problem, Complementarity):
            return residual, jacobian
        if np.isnan(residual).any():  # F need have no value outside the bounds, which rounding can cross
            residual, jacobian = problem.residual(inside := problem.bounds.project(x)), problem.jacobian(inside)
        if problem.constraints:  # the projection must undo a step along −F
            unit = float(sizes_along(np.nan_to_num(jacobian, posinf=0, neginf=0), 1).max())
            held, slopes = projection(problem.bounds, problem.constraints, x - residual / unit)
            return x - held, np.eye(len(x)) - slopes @ (np.eye(len(x)) - jacobian / unit)
        # Each xᵢ is at a bound, or Fᵢ = 0: whichever is nearer, by the length of Newton's step.
        target = x - residual / sizes_along(np.nan_to_num(jacobian), 1)
        is_held = (held := problem.bounds.project(target)) != target
        return np.where(is_held, x - held, residual), np.where(is_held[:, None], np.eye(len(x)), jacobian)

    return System(linearized, rounding, problem.scale.short_lengths)
