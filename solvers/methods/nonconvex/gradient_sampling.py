"""Gradient sampling: gradients at random points of a small ball reveal every kink that passes through it."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.steps import DescentStep, lost_in_rounding, stationary
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import armijo, doubled, ray
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization

SHRINK = 0.25
DEMAND = 0.1  # the share of the promised fall that a step must deliver
MOST_MISSES = 8  # samples in a row that lead nowhere, before the ball shrinks


@supervised()
def gradient_sampling(task: Task[Optimization], radius: float | None, samples: int | None) -> Steps["SamplingStep"]:
    terrain, tolerance, size = Terrain.of(task), task.tolerance, task.problem.size
    x, value = terrain.start, terrain.value(terrain.start)
    radius, finest = radius or terrain.reach / 4, terrain.finest(tolerance)
    count, threshold, misses = max(samples or 2 * size + 2, size + 1), None, 0
    while True:
        probes = terrain.project(x + radius * _in_unit_ball(task.random, count, size))
        hull = least_norm(_gradients(task, x, probes), terrain.walls(x, radius))
        threshold = threshold or max(0.05 * float(np.linalg.norm(hull.points, axis=1).min()), tolerance)
        move = None
        if hull.distance > threshold:
            along = ray(terrain, x, hull.descent)
            move = armijo(along, value, DEMAND * hull.distance, radius, radius / 64)
            move = move and doubled(along, move)
            misses = 0 if move else misses + 1
        shrinks = hull.distance <= threshold or misses == MOST_MISSES
        yield SamplingStep(
            x=x, value=value, hull=hull, move=move, radius=radius, probes=probes, threshold=threshold, shrinks=shrinks
        )

        if move:
            x, value = move.landing, move.value
        elif radius <= finest and hull.distance <= tolerance:
            evidence = f"Gradients within {number(radius, 2)} of x have a hull within {number(tolerance, 2)} of 0"
            return stationary(task.problem.voice, evidence)
        elif radius <= finest and misses == MOST_MISSES:
            return lost_in_rounding(hull.distance)
        elif shrinks:
            radius, threshold, misses = max(SHRINK * radius, min(finest, radius)), max(SHRINK * threshold, tolerance), 0


def _in_unit_ball(random: np.random.Generator, count: int, size: int) -> Matrix:
    directions = random.normal(size=(count, size))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True) * random.random((count, 1)) ** (1 / size)


def _gradients(task: Task[Optimization], x: Vector, probes: Matrix) -> Matrix:
    """At x and at the probes, wherever there is one."""
    rows = []
    for point in (x, *probes):
        task.oracle.charge("gradient")
        rows.append(task.problem.objective.subgradient(point))
    return np.array([row for row in rows if np.isfinite(row).all()] or [task.oracle.subgradient(x)])


@dataclass(frozen=True, kw_only=True)
class SamplingStep(DescentStep):
    threshold: float  # ν
    shrinks: bool

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None and self.radius is not None
        gathered = f"{counted(len(self.hull.points), 'gradient')} from within ε = {number(self.radius, 3)} of x"
        phases = [
            Phase("ask", f"{self.standing(say)}. It takes {gathered}."),
            Phase("nearest", f"{self.nearest(say)}."),
        ]
        if self.move:
            return [*phases, self.moving(say, "A search")]
        if self.hull.distance <= self.threshold:
            return [*phases, Phase("shrink", f"‖w‖ is within ν = {number(self.threshold, 2)}, so this stage ends.")]
        outcome = f"After {MOST_MISSES} such misses, this stage ends" if self.shrinks else "It samples again"
        missed = f"No step gains enough: the sample has missed a kink or a bend. {outcome}."
        return [*phases, Phase("shrink" if self.shrinks else "move", missed)]
