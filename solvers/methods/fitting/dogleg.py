"""Powell's dogleg: two straight legs stand in for the curve of Levenberg and Marquardt's steps."""

from dataclasses import replace

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice
from solvers.methods.fitting.levenberg_marquardt import exact_path, more_sorensen
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.parts.steps import ASK, EITHER_MODEL, JUDGE, REPEAT, FitStep
from solvers.methods.fitting.parts.trust_region import (
    ACCEPTABLE,
    HESSIAN,
    Proposal,
    first_radius,
    gain_ratio,
    model_at,
    next_radius,
)
from solvers.numerics.doglegs import double_dogleg, indefinite_dogleg, single_dogleg, walk
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.overdetermined import LEAST_SQUARES

PATH = Choice(
    "path",
    "Path",
    "What stands in for the curve of exact steps. Where Newton's model curves downwards, either dogleg gives way to "
    "Zhang and Xu's indefinite one. With two parameters the plane is the whole space, so its step is exact.",
    "single",
    choices={"single": "Dogleg", "double": "Double dogleg", "plane": "Best point in a plane"},
)
DOWNHILL = "Follow the first leg, straight downhill, to the boundary"
TURN = "Turn at the Cauchy point, and stop at the boundary"
# The name of each path, and what to say if the step reaches its end, or stops on each leg.
LEGS = {
    "single": ("the two legs", "Follow both legs to the model's minimiser", DOWNHILL, TURN),
    "double": (
        "the three legs",
        "Follow all three legs to the model's minimiser",
        DOWNHILL,
        TURN,
        "Join the full step's own line, and stop at the boundary",
    ),
    "indefinite": (
        "indefinite dogleg",
        "Follow the path to its end",
        "The model has no minimum. Go straight downhill to the boundary",
        "The model has no minimum. Turn towards that of a model bent upwards, and stop at the boundary",
        "The model has no minimum. From that of a model bent upwards, follow the downward curvature to the boundary",
    ),
}


@well_conditioned
def dogleg(task: Task[Fit], hessian: str = "gauss-newton", path: str = "single") -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r and their Jacobian J
    radius = first_radius(here)
    while not here.is_stationary:  # until Jᵀr = 0, to the tolerance
        model = model_at(here, hessian)  # m(p) = ‖r + Jp‖²; Newton's adds p·(Σ rᵢ∇²rᵢ)p
        step = dogleg_step(model, radius, path)  # to the Cauchy point, then on to m's minimiser, while ‖p‖ ≤ radius
        if here.rounding_hides(model.decrease(step.p)):
            break
        there = here.moved_by(step.p)
        rho = gain_ratio(here, there, model.decrease(there.x - here.x))  # (f(θ) − f(θ + p)) / (m(0) − m(p))
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)  # ‖p‖/4 if ρ < ¼; doubled if ρ > ¾ on the boundary
        here = there if rho > ACCEPTABLE else here
    return (yield from last_step(here))


def dogleg_step(model: QuadraticModel, radius: float, path: str = "single") -> Proposal:
    if path == "plane":
        return best_in_plane(model, radius)
    if not model.is_positive_definite:
        path, route = "indefinite", indefinite_dogleg(model.g, model.curvatures, 1.5 * radius)
    else:
        route = (double_dogleg if path == "double" else single_dogleg)(model.g, model.curvatures)
    z, leg = walk(route, radius)
    name, *reasons = LEGS[path]
    return Proposal(model, z, reasons[leg], route, name)


def best_in_plane(model: QuadraticModel, radius: float) -> Proposal:
    """Bulteau and Vial's step: the exact one, but within the plane of −g and a second direction."""
    if model.is_positive_definite:
        second, name = model.newton_point, "the full step"
    else:
        second, name = np.eye(len(model.g))[np.argmin(model.curvatures)], "the axis that curves down most"
    plane = np.linalg.qr(np.column_stack([model.g, second]))[0]
    curvatures, turn = np.linalg.eigh(plane.T * model.curvatures @ plane)
    axes = plane @ turn
    section = replace(model, axes=model.axes @ axes, g=model.g @ axes, curvatures=curvatures)
    z, route = axes @ more_sorensen(section, radius).z, exact_path(section, radius) @ axes.T
    return Proposal(
        model, z, f"Go to the region's best point in the plane of −g and {name}", route, "path in the plane"
    )


DOGLEG = Method(
    name="dogleg",
    title="Dogleg",
    solve=dogleg,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(PATH, HESSIAN),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(REPEAT, ASK, EITHER_MODEL, Line("step", "p ← along the path, while ‖p‖ ≤ Δ", 1), *JUDGE),
    explanation=Explanation(
        idea="Go straight downhill as long as the Gauss–Newton model falls, to the Cauchy point; then turn and head "
        "for its minimiser. Stop where this bent path leaves the trust region. One solve serves for every radius.",
        guarantee="Along the path the model only falls and the distance only grows, so each step gains at least as "
        "much in the model as the best step downhill. That is enough for the gradient to tend to 0, if the residuals "
        "are smooth and the parameters stay bounded.",
        failure="When two parameters have nearly the same effect, the minimiser is far off in a meaningless direction, "
        "and the second leg follows it.",
        reference="M. J. D. Powell, A hybrid method for nonlinear equations (1970); J. E. Dennis and H. H. W. Mei "
        "(1979), J. P. Bulteau and J.-Ph. Vial (1985), and J. Zhang and C. Xu (1999) for the other paths.",
    ),
)
