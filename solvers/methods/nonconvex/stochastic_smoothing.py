"""Stochastic smoothing: one random point a face gives a gradient of f_ε that is right on average.

The lengths λ ∝ k^−¾ have Σλ = ∞ and Σλ² < ∞. The cube shrinks as k^−½, more slowly than they do.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.steps import DescentStep, against
from solvers.numerics.hull import Hull
from solvers.numerics.line_search import Move
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization


@supervised()
def stochastic_smoothing(task: Task[Optimization], radius: float | None, step: float | None) -> Steps["NoisyStep"]:
    terrain, oracle, size = Terrain.of(task), task.oracle, task.problem.size
    first_radius, first_length = radius or terrain.reach / 4, step or terrain.reach / 3
    x, value, squares, axes = terrain.start, oracle.value(terrain.start), 0.0, np.eye(size)
    for k in count(1):
        radius = first_radius / math.sqrt(k)
        across = task.random.uniform(-1, 1, (size, size)) * (1 - axes)
        probes = terrain.project(x + radius * np.vstack([across + axes, across - axes]))
        upper, lower = np.reshape([oracle.value(probe) for probe in probes], (2, size))
        estimate = (upper - lower) / (2 * radius)

        # Measuring λ against the typical slope so far makes the path the same whatever the scale of f.
        squares += float(estimate @ estimate)
        factor = first_length / k**0.75 / (math.sqrt(squares / k) or 1)
        landing = terrain.project(x - factor * estimate)
        move = Move(factor, landing, oracle.value(landing))
        yield NoisyStep(
            x=x, value=value, hull=Hull(estimate[None], np.ones(1), estimate), move=move, radius=radius, probes=probes
        )
        x, value = move.landing, move.value
    raise AssertionError("only the budget ends it")


@dataclass(frozen=True, kw_only=True)
class NoisyStep(DescentStep):
    def narrate(self, say: Voice) -> list[Phase]:
        assert self.hull is not None and self.move is not None and self.radius is not None
        cube = f"the cube of half-width ε = {number(self.radius, 3)}"
        step = f"The step {against(say, 'λw')}, with λ = {number(self.move.length, 3)},"
        worse = f", which is {say['uphill']}" if self.move.value > self.height else ""
        return [
            Phase("ask", f"{self.standing(say)}. It asks for f at one random point on each face of {cube}."),
            Phase("nearest", f"Opposite faces give w = {say.slope(self.hull.nearest)}, which is ∇f_ε on average."),
            Phase("move", f"{step} leads to {vector(self.move.landing)}{worse}."),
        ]
