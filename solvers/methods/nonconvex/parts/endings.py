"""How the runs of this family end."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.common.wording import number, vector
from solvers.methods.nonconvex.parts.pieces import TaylorModels
from solvers.methods.nonconvex.parts.subproblem import Subproblem
from solvers.numerics.hull import least_norm


def stationary(task: Subproblem, evidence: str) -> Ending:
    caveat = f"which need not make it a {task.problem.voice['minimum']}"
    return Ending(Status.CONVERGED, f"{evidence}: the point is nearly stationary, {caveat}.")


def lost_in_rounding(distance: float) -> Ending:
    return Ending(
        Status.STALLED,
        f"No further gain can be seen, though the hull is still {number(distance, 2)} from 0: rounding hides it, or f "
        "jumps, ends or is infinitely steep here. Loosen the tolerance, or rescale the problem.",
    )


def not_feasible(x: Vector, violation: float) -> Ending:
    return Ending(
        Status.INFEASIBLE,
        f"The constraints are violated by {number(violation, 3)} at {vector(x)}, and no way to lessen that was found "
        "nearby. They may have no solution, or only one elsewhere: try another start.",
    )


def stalled(task: Subproblem, x: Vector, distance: float, otherwise: Ending | None = None) -> Ending:
    """A minimax method finds no descent. A norm passes for one smooth piece, but at its tip it is none."""
    f, nearby = task.problem.objective, x + 1e-3 * task.f.length * np.cos(np.arange(1, len(x) + 1))
    with task.oracle.uncounted():
        here, there = (f.tape.run(math, [*point.tolist(), *f.constants.values()]) for point in (x, nearby))
    if not any(abs(here[root]) < abs(there[root]) / 100 for root in f.tape.roots(here)):
        return otherwise or lost_in_rounding(distance)
    message = f"At {vector(x)} a root in f is 0, as at the tip of a norm, so f is not made of smooth pieces there."
    return Ending(Status.STALLED, f"{message} Gradient sampling does not need that.", instead="gradient-sampling")


def steps_shrank(task: Subproblem, phi: TaylorModels, x: Vector, distance: float, length: float) -> Ending:
    """Tell a jam from an arrival that steepest descent cannot see, by the pieces that are nearly active."""
    f = task.f
    radius = 1e3 * max(length, task.last_radius)
    wider = least_norm(phi.split(radius * phi.slope)[0].gradients, f.normals(x, radius)).distance
    if wider > 0.02 * distance:
        verdict = f"It has jammed: even with the pieces nearby, the slope there is {number(wider, 2)}, not 0."
    else:
        verdict = "With the pieces nearby the hull almost holds 0, so it may have arrived, but it cannot see that."
    message = f"The steps have shrunk to nothing at {vector(x)}, while ‖w‖ = {number(distance, 2)}. {verdict}"
    return stalled(task, x, distance, Ending(Status.STALLED, message, instead="minimax-epsilon"))
