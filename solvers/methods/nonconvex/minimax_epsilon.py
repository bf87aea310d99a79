"""ε-steepest descent for f = max φᵢ: the pieces within ε of the top count too, so a kink is seen before it is met."""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.minimax_step import MinimaxStep, left_out
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.steps import lost_in_rounding, stationary
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization


@supervised()
def minimax_epsilon(task: Task[Optimization], epsilon: float | None) -> Steps[MinimaxStep]:
    terrain, pieces, tolerance = Terrain.of(task), Pieces(task.problem.objective, task.oracle), task.tolerance
    x, value, length = terrain.start, terrain.value(terrain.start), terrain.reach
    survey = pieces.survey(x)
    slope = float(np.linalg.norm(survey.near_top(0).gradients[0]))
    epsilon = epsilon or max(0.1 * slope * terrain.reach, tolerance)
    threshold = max(0.02 * slope, tolerance)  # ‖w‖ is seldom exactly 0, so "stationary" tightens along with ε
    while True:
        near = survey.near_top(epsilon)
        hull = least_norm(near.gradients, terrain.walls(x, epsilon / (float(abs(near.gradients).max()) or 1)))
        move = exact_search(terrain, x, value, hull.descent, length) if hull.distance > threshold else None
        ignored, next_gap = left_out(survey, epsilon)
        yield MinimaxStep(x=x, value=value, hull=hull, move=move, ignored=ignored, next_gap=next_gap, epsilon=epsilon)

        if move:
            x, value, length = move.landing, move.value, move.length
            survey = pieces.survey(x)
        elif epsilon <= tolerance and hull.distance <= tolerance:
            evidence = f"Pieces within {number(epsilon, 2)} of f have a hull within {number(tolerance, 2)} of 0"
            return stationary(task.problem.voice, evidence)
        elif epsilon <= tolerance and hull.distance > threshold:
            return pieces.stalled_at_a_tip(x, terrain.reach) or lost_in_rounding(hull.distance)
        else:
            epsilon, threshold = epsilon / 2, max(threshold / 2, tolerance)
