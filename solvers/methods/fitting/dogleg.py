"""Powell's dogleg: two straight legs stand in for the curve of Levenberg and Marquardt's steps."""

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Method, Task
from solvers.methods.fitting.parts.quadratic import Quadratic, length, to_edge
from solvers.methods.fitting.parts.steps import FitStep
from solvers.methods.fitting.parts.trust_region import Proposal, pseudocode, trust_region
from solvers.problems.fitting import Fit, squares_only


def dogleg(task: Task[Fit]) -> Steps[FitStep]:
    return trust_region(task, along_the_legs)


def along_the_legs(model: Quadratic, radius: float) -> Proposal:
    downhill = -model.slopes / length(model.slopes)
    knee = downhill * length(model.slopes) / (downhill @ (model.curvatures * downhill))  # Cauchy's point
    if length(model.bottom) <= radius:
        z, reason = model.bottom, "Follow both legs to the bottom"
    elif length(knee) >= radius:
        z, reason = radius * downhill, "Follow the first leg, straight downhill, to the region's edge"
    else:
        z, reason = to_edge(knee, model.bottom - knee, radius), "Turn at the knee, and stop at the region's edge"
    return Proposal(z, reason, np.array([0 * knee, knee, model.bottom]), "the two legs")


DOGLEG = Method(
    name="dogleg",
    title="Dogleg",
    solve=dogleg,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    pseudocode=pseudocode("p ← two legs down it, up to the edge"),
    explanation=Explanation(
        idea="Go straight downhill as long as the Gauss–Newton bowl falls, then turn and head for its bottom. Stop "
        "where this bent path leaves the trust region. One solve serves for every radius.",
        guarantee="Along the path the bowl only falls and the distance only grows, so each step gains at least as much "
        "in the model as the best step downhill. That is enough for the gradient to tend to 0, if the model is smooth "
        "and the parameters stay bounded.",
        failure="When two parameters have nearly the same effect, the bottom is far off in a meaningless direction, "
        "and the second leg follows it.",
        reference="M. J. D. Powell, A hybrid method for nonlinear equations (1970).",
    ),
)
