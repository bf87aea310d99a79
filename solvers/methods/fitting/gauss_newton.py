"""The Gauss–Newton method, for the least f(θ) = ‖r(θ)‖², where r holds each row's residual: model − target.

Near θ the residuals are nearly linear, r(θ + p) ≈ r + Jp, where Jᵢⱼ = ∂rᵢ/∂θⱼ is their Jacobian. So the step p
minimises ‖r + Jp‖², which is a linear least-squares problem. The gradient of f is 2Jᵀr.
"""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel
from solvers.methods.fitting.parts.steps import ASK, BACKTRACK, MODEL, REPEAT, FitStep
from solvers.numerics.backtracking import backtrack
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.overdetermined import LEAST_SQUARES

ARMIJO = 1e-4
SHORTEST = 2.0**-29


@well_conditioned
def gauss_newton(task: Task[Fit], damped: bool) -> Steps[FitStep]:
    here = Linearization.at_start(task)  # the parameters θ, with f, r and J there
    while not here.is_stationary:  # until Jᵀr = 0: r is at right angles to J's columns, to the tolerance
        r, J = here.r, here.J
        model = QuadraticModel.least_squares(r, J, here.scaling)  # m(p) = ‖r + Jp‖²
        p = model.minimizer()  # the solution of JᵀJp = −Jᵀr
        t, there = line_search(here, p) if damped else (1, here.moved_by(p))  # θ + t·p, for t = 1, ½, ¼, …
        if np.array_equal(there.x, here.x):
            break
        yield FitStep.along_line(here, model, t, there)
        here = there.checked()
    return (yield from last_step(here))


def line_search(here: Linearization, p: Vector) -> tuple[float, Linearization]:
    """The first t of 1, ½, ¼, … that meets Armijo's condition, f(θ + t·p) < f(θ) + c·t·∇f·p; or 0 if none does."""

    def attempt(t: float) -> tuple[float, Linearization] | None:
        there = here.moved_by(t * p)
        promised = -2 * here.g @ (there.x - here.x)  # −t·∇f·p, where g = Jᵀr
        return (t, there) if 0 < ARMIJO * promised < here.f - there.f and there.is_differentiable else None

    return backtrack(attempt, bool, SHORTEST).accepted or (0, here)


GAUSS_NEWTON = Method(
    name="gauss-newton",
    title="Gauss–Newton",
    solve=gauss_newton,
    takes=LEAST_SQUARES,
    needs=(squares_only,),
    options=(
        Flag(
            "damped",
            "Halve until f falls",
            "Without this, every step is taken in full.",
            True,
            words=("undamped", "damped"),
        ),
    ),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(REPEAT, ASK, MODEL, Line("step", "p ← its minimiser: JᵀJp = −Jᵀr", 1), BACKTRACK),
    explanation=Explanation(
        idea="Replace each residual by its tangent, and the sum of squares becomes a quadratic model, "
        "$\\|r + Jp\\|^2$. Go to its minimiser, which is a linear least-squares problem, and repeat. First "
        "derivatives alone give nearly all that Newton's method gets from second ones.",
        guarantee="A model that is linear in its parameters is fitted in one step. Near a fit with no residuals and "
        "independent parameters, the correct digits double at each step; with small residuals the error falls by a "
        "fixed factor.",
        failure="Full steps can overshoot, and with large residuals they may never settle. Halving cures that, but not "
        "a nearly singular $J$, which sends the step far off in a useless direction.",
        reference="C. F. Gauss, Theoria Motus (1809); H. O. Hartley, Technometrics 3 (1961).",
    ),
)
