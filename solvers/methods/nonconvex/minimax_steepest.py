"""Steepest descent for f = max φᵢ, with exact line searches. It sees only the pieces at the top, and so it can jam."""

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number, vector
from solvers.core.method import Task
from solvers.methods.nonconvex.parts.minimax_step import MinimaxStep, left_out, tie_margin
from solvers.methods.nonconvex.parts.pieces import Pieces, Survey
from solvers.methods.nonconvex.parts.steps import stationary
from solvers.numerics.hull import least_norm
from solvers.numerics.line_search import exact_search
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import Terrain
from solvers.problems import Optimization

SHORT_STEPS = 4  # in a row make a jam; one alone may only have reached a kink that was very near


@supervised()
def minimax_steepest(task: Task[Optimization]) -> Steps[MinimaxStep]:
    terrain, pieces, tolerance = Terrain.of(task), Pieces(task.problem.objective, task.oracle), task.tolerance
    x, value, length, short = terrain.start, terrain.value(terrain.start), terrain.reach, 0
    while True:
        survey = pieces.survey(x)
        margin = tie_margin(survey, x, length)
        hull = least_norm(survey.near_top(margin).gradients, terrain.walls(x))
        is_over = hull.distance <= tolerance or short == SHORT_STEPS
        move = None if is_over else exact_search(terrain, x, value, hull.descent, length)
        ignored, next_gap = left_out(survey, margin)
        yield MinimaxStep(x=x, value=value, hull=hull, move=move, ignored=ignored, next_gap=next_gap)

        if hull.distance <= tolerance:
            return stationary(task.problem.voice, f"The active gradients' hull is within {number(tolerance, 2)} of 0")
        if move is None:
            radius = max(length, terrain.finest(tolerance))
            return pieces.stalled_at_a_tip(x, terrain.reach) or _jammed(terrain, survey, x, hull.distance, radius)
        # Near a smooth minimum steps are short too, but there ‖w‖ shrinks with them.
        is_short = move.length < terrain.finest(tolerance) * min(1.0, hull.distance)
        x, value, length, short = move.landing, move.value, move.length, (short + 1) * is_short


def _jammed(terrain: Terrain, survey: Survey, x: Vector, distance: float, radius: float) -> Ending:
    """Tell a jam from an arrival that the method cannot see, by a look at the pieces that are nearly at the top."""
    near = survey.near_top(1e3 * radius * float(abs(survey.gradients).max()))
    wider = least_norm(near.gradients, terrain.walls(x, 1e3 * radius)).distance
    if wider > 0.02 * distance:
        verdict = f"It has jammed: even with the pieces nearby, the slope there is {number(wider, 2)}, not 0."
    else:
        verdict = "With the pieces nearby the hull almost holds 0, so it may have arrived, but it cannot see that."
    message = f"The steps have shrunk to nothing at {vector(x)}, while ‖w‖ = {number(distance, 2)}. {verdict}"
    return Ending(Status.STALLED, message, instead="minimax-epsilon")
