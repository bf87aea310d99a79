"""Steihaug's method: conjugate gradients on the quadratic model, stopped at the boundary of the trust region.

It needs only products with B, which is why large problems use it. Here B is diagonal, as the test of convergence
factors J anyway; the iterates are the same in any orthonormal axes.
"""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import counted
from solvers.core.method import Explanation, Line, Method, Task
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
from solvers.numerics.doglegs import to_boundary
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.overdetermined import LEAST_SQUARES

ENOUGH = 1e-8  # the fraction of g that may be left. Fits are ill-conditioned, so a little slope hides much gain


@well_conditioned
def steihaug(task: Task[Fit], hessian: str = "gauss-newton") -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, the residuals r and their Jacobian J
    radius = first_radius(here)
    while not here.is_stationary:  # until Jᵀr = 0, to the tolerance
        model = model_at(here, hessian)  # m(p) = ‖r + Jp‖²; Newton's adds p·(Σ rᵢ∇²rᵢ)p
        step = truncated_conjugate_gradients(model, radius)  # on m, from p = 0, while ‖p‖ ≤ radius
        if here.rounding_hides(model.decrease(step.p)):
            break
        there = here.moved_by(step.p)
        rho = gain_ratio(here, there, model.decrease(there.x - here.x))  # (f(θ) − f(θ + p)) / (m(0) − m(p))
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)  # ‖p‖/4 if ρ < ¼; doubled if ρ > ¾ on the boundary
        here = there if rho > ACCEPTABLE else here
    return (yield from last_step(here))


def truncated_conjugate_gradients(model: QuadraticModel, radius: float) -> Proposal:
    z, g, d = np.zeros_like(model.g), model.g, -model.g
    route, end = [z], "the model's minimiser"
    for _ in range(3 * len(z)):  # as many as there are axes would do, but for rounding
        Bd = model.curvatures * d
        t = (g @ g) / (d @ Bd)
        if not (t > 0 and norm(z + t * d) < radius):  # t < 0 where the model curves down
            route, end = [*route, to_boundary(z, d, radius)], "the boundary"
            break
        z, new_g = z + t * d, g + t * Bd
        route.append(z)
        if norm(new_g) <= ENOUGH * norm(model.g):
            break
        g, d = new_g, -new_g + (new_g @ new_g) / (g @ g) * d
    reason = f"Follow {counted(len(route) - 1, 'conjugate direction')} to {end}"
    return Proposal(model, route[-1], reason, np.array(route), "conjugate directions")


STEIHAUG = Method(
    name="steihaug",
    title="Steihaug",
    solve=steihaug,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(HESSIAN,),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(REPEAT, ASK, EITHER_MODEL, Line("step", "p ← conjugate gradients, while ‖p‖ ≤ Δ", 1), *JUDGE),
    explanation=Explanation(
        idea="Descend the Gauss–Newton model by conjugate gradients, from the centre of the trust region, and stop at "
        "its edge. With two parameters this is the dogleg; with $n$ there are up to $n$ legs. It never needs to solve "
        "with $J$, which matters when there are very many parameters.",
        guarantee="Each leg lowers the model and leads farther out, so the path crosses the boundary once. The "
        "step gains at least half as much as the best one in the region (Yuan, 2000).",
        failure="The first legs follow the steep directions, so in a long flat valley a small region stops it before "
        "it has turned along the valley.",
        reference="T. Steihaug, SIAM Journal on Numerical Analysis 20 (1983); Y. Yuan, Mathematical Programming 87 "
        "(2000).",
    ),
)
