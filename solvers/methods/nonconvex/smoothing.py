"""Adaptive smoothing: descend on f_ε, the mean of f over a cube, which has no kinks; then shrink the cube.

With constraints, ψ = max cⱼ is smoothed too. Two departures from Mayne and Polak keep the test from passing at points
that are not stationary: ∇ψ_ε counts only where the cube reaches the boundary, and it is made at least as long as ∇f_ε.
The first trial of each Armijo search is Barzilai and Borwein's length, as f_ε is ill-conditioned near a kink.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Task
from solvers.formula import Function
from solvers.methods.nonconvex.parts.quadrature import Rule, Values, is_finest, rule
from solvers.methods.nonconvex.parts.smoothing_step import SmoothingStep
from solvers.methods.nonconvex.parts.steps import lost_in_rounding, stationary
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import Move, armijo, doubled, ray
from solvers.numerics.penalty import not_feasible, supervised
from solvers.numerics.terrain import ROUNDING, Terrain
from solvers.problems import Optimization

SHRINK = 0.5
DEMAND = 0.01  # the share of the promised fall that an Armijo step must deliver


@supervised(keeps_inequalities=True)
def smoothing(task: Task[Optimization], radius: float | None) -> Steps[SmoothingStep]:
    problem, terrain, tolerance = task.problem, Terrain.of(task), task.tolerance
    f = partial(largest_values, task, [problem.objective])
    psi = partial(largest_values, task, [each.function for each in problem.constraints], is_counted=False)
    x, radius, finest = terrain.start, radius or terrain.reach / 4, terrain.finest(tolerance)
    gamma, share, level, last = math.nan, 0.1, 0, None  # δ is `share` of the gain ε·γ
    while True:
        nodes = rule(problem.size, level)
        step = _look(terrain, f, psi if problem.constraints else None, nodes, x, radius)
        if step.hull is None:
            yield step
            if radius <= finest:
                message = f"f or a constraint lacks a finite value within {number(radius, 2)} of {vector(x)}."
                return Trouble(Status.UNDEFINED, f"{message} Add a box that keeps to where they have one.", x)
            radius *= SHRINK
            continue

        if math.isnan(gamma):
            gamma = max(0.2 * float(np.linalg.norm(step.hull.points[0])), tolerance)
        distance, is_at_boundary = step.hull.distance, len(step.hull.points) > 1
        step = replace(step, threshold=max(gamma, math.sqrt(gamma)) if is_at_boundary else gamma)
        if distance > step.threshold:
            guess = _first_trial(last, step) or radius
            step = replace(step, move=_armijo_step(terrain, f, psi, step, guess, is_finest(problem.size, level)))
            step = replace(step, refines=step.gain < share * radius * gamma and not is_finest(problem.size, level))
        yield step

        if step.refines:
            level, share = level + 1, share / 4
        if step.move:
            x, last = step.move.landing, step
        elif not step.refines:
            if radius <= finest and gamma <= tolerance and (ending := _ending(task, step, finest)):
                return ending
            floor = 0 if gamma <= tolerance else min(finest, radius)
            radius, gamma, last = max(SHRINK * radius, floor), max(SHRINK * gamma, tolerance), None


def largest_values(
    task: Task[Optimization], functions: list[Function], rows: Matrix, is_counted: bool = True
) -> Vector:
    """Beyond the box, a function is given its value at the nearest point inside."""
    task.oracle.check_budget()
    task.oracle.calls["value"] += len(rows) * is_counted
    inside = task.problem.box.project(rows) if task.problem.box else rows
    return np.max([function.values(*inside.T) for function in functions], axis=0)


def _look(terrain: Terrain, f: Values, psi: Values | None, nodes: Rule, x: Vector, radius: float) -> SmoothingStep:
    mean, gradients = nodes.mean(f, x, radius), [nodes.gradient(f, x, radius)]
    excess = None if psi is None else nodes.mean(psi, x, radius)
    if psi is not None and excess is not None:
        normal = nodes.gradient(psi, x, radius)
        stretched = normal * max(1.0, np.linalg.norm(gradients[0]) / (np.linalg.norm(normal) or math.inf))
        if not excess <= 0:
            gradients = [stretched]
        elif excess > -radius * abs(normal).sum():
            gradients.append(stretched)
    is_defined = np.isfinite([mean, excess or 0]).all() and np.isfinite(gradients).all()
    hull = least_norm(np.array(gradients), terrain.walls(x)) if is_defined else None
    return SmoothingStep(x=x, value=terrain.value(x), hull=hull, radius=radius, nodes=nodes, mean=mean, excess=excess)


def _first_trial(last: SmoothingStep | None, step: SmoothingStep) -> float | None:
    if last is None or last.hull is None or step.hull is None:
        return None
    moved, turned = step.x - last.x, step.hull.nearest - last.hull.nearest
    return float(moved @ moved / (moved @ turned)) * step.hull.distance if moved @ turned > 0 else None


def _armijo_step(
    terrain: Terrain, f: Values, psi: Values, step: SmoothingStep, guess: float, by_slopes: bool
) -> Move | None:
    """On ψ_ε while that is above 0; else on f_ε, keeping ψ_ε at most 0.

    The gradient's quadrature is the more accurate, as the faces lack a dimension. So once the rule can grow no more,
    a short step's gain is measured `by_slopes`, with the trapezoid rule.
    """
    assert step.hull is not None and step.radius is not None
    x, nodes, radius, slope = step.x, step.nodes, step.radius, step.hull.points[0]

    def merit(y: Vector) -> float:
        excess = -math.inf if step.excess is None else nodes.mean(psi, y, radius)
        if not math.isfinite(terrain.value(y)) or math.isnan(excess):
            return math.inf
        if step.is_outside:
            return max(excess, -0.1 * step.searched)  # just inside is far enough
        if excess > 0:
            return math.inf
        if by_slopes and np.linalg.norm(y - x) <= 2 * radius:
            return step.mean + float((slope + nodes.gradient(f, y, radius)) @ (y - x)) / 2
        return nodes.mean(f, y, radius)

    along = ray(replace(terrain, value=merit), x, step.hull.descent)
    rate = 0 if step.is_outside else DEMAND * step.hull.distance
    move = armijo(along, step.searched, rate, min(guess, 1e3 * radius), 1e-6 * radius)
    return doubled(along, move) if move and move.length in (radius, 1e3 * radius) else move


def _ending(task: Task[Optimization], step: SmoothingStep, finest: float) -> Ending | None:
    """For a stage that has ended with ε and γ within the tolerance. None if a smaller cube may reach feasibility."""
    assert step.hull is not None and step.radius is not None
    if step.is_outside or not task.problem.is_feasible(step.x):
        violation = max(each.violation(step.x) for each in task.problem.constraints)
        if step.radius > 1e-4 * finest:
            return None
        if not task.problem.is_feasible(step.x):
            return not_feasible(step.x, violation)
        return Ending(Status.STALLED, "The constraints leave no room for a cube.", instead="gradient-sampling")
    noise = ROUNDING * abs(step.mean) / step.radius
    if noise > task.tolerance:
        return lost_in_rounding(max(noise, step.hull.distance))
    points = counted(len(step.nodes.face), "point")
    if step.hull.distance > step.threshold:
        return Ending(
            Status.STALLED,
            f"Even with {points} a face, the quadrature is too coarse to find a step while ‖w‖ = "
            f"{number(step.hull.distance, 2)}. Loosen the tolerance.",
            instead="discrete-gradient",
        )
    evidence = f"With ε = {number(step.radius, 2)} and {points} a face, ‖w‖ is within {number(step.threshold, 2)}"
    return stationary(task.problem.voice, evidence)
