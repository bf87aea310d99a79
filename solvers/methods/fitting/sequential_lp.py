"""Sequential linear programming: Levenberg and Marquardt's idea, for the norms that have kinks.

The residuals are replaced by their tangents, but the norm is kept, kinks and all. In a box, that is a linear program.
"""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_linear_step
from solvers.methods.fitting.parts.feasible_start import from_a_feasible_start
from solvers.methods.fitting.parts.polyhedral_model import WIDEST, PolyhedralModel
from solvers.methods.fitting.parts.steps import ASK, JUDGE, LinearStep, Trial
from solvers.methods.fitting.parts.trust_region import (
    ACCEPTABLE,
    gain_ratio,
    next_radius,
)
from solvers.problems.fitting import Fit


@from_a_feasible_start
@well_conditioned
def sequential_lp(task: Task[Fit]) -> Steps[LinearStep]:
    here = PolyhedralModel.at_start(task)  # the parameters θ and f there; here(p) is the model m(p) = ‖r + Jp‖
    radius = here.first_radius
    while here.f > here.noise:
        radius = min(radius, WIDEST * here.f)
        p = here.minimizer(radius)  # a linear program: the least m(p) with ‖p‖∞ ≤ radius
        predicted = here.f - here(p)
        slope = max(0.0, predicted) / min(radius, here.f)
        if slope <= task.tolerance or not predicted > here.noise:
            if here.rescale():
                continue
            return (yield from last_linear_step(here, slope, radius))
        there, step_size = here.trial_point(p), float(abs(here.scale * p).max())
        rho = gain_ratio(here, there, predicted)  # (f(θ) − f(θ + p)) / (m(0) − m(p))
        trial = Trial.judged(there, here.f - predicted, rho, radius, step_size)
        yield LinearStep(x=here.x, value=here.f, slope=slope, trial=trial, half_widths=radius / here.scale)
        radius = next_radius(radius, step_size, rho)  # ‖p‖/4 if ρ < ¼; doubled if ρ > ¾ on the boundary
        here = there if rho > ACCEPTABLE else here
    return (yield from last_linear_step(here, 0, radius))


def _kinked_norm(problem: Fit) -> str | None:
    if problem.norm.curvatures:
        return f"is for norms with kinks, not for the {problem.norm.quantity}"
    return "takes no penalty" if problem.objective.penalty else None


def _linear_constraints(problem: Fit) -> str | None:
    return None if all(each.function.affine() for each in problem.constraints) else "takes only linear constraints"


SEQUENTIAL_LP = Method(
    name="sequential-lp",
    title="Sequential linear programs",
    solve=sequential_lp,
    takes=Fit,
    needs=(_kinked_norm, _linear_constraints),
    tolerance=1e-8,
    tolerance_on="ratio",
    pseudocode=(
        Line("repeat", "repeat until m predicts no decrease"),
        ASK,
        Line("model", "piecewise-linear model: m(p) = ‖r + Jp‖", 1),
        Line("step", "p ← its minimiser with ‖p‖∞ ≤ Δ", 1),
        *JUDGE,
    ),
    explanation=Explanation(
        idea="The kinks come from the norm, not from the model. So replace each residual by its tangent but keep the "
        "norm: $\\|r + Jp\\|$ is then convex and piecewise linear, and its minimum in a box is a linear program. The "
        "box grows while $f$ falls as predicted. In a narrow valley, such as that of $a e^{bt}$ in calendar years, the "
        "linear parameters of each trial point are corrected, to bring the residuals back to $r + Jp$.",
        guarantee="For a smooth model, every point at which the steps gather is stationary. If the best fit is a "
        "vertex of that model, as it usually is, the correct digits double at each step. A model that is linear in "
        "its parameters is fitted exactly.",
        failure="If the best fit lies along a curved kink rather than at a vertex, the steps hop from side to side, "
        "and the end is slow. Kinks in the model itself mislead its tangents.",
        reference="M. R. Osborne and G. A. Watson, The Computer Journal 12 (1969); K. Madsen, Journal of the Institute "
        "of Mathematics and its Applications 16 (1975).",
    ),
)
