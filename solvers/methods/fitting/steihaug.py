"""Steihaug's method: conjugate gradients on the model, stopped at the edge of the trust region.

It needs only products with B, which is why large problems use it. Here B is diagonal, as the test of convergence
factors J anyway; the iterates are the same in any orthonormal axes.
"""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import counted
from solvers.core.method import Explanation, Method, Task
from solvers.methods.fitting.parts.quadratic import Quadratic, length, to_edge
from solvers.methods.fitting.parts.steps import FitStep
from solvers.methods.fitting.parts.trust_region import Proposal, pseudocode, trust_region
from solvers.problems.fitting import Fit, squares_only

ENOUGH = 1e-8  # the share of the slope that may be left. Fits are ill-conditioned, so a little slope hides much gain


def steihaug(task: Task[Fit]) -> Steps[FitStep]:
    return trust_region(task, truncated_gradients)


def truncated_gradients(model: Quadratic, radius: float) -> Proposal:
    z, slope, direction = np.zeros_like(model.slopes), model.slopes, -model.slopes
    route, end = [z], "the bottom"
    for _ in range(3 * len(z)):  # as many as there are axes would do, but for rounding
        bend = model.curvatures * direction
        stride = (slope @ slope) / (direction @ bend)
        if not length(z + stride * direction) < radius:
            route.append(to_edge(z, direction, radius))
            end = "the region's edge"
            break
        z, new_slope = z + stride * direction, slope + stride * bend
        route.append(z)
        if length(new_slope) <= ENOUGH * length(model.slopes):
            break
        direction = -new_slope + (new_slope @ new_slope) / (slope @ slope) * direction
        slope = new_slope
    reason = f"Follow {counted(len(route) - 1, 'conjugate direction')} to {end}"
    return Proposal(route[-1], reason, np.array(route), "conjugate directions")


STEIHAUG = Method(
    name="steihaug",
    title="Steihaug",
    solve=steihaug,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    pseudocode=pseudocode("p ← conjugate gradients, up to the edge"),
    explanation=Explanation(
        idea="Descend the Gauss–Newton bowl by conjugate gradients, from the centre of the trust region, and stop at "
        "its edge. With two parameters this is the dogleg; with $n$ there are up to $n$ legs. It never needs to solve "
        "with $J$, which matters when there are very many parameters.",
        guarantee="Each leg lowers the bowl and leads farther out, so the path crosses the edge once. On a bowl, the "
        "step gains at least half as much as the best one in the region (Yuan, 2000).",
        failure="The first legs follow the steep directions, so in a long flat valley a small region stops it before "
        "it has turned along the valley.",
        reference="T. Steihaug, SIAM Journal on Numerical Analysis 20 (1983); Y. Yuan, Mathematical Programming 87 "
        "(2000).",
    ),
)
