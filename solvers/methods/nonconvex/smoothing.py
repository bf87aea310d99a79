"""Adaptive smoothing: descend on f_ε, the mean of f over a cube, which has no kinks; then shrink the cube.

With constraints, ψ = max cⱼ is smoothed too, and its gradient joins that of f_ε near the boundary.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Status, Steps, Trouble
from solvers.common.wording import counted, number, vector
from solvers.core.method import Explanation, Line, Method
from solvers.methods.nonconvex.parts.declarations import (
    MAYNE_POLAK,
    first_radius,
    inequalities_only,
)
from solvers.methods.nonconvex.parts.endings import lost_in_rounding, not_feasible, stationary
from solvers.methods.nonconvex.parts.exact_penalty import with_exact_penalty
from solvers.methods.nonconvex.parts.quadrature import Rule, Values, f_and_psi, rule
from solvers.methods.nonconvex.parts.smoothing_step import SmoothingStep
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import Move, armijo, doubled, ray
from solvers.problems import Optimization

ARMIJO = 0.5  # the fraction of the predicted fall that a step must deliver
DEPARTURES = (
    "Unlike the paper: the first trial step is Barzilai and Borwein's. The quadrature stops at 4,096 points; short "
    "steps are then kept, and judged by slopes. A stage needs ψ_ε ≤ 0 and not ψ_ε ≤ γ, so that the answer is feasible. "
    "∇ψ_ε counts only near the boundary, and is made at least as long as ∇f_ε, or else the test could pass at points "
    "that are not stationary."
)


@with_exact_penalty(keeps_inequalities=True)
def smoothing(task: Subproblem, radius: float | None) -> Steps[SmoothingStep]:
    f, tolerance, nodes = task.f, task.tolerance, rule(task.problem.size, 0)
    x, epsilon, gamma, delta, before = f.start, radius or f.length / 4, 0.0, 0.1, None  # δ is in units of ε·γ
    while True:
        f_eps, psi_eps = (Smoothed(each, epsilon, nodes) for each in f_and_psi(task))
        mean, excess = f_eps.value(x), psi_eps.value(x) if task.problem.constraints else -math.inf
        gradients = _with_constraint(gradient := f_eps.gradient(x), psi_eps, excess, x)
        hull = least_norm(gradients, f.normals(x)) if np.isfinite(mean + gradients).all() else None  # w
        step = SmoothingStep(x=x, value=f.value(x), hull=hull, radius=epsilon, nodes=nodes, mean=mean, excess=excess)
        is_last = epsilon <= task.last_radius and (gamma <= tolerance or not hull)
        if hull:
            gamma = gamma or max(0.2 * math.hypot(*gradients[0]), tolerance)
            step = replace(step, threshold=_threshold(gamma, gradients))
            if hull.distance > step.threshold:
                move = _armijo_step(f, f_eps, psi_eps, step, before)  # along −w
                refines = not nodes.is_finest and (not move or step.searched - move.value < delta * epsilon * gamma)
                step = replace(step, move=None if refines else move, refines=refines)
            elif not nodes.is_finest:  # a coarse rule can pass the test by its own error
                error = math.dist(gradient, f_eps._replace(nodes=nodes.finer).gradient(x))
                step = replace(step, refines=is_last or not error <= gamma / 2)
        yield step

        if step.refines:
            nodes, delta = nodes.finer, delta / 4
        elif step.move:
            x, before = step.move.landing, step
        elif (is_last or step.rounding > gamma > 0) and (ending := _ending(task, step, f_eps)):
            return ending
        else:
            epsilon = max(epsilon / 2, min(task.last_radius, epsilon)) if hull and gamma > tolerance else epsilon / 2
            gamma, before = (max(gamma / 2, tolerance), None) if hull else (gamma, before)


class Smoothed(NamedTuple):
    """The mean of a function over the cube of half-width ε, by quadrature."""

    f: Values
    epsilon: float
    nodes: Rule

    def value(self, x: Vector) -> float:
        return float(self.f(x + self.epsilon * self.nodes.inside).mean())

    def gradient(self, x: Vector) -> Vector:
        """Each partial derivative is the mean over the upper face, less that over the lower, over 2ε."""
        faces = (self.f(x + self.epsilon * self.nodes.on_faces(i)).reshape(2, -1) for i in range(len(x)))
        return np.array([(upper - lower).mean() / (2 * self.epsilon) for upper, lower in faces])


SMOOTHING = Method(
    name="smoothing",
    title="Adaptive smoothing",
    solve=smoothing,
    takes=Optimization,
    needs=(inequalities_only,),
    options=(first_radius("half-width ε", "Half the side of the cube over which f is averaged."),),
    tolerance=1e-3,
    tolerance_on="slope",
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "f_ε ← the mean of f on the cube", 1),
        Line("nearest", "w ← ∇f_ε, from opposite faces", 1),
        Line("shrink", "if ‖w‖ ≤ γ: halve ε and γ", 1),
        Line("move", "else: Armijo step along −w", 1),
        Line("refine", "if it gains < δ: stay, and refine", 2),
        Line("stop", "until ε and γ are tiny"),
    ),
    explanation=Explanation(
        idea="The mean $f_\\varepsilon$ of $f$ over a cube has no kinks, and its gradient needs only values: the mean "
        "over one face less that over the opposite face, divided by $2\\varepsilon$. Descend on it, then shrink the "
        "cube. With constraints, $\\psi = \\max c_j$ is smoothed too, and near the boundary $w$ is the point between "
        "$\\nabla f_\\varepsilon$ and $\\nabla \\psi_\\varepsilon$ that is nearest to 0.",
        guarantee="$\\nabla f_\\varepsilon$ is a mean of gradients from within the cube. So if $f$ is locally "
        "Lipschitz and the quadrature grows without end, limit points are Clarke stationary.",
        failure="The integrals cost many values, and more with each unknown. As $\\varepsilon$ shrinks, "
        "$f_\\varepsilon$ bends ever more sharply at a kink, and descent slows.",
        reference=f"{MAYNE_POLAK} {DEPARTURES}",
    ),
)


def _with_constraint(gradient: Vector, psi_eps: Smoothed, excess: float, x: Vector) -> Matrix:
    """∇f_ε; outside, ∇ψ_ε; and both where the cube reaches the boundary. ∇ψ_ε is made at least as long as ∇f_ε."""
    if excess == -math.inf:
        return gradient[None]
    normal = psi_eps.gradient(x) + 0 * excess  # not finite if the mean is not
    stretched = normal * max(1.0, np.linalg.norm(gradient) / (np.linalg.norm(normal) or math.inf))
    is_near = excess > -psi_eps.epsilon * abs(normal).sum()
    return np.array([stretched] if not excess <= 0 else [gradient, stretched] if is_near else [gradient])


def _threshold(gamma: float, gradients: Matrix) -> float:
    """γ; at the boundary √γ, or less in proportion if f is less steep than 1."""
    return gamma if len(gradients) == 1 else max(gamma, math.sqrt(gamma * min(1, math.hypot(*gradients[0]))))


def _armijo_step(
    f: BoxProblem, f_eps: Smoothed, psi_eps: Smoothed, step: SmoothingStep, before: SmoothingStep | None
) -> Move | None:
    """On ψ_ε while that is above 0; else on f_ε, keeping ψ_ε at most 0."""
    assert step.hull is not None
    x, epsilon, slope, first = step.x, f_eps.epsilon, step.hull.points[0], f_eps.epsilon
    if before and before.hull:  # f_ε is ill-conditioned near a kink, so try Barzilai and Borwein's step size first
        s, y = x - before.x, step.hull.nearest - before.hull.nearest
        first = 0.99 * float(s @ s / (s @ y)) * step.hull.distance if s @ y > 0 else epsilon  # 1 would gain just ½

    def change(z: Vector) -> float:
        excess = psi_eps.value(z) if step.excess > -math.inf else -math.inf
        if not math.isfinite(f.value(z)) or math.isnan(excess) or (excess > 0 and not step.is_outside):
            return math.inf
        if step.is_outside:
            return max(excess, -0.1 * step.excess) - step.excess  # just inside is far enough
        if f_eps.nodes.is_finest and np.linalg.norm(z - x) <= 2 * epsilon:
            # The faces lack a dimension, so their quadrature is the more accurate: use the trapezoid rule on slopes.
            return float((slope + f_eps.gradient(z)) @ (z - x)) / 2
        return f_eps.value(z) - step.mean

    along = ray(replace(f, value=change), x, step.hull.descent)
    rate = 0 if step.is_outside else ARMIJO * step.hull.distance
    move = armijo(along, 0, rate, min(first, 1e3 * epsilon), max(1e-12 * epsilon, f.resolution(x)))
    move = doubled(along, move) if move and move.length in (epsilon, 1e3 * epsilon) else move
    move = move and move._replace(value=step.searched + move.value)
    is_in_vain = move and step.is_outside and move.value > 0.99 * step.excess > 2 * psi_eps.f(x[None])[0]
    return None if is_in_vain else move  # the cube is too large for the constraints


def _ending(task: Subproblem, step: SmoothingStep, f_eps: Smoothed) -> Ending | None:
    """For a stage that has ended with ε and γ within the tolerance. None if a smaller cube may reach feasibility."""
    assert step.radius is not None
    if step.hull is None:
        message = f"f or a constraint lacks a finite value within {number(step.radius, 2)} of {vector(step.x)}."
        return Trouble(Status.UNDEFINED, f"{message} Add a box that keeps to where they have one.", step.x)
    with task.oracle.uncounted():
        violations = task.problem.violations(step.x)
        coarser = f_eps._replace(nodes=rule(len(step.x), step.nodes.level - 1))
        error = math.dist(f_eps.gradient(step.x), coarser.gradient(step.x))
    is_feasible = (violations <= task.allowances).all()
    if step.is_outside or not is_feasible:
        if step.radius > 1e-4 * task.last_radius:
            return None
        if not is_feasible:
            return not_feasible(step.x, violations.max())
        return Ending(Status.STALLED, "The constraints leave no room for a cube.", instead="gradient-sampling")
    if step.rounding > task.tolerance:
        return lost_in_rounding(max(step.rounding, step.hull.distance))
    points = counted(len(step.nodes.face), "point")
    if step.hull.distance > step.threshold:
        return Ending(
            Status.STALLED,
            f"Even with {points} a face, the quadrature is too coarse to find a step while ‖w‖ = "
            f"{number(step.hull.distance, 2)}. Loosen the tolerance.",
            instead="discrete-gradient",
        )
    evidence = f"With ε = {number(step.radius, 2)} and {points} a face, ‖w‖ is within {number(step.threshold, 2)}"
    if error > step.threshold:
        evidence += f", though the quadrature's own error is about {number(error, 1)}"
    return stationary(task, evidence)
